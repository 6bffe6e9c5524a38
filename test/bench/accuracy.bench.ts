import { toMap, toPh } from '@main/engine/models/convert'
import { responseAtLoad } from '@main/engine/queues/model-curves'
import { tolerance } from '@shared/accuracy'
import { launcher } from '../support/cli'
import { dataFile, dataFolder } from '../support/environment'
import { heldTraces, otherTraces, ownService, sizedLogs } from '../support/real-traces'
import { figure, measureCommand } from './harness'

const run = (...args) => JSON.parse(measureCommand(process.execPath, [launcher, ...args, '--json']).stdout)
const percent = (share) => (100 * share).toFixed(share < 0.0995 ? 1 : 0)
const row = (...cells) => console.log(`  | ${cells.join(' | ')} |`)

function table(title, traces, flagsFor) {
  console.log(`\n  ${title}; worst error of mean / p99 in the practical range, in percent`)
  return Object.entries(traces).map(([name, file], i) => {
    const { models, failures, practicalUpTo, workload } = run('analyze', dataFile(file), ...flagsFor(name))
    if (i === 0) row('trace', 'requests', 'up to load', ...models.map((model) => model.name))
    const errors = models.map(({ worstError, worstP99Error }) => `${percent(worstError)} / ${percent(worstP99Error)}`)
    const second = ['marked', 'equivalent'].find((key) => models.at(-1)[key])
    if (second) errors.push(second)
    row(name, workload.requests.toLocaleString('en'), practicalUpTo, ...errors, ...failures.map(({ reason }) => reason))
    return { ...models.at(-1), name }
  })
}

function held(calibrated) {
  const missed = calibrated.filter((model) => model.worstError > tolerance.mean || model.worstP99Error > tolerance.p99)
  figure('Calibrated out of bounds on', missed.map(({ name }) => name).join(', ') || 'none', {
    text: '10% of the mean and 20% of p99',
    met: missed.length === 0,
  })
}

/** Thirds of each log: shorter, and with other rates and bursts than the windows that the search was developed on. */
function slices() {
  const thirds = Object.entries(sizedLogs).flatMap(([name, file]) => {
    const { span } = run('inspect', dataFile(file))
    return [0, 1, 2].map((k) => ({
      name,
      file,
      k,
      window: [k, k + 1].map((edge) => `${Math.floor((edge * span) / 3)}s`).join('..'),
    }))
  })
  const files = Object.fromEntries(thirds.map(({ name, k, file }) => [`${name} ${k + 1}`, file]))
  for (const workers of ['1', '16'])
    held(
      table(`Each third of each log, with its own service times, on ${workers}`, files, (label) => {
        const { name, window } = thirds.find((third) => `${third.name} ${third.k + 1}` === label)
        return [...ownService(name), '--window', window, '--workers', workers, '--model', 'Calibrated']
      }),
    )
}

const otherLaws = {
  'Erlang-4': {
    kind: 'ph',
    alpha: [1, 0, 0, 0],
    S: [0, 1, 2, 3].map((i) => [0, 1, 2, 3].map((j) => (j === i ? -4 : j === i + 1 ? 4 : 0))),
  },
  'SCV 10': { kind: 'moments', mean: 1, scv: 10 },
}

/** A harder test than loads between the tuned ones: a server that the model never saw. */
function transfer() {
  console.log('\n  Calibrated with exponential service, then checked against replay with another service distribution')
  row('trace', ...Object.keys(otherLaws))
  for (const [name, file] of Object.entries(heldTraces)) {
    const common = [dataFile(file), '--window', 'auto', '--service']
    const arrivals = toMap(run('fit', ...common, 'exponential', '--model', 'Calibrated').model)
    const errors = Object.values(otherLaws).map((law) => {
      const { loads, practicalUpTo, replay, meanService } = run(
        'analyze',
        ...common,
        JSON.stringify(law),
        '--model',
        'Poisson',
      )
      const ratios = loads
        .filter((load) => load <= practicalUpTo)
        .map((load, i) => {
          const { mean, p99 } = responseAtLoad(arrivals, toPh(law), load)
          return [mean / replay.meanResponse[i], p99 / replay.p99[i]].map((ratio) => ratio * meanService[i])
        })
      return [0, 1].map((k) => percent(Math.max(...ratios.map((pair) => Math.abs(pair[k] - 1))))).join(' / ')
    })
    row(name, ...errors)
  }
}

export default {
  name: 'Models against replay, at loads that none was tuned on',
  run() {
    if (!dataFolder) return figure('skipped', 'CAUDAL_DATA does not name the folder of real logs')
    const all = { ...heldTraces, ...otherTraces }
    held(table('Exponential service', all, () => ['--service', 'exponential']))
    held(
      table('Exponential service, the whole log', all, () => [
        '--service',
        'exponential',
        '--window',
        'all',
        '--model',
        'Calibrated',
      ]),
    )
    held(table("The log's own service times", sizedLogs, ownService))
    held(table('The same on 16 workers', sizedLogs, (name) => [...ownService(name), '--workers', '16']))
    slices()
    transfer()
  },
}
