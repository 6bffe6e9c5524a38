// How long a user waits, in passes: one pass is plain-pass.ts over a million interarrival times, timed in the same run.
import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { times } from '@main/engine/linalg/vector'
import { mean } from '@main/engine/statistics/moments'
import { launcher } from '../support/cli'
import { dataFile, dataFolder } from '../support/environment'
import { writePlainSample } from '../support/plain-sample'
import { heldTraces, otherTraces } from '../support/real-traces'
import { testWorkbench } from '../support/workbench'
import { figure, measureCommand, megabytes, milliseconds, type Benchmark } from './harness'
import { plainPass } from './plain-pass'
import { millionGaps } from './traces'

const smallLogs = [heldTraces.elb, heldTraces.azure, heldTraces.nasa, otherTraces.mooncake, 'formats/apache-common.log']
const serverLog = 'servers/gunicorn-pool-x1.jsonl.gz'

/** From dropping the file until the window is first sent a result, whole or not. */
async function firstAnswer(kind, file) {
  let close
  const workbench = testWorkbench((action) => (close = action))
  const began = performance.now()
  const shown = new Promise((resolve) => workbench.subscribe((event) => event.type === 'partial' && resolve(null)))
  try {
    await Promise.race([shown, workbench.run({ kind, settings: { workload: {} }, source: { files: [file] } })])
    return (performance.now() - began) / 1000
  } finally {
    close()
  }
}

export default {
  name: 'Answers, with defaults',
  async run(folder) {
    const million = millionGaps(folder)
    const { seconds: pass } = await plainPass(times(million.gaps, 1 / mean(million.gaps)))
    figure('one pass', milliseconds(pass))
    const row = (what, seconds, target, more = '') =>
      figure(what, `${(seconds / pass).toFixed(0)} passes, ${seconds.toFixed(1)} s${more}`, {
        text: `${target} passes`,
        met: seconds / pass <= target,
      })
    const command = (what, target, ...args) => {
      const { seconds, peakBytes } = measureCommand(process.execPath, [launcher, ...args, '--json'])
      row(what, seconds, target, `, ${megabytes(peakBytes)} in one process`)
    }

    const sample = join(folder, 'plain.log')
    await writePlainSample({ path: sample, requests: 8000 })
    const real = dataFolder ? [serverLog, ...smallLogs].map(dataFile).filter((file) => existsSync(file)) : []
    const nameOf = (file) => (file === sample ? '8,000 sample lines without durations' : file.split(/[\\/]/).at(-1))
    const planned = [sample, ...real.slice(0, 1)]
    for (const file of planned) command(`capacity, ${nameOf(file)}`, 25, 'capacity', file)
    for (const file of [sample, ...real]) command(`analyze, ${nameOf(file)}`, 25, 'analyze', file)
    command(`analyze, ${million.name}`, 65, 'analyze', million.file, '--window', 'all')
    for (const file of planned)
      for (const [kind, name] of Object.entries({ comparison: 'analyze', 'what-if': "capacity's page" }))
        row(`first answer of ${name}, ${nameOf(file)}`, await firstAnswer(kind, file), 10)
  },
} satisfies Benchmark
