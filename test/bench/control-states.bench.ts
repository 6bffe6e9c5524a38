import { join } from 'node:path'
import { workloadWithColumns } from '@main/engine/workload/workload'
import { importTrace } from '@main/import/import-trace'
import { importSettingsSchema } from '@shared/import-settings'
import { defaultSelection } from '@shared/workload'
import { levelClocks, levelLog, writeLevelLog } from '../support/level-logs'
import { fit } from '../support/models'
import { figure } from './harness'

/** The method was tuned on seeds below 1000. */
const firstSeed = Number(process.env.CAUDAL_BENCH_SEED ?? 1000)

const kinds = [
  { name: 'every clock', logs: 40, clocks: levelClocks, sizes: {} },
  {
    name: 'busy, by the second',
    logs: 10,
    clocks: ['seconds', 'counts'],
    sizes: { maxRequests: 1_500_000, lowestRates: [20, 400] },
  },
]

async function measure(folder, levels, { name, logs, clocks, sizes }) {
  const [rateErrors, times]: number[][] = [[], []]
  for (let seed = firstSeed; seed < firstSeed + logs; seed++) {
    const log = levelLog(levels, seed, sizes)
    const clock = clocks[seed % clocks.length]
    const settings = importSettingsSchema.parse(writeLevelLog(join(folder, 'levels.csv'), log.times, clock))
    const { workload } = workloadWithColumns(await importTrace(settings, () => {}), defaultSelection)
    const { control, seconds } = fit(workload, 'MMPP(auto,Exp)')
    const found = control!.states.map(({ rate }) => rate)
    times.push(seconds)
    const text = (rates) => rates.map((rate) => rate.toPrecision(3)).join(' ')
    if (found.length === levels) rateErrors.push(Math.max(...found.map((rate, i) => Math.abs(rate / log.rates[i] - 1))))
    else figure(`  seed ${seed}, ${clock}, ${log.shape}`, `found ${text(found)} for ${text(log.rates)}`)
  }
  const medianAndMax = (values, text) =>
    `${text(values.toSorted((a, b) => a - b)[values.length >> 1])} (max ${text(Math.max(...values))})`
  figure(
    `${name}, ${levels} level${levels > 1 ? 's' : ''}`,
    `found in ${rateErrors.length} of ${logs} logs; worst rate off by ${medianAndMax(rateErrors, (error) => `${(100 * error).toFixed(1)}%`)}; ${medianAndMax(times, (time) => `${time.toFixed(1)} s`)}`,
    { text: '90%', met: rateErrors.length >= 0.9 * logs },
  )
}

export default {
  name: 'The number of control states, on logs with a known number of levels',
  async run(folder) {
    for (const kind of kinds) for (let levels = 1; levels <= 5; levels++) await measure(folder, levels, kind)
  },
}
