// How long a user waits, in passes: one pass is plain-pass.ts over a million interarrival times, timed just before
// and after each piece of work, since a virtual machine's speed drifts.
// With CAUDAL_EVERY_LOG=1, every small log in CAUDAL_DATA is analysed, and not only a sample of them.
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs'
import { basename, join } from 'node:path'
import { gunzipSync } from 'node:zlib'
import { times } from '@main/engine/linalg/vector'
import { mean } from '@main/engine/statistics/moments'
import { median } from '@main/engine/statistics/quantiles'
import { dataFile, dataFolder } from '../support/environment'
import { writePlainSample } from '../support/plain-sample'
import { heldTraces, otherTraces } from '../support/real-traces'
import { figure, megabytes, milliseconds, type Benchmark } from './harness'
import { plainPass } from './plain-pass'
import { millionGaps } from './traces'
import { watchCommand, watchJob } from './watch'

const serverLog = 'servers/gunicorn-pool-x1.jsonl.gz'
const namedLogs = [serverLog, heldTraces.elb, heldTraces.azure, heldTraces.nasa, otherTraces.mooncake]
const studyNames = { comparison: 'analyze', 'what-if': "capacity's plots", capacity: 'capacity' }
const maxLines = 20_000
/** The other logs that are analysed by default. */
const sampleSize = 20

function linesOf(file) {
  const bytes = file.endsWith('.gz') ? gunzipSync(readFileSync(file)) : readFileSync(file)
  let lines = 0
  for (let at = bytes.indexOf(10); at >= 0; at = bytes.indexOf(10, at + 1)) lines++
  return lines
}

/** Every file of the data folder with up to `maxLines` lines, but its notes. */
const smallFiles = () =>
  readdirSync(dataFolder!, { recursive: true, encoding: 'utf8' })
    .filter((name) => !/facts\.json$|\.md$|NOTICE/.test(name))
    .sort()
    .map(dataFile)
    .filter((file) => statSync(file).isFile() && linesOf(file) <= maxLines)

function sampleOf(files) {
  const step = process.env.CAUDAL_EVERY_LOG ? 1 : Math.ceil(files.length / sampleSize)
  return files.filter((_, i) => i % step === 0)
}

export default {
  name: 'Answers, with defaults',
  async run(folder) {
    const million = millionGaps(folder)
    const pass = await plainPass(times(million.gaps, 1 / mean(million.gaps)))
    figure('one pass', milliseconds(pass.seconds))
    async function timed(work) {
      const before = await pass.time(3)
      const run = await work()
      return { ...run, passes: (2 * run.seconds) / (before + (await pass.time(3))) }
    }
    /** The middle one of three runs. */
    async function typical(work) {
      const runs = [await timed(work), await timed(work), await timed(work)]
      return runs.sort((a, b) => a.passes - b.passes)[1]
    }
    const row = (what, { passes, seconds }, target, more = '') =>
      figure(what, `${passes.toFixed(0)} passes, ${seconds.toFixed(1)} s${more}`, {
        text: `${target} passes`,
        met: passes <= target,
      })
    async function command(what, target, ...args) {
      const run = await typical(() => watchCommand([...args, '--json']))
      if (!run.succeeded) throw new Error(`caudal ${args.join(' ')} failed`)
      row(what, run, target, `, ${megabytes(run.peakBytes)} in all processes`)
      return run
    }

    const sample = join(folder, 'plain.log')
    await writePlainSample({ path: sample, requests: 8000 })
    const real = dataFolder ? namedLogs.map(dataFile).filter((file) => existsSync(file)) : []
    const nameOf = (file) => (file === sample ? '8,000 sample lines without durations' : basename(file))
    const watched = [sample, ...real.filter((file) => [serverLog, heldTraces.nasa].map(dataFile).includes(file))]
    for (const file of watched) await command(`capacity, ${nameOf(file)}`, 25, 'capacity', file)
    await command(`analyze, ${nameOf(sample)}`, 25, 'analyze', sample)
    await command(`analyze, ${million.name}`, 65, 'analyze', million.file, '--window', 'all')
    const firstOf = (file) => typical(async () => ({ seconds: (await watchJob('comparison', file)).firstAnswer }))
    row(`first answer of analyze, ${million.name}`, await firstOf(million.file), 10)
    for (const file of watched)
      for (const [kind, name] of Object.entries(studyNames)) {
        const { standStill, ...first } = await typical(async () => {
          const { firstAnswer, standStill } = await watchJob(kind, file)
          return { seconds: firstAnswer, standStill }
        })
        const still = `; the bar stood for ${Math.round(100 * standStill.share)}% of the run, at ${standStill.percent}%`
        row(`first answer of ${name}, ${nameOf(file)}`, first, 10, kind === 'what-if' ? '' : still)
      }
    if (!dataFolder) return

    const runs: { file: string; passes: number; seconds: number; peakBytes: number | null }[] = []
    for (const file of real) runs.push({ file, ...(await command(`analyze, ${nameOf(file)}`, 25, 'analyze', file)) })
    const others = smallFiles().filter((file) => !real.includes(file))
    const tried = sampleOf(others)
    for (const file of tried) {
      const run = await timed(() => watchCommand(['analyze', file, '--json']))
      if (run.succeeded) runs.push({ file, ...run })
    }
    const counts = `${real.length + tried.length} of ${real.length + others.length}`
    figure(`files of up to ${maxLines.toLocaleString('en')} lines`, `${counts} tried, ${runs.length} can be analysed`)
    const [passes, seconds] = ['passes', 'seconds'].map((key) => median(runs.map((run) => run[key])))
    row('analyze, their median', { passes, seconds }, 25)
    figure('analyze, over 25 passes', `${runs.filter((run) => run.passes > 25).length} of them`)
    for (const { file, passes: once } of runs.toSorted((a, b) => b.passes - a.passes).slice(0, 5))
      await command(`analyze, again after ${once.toFixed(0)} passes: ${nameOf(file)}`, 25, 'analyze', file)
    const [slowest] = runs.toSorted((a, b) => b.passes - a.passes)
    const learnedSlowly = dataFile('load-tests/k6-pool-96-users.jsonl.gz')
    for (const file of new Set([slowest.file, learnedSlowly].filter((each) => existsSync(each))))
      row(`first answer of analyze, ${nameOf(file)}`, await firstOf(file), 10)
    const largest = runs.reduce((a, b) => ((b.peakBytes ?? 0) > (a.peakBytes ?? 0) ? b : a))
    figure(`analyze, the most memory: ${nameOf(largest.file)}`, `${megabytes(largest.peakBytes)} in all processes`)
  },
} satisfies Benchmark
