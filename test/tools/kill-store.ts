/** `npm run kills [-- COUNT [SEED]]`: kills the store 1,000 times, and fails at the first project that is not whole. */
import { availableParallelism } from 'node:os'
import { killStore } from '../faults/store-kills'
import { scratchFolder } from '../support/environment'

const [count = 1000, seed = 1] = process.argv.slice(2).map(Number)
const shares = { saves: 0.4, 'Save As': 0.3, migrations: 0.2, rescues: 0.1 }
const folder = scratchFolder((remove) => process.on('exit', remove))

const tallies = {}
for (const [story, share] of Object.entries(shares))
  tallies[story] = await killStore(folder, story, Math.ceil(share * count), {
    seed,
    sideBySide: availableParallelism(),
  })
console.table(tallies)
console.log(`Every project was whole, in ${Math.round(performance.now() / 1000)} s.`)
