import { join } from 'node:path'
import { forecastOf, p99, seededCase, statedService, traceOf } from '../support/forecasts'
import { day, requestsOf, writeWeeks } from '../support/growing-log'
import { figure, type Benchmark } from './harness'

/** FORECAST_SEEDS=first,count runs other logs. */
const [firstSeed, seedCount] = (process.env.FORECAST_SEEDS ?? '2001,50').split(',').map(Number)

const percent = (share: number) => `${(100 * share).toFixed(1)}%`
const at = (values: number[], level: number) => values.toSorted((a, b) => a - b)[Math.ceil(level * values.length) - 1]
const spread = (values: number[]) =>
  `median ${percent(at(values, 0.5))}, nine in ten ${percent(at(values, 0.9))}, worst ${percent(at(values, 1))}`

/** The rate in the busiest hour of the last week. The logs start on the hour. */
function countedPeak(weeks) {
  const counts = new Float64Array(24 * weeks.days)
  for (const time of requestsOf(weeks).times) counts[Math.floor(time / 3600)]++
  return Math.max(...counts.subarray(-(7 * day) / 3600)) / 3600
}

function summarize(name: string, runs) {
  const holds = (truth: string) =>
    runs.filter(({ known, answer }) => {
      const [low, high] = answer.runsOutInDays.range
      return low !== null && low <= known[truth] && known[truth] <= (high ?? Infinity)
    }).length
  const dated = runs.filter(({ known, answer }) => answer.runsOutInDays.estimate !== null && known.trendDays > 0)
  const bounded = dated.filter(({ answer }) => answer.runsOutInDays.range[1] !== null)
  const widthOf = ({ answer }) => answer.runsOutInDays.range[1] - answer.runsOutInDays.range[0]
  for (const [truth, what] of [
    ['countedPeak', 'a count of the requests'],
    ['peakRate', 'the rate that they were drawn at'],
  ]) {
    const errors = runs.map(({ known, answer }) => Math.abs(answer.peak.rate / known[truth] - 1))
    figure(`${name}: error of the peak rate against ${what}`, spread(errors), {
      text: '10%',
      met: at(errors, 1) <= 0.1,
    })
  }
  for (const [truth, what] of [
    ['trendDays', 'the date of the bare trend'],
    ['noisyDays', 'the date with busy days to come'],
  ])
    figure(`${name}: ranges that hold ${what}`, `${holds(truth)} of ${runs.length}`, {
      text: '90%',
      met: holds(truth) >= 0.9 * runs.length,
    })
  figure(`${name}: answers with a date, and with both ends`, `${dated.length} and ${bounded.length}`)
  figure(
    `${name}: error of the days left`,
    spread(dated.map(({ known, answer }) => Math.abs(answer.runsOutInDays.estimate / known.trendDays - 1))),
  )
  figure(
    `${name}: width of the range over the days left`,
    spread(bounded.map((run) => widthOf(run) / run.known.trendDays)),
  )
  figure(
    `${name}: median width and days left`,
    `${at(bounded.map(widthOf), 0.5).toFixed(0)} and ${at(
      bounded.map(({ known }) => known.trendDays),
      0.5,
    ).toFixed(0)} days`,
  )
  const rated = runs.filter(({ answer }) => answer.maxPeakRate.estimate !== null)
  figure(
    `${name}: error of the max rate`,
    spread(rated.map(({ known, answer }) => Math.abs(answer.maxPeakRate.estimate / known.maxRate - 1))),
  )
}

export default {
  name: 'forecast',
  async run(folder) {
    const path = join(folder, 'weeks.csv')
    const runs = { learned: [] as object[], stated: [] as object[] }
    for (let seed = firstSeed; seed < firstSeed + seedCount; seed++) {
      const seeded = seededCase(seed)
      const known = { ...seeded, countedPeak: countedPeak(seeded.weeks) }
      writeWeeks(path, known.weeks)
      const trace = await traceOf(path)
      const target = p99(known.limit)
      runs.learned.push({ known, answer: forecastOf(trace, { target }, { learn: true }) })
      runs.stated.push({ known, answer: forecastOf(trace, { target, ...statedService(known.weeks) }) })
    }
    for (const [name, own] of Object.entries(runs)) summarize(name, own)
  },
} satisfies Benchmark
