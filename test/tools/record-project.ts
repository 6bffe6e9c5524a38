/**
 * `npx tsx test/tools/record-project.ts CHECKOUT` has the release built in that git checkout save a project, as
 * test/fixtures/format-N-COMMIT.caudal. Its traces have durations, classes, measures, nodes and gaps, and its studies
 * have settings other than the defaults. A fixture is never made again.
 */
import { execFileSync } from 'node:child_process'
import { constants, copyFileSync, readdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import Database from 'better-sqlite3'
import { fileIn, root, scratchFolder } from '../support/environment'
import { contentsOf, savedItems } from '../support/saved-items'
import { launcherOf } from '../surface/declared'
import { generatedRequests, tableOf } from '../surface/logs'
import { mm1 } from '../surface/study-cases'
import { namedRelease, refuse } from './release'

const { checkout, commit } = namedRelease()
const fixtures = join(root, 'test/fixtures')
if (readdirSync(fixtures).some((name) => name.endsWith(`-${commit}.caudal`)))
  refuse(`Release ${commit} has its fixture already, and a fixture never changes; name a new release.`)

const folder = scratchFolder((remove) => process.once('exit', remove))
const requests = generatedRequests(1000, 1)
const files = {
  'timed.csv': tableOf(requests),
  'node-b.csv': tableOf(generatedRequests(600, 2)),
  'gaps.txt': requests.slice(1).map(({ time }, k) => (time - requests[k].time).toFixed(6)),
  'queue.json': [JSON.stringify({ ...mm1, servers: 2, capacity: 6, at: { queueLengths: [1], times: [0.5] } })],
}
for (const [name, lines] of Object.entries(files)) fileIn(folder, name, `${lines.join('\n')}\n`)

// The traces are items 1 to 3.
const byTokens = '--item 1 --service 2ms+1ms*tokens'
const commands = [
  'inspect timed.csv --measure tokens --class api:path=/api/* --class-by method --except size>1m --stamp start --project p.caudal',
  'inspect timed.csv node-b.csv --nodes --project p.caudal',
  'analyze gaps.txt --numbers gaps --service exponential:20ms --model Poisson --model MMPP(2) --starts 1 --iterations 20 --aggregation uniform --bins 50 --project p.caudal',
  `capacity p.caudal ${byTokens} --model Poisson --target loss=0.01 --servers 2 --room 4 --speed 1.5 --traffic 2 --growth added --added-traffic poisson --exact-states 50`,
  'server p.caudal --item 1 --kind pool --workers 1',
  'why p.caudal --item 1 --service regressed:tokens --window 5s..80s --load 70% --seed 2',
  `scheduling p.caudal ${byTokens} --classes labels --no-preemption --load 70%`,
  'simulate p.caudal --item 1 --service duration --servers 2 --room 3 --discipline priority --class-count 2',
  'simulate p.caudal --item 2 --node 2 --service duration',
  'cluster p.caudal --item 2 --service duration --load 60%',
  `surge p.caudal ${byTokens} --workers 2 --backlog 10 --returns 10% --change x3@10s+10s --horizon 40s --start empty --simulate`,
  'heavy-tails p.caudal --item 1 --service proportional:size --law pareto --tail-index 1.5 --service-phases 2 --load 40%',
  'solve queue.json --project p.caudal',
]
for (const line of commands)
  execFileSync(process.execPath, [launcherOf(checkout), ...line.split(' ')], {
    cwd: folder,
    stdio: ['ignore', 'ignore', 'inherit'],
  })

const project = join(folder, 'p.caudal')
const database = new Database(project, { readonly: true })
const stem = join(fixtures, `format-${database.pragma('user_version', { simple: true })}-${commit}`)
database.close()
copyFileSync(project, `${stem}.caudal`, constants.COPYFILE_EXCL)
writeFileSync(`${stem}.txt`, contentsOf(savedItems(project)))
console.log(`Wrote ${stem}.caudal and ${stem}.txt`)
