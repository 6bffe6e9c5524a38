/** New users come at the same hours as the old ones. The truth is a second log, drawn at the higher traffic. */
import { join } from 'node:path'
import { beforeAll, describe, expect, it, afterAll } from 'vitest'
import { rowSums } from '@main/engine/linalg/matrix'
import { toMap } from '@main/engine/models/convert'
import { shiftedCopies } from '@main/engine/studies/capacity/copies'
import { withAddedTraffic } from '@main/engine/studies/capacity/growth'
import { present } from '@shared/studies/present'
import { dataFile, dataFolder, scratchFolder } from '../../support/environment'
import { p99, traceOf } from '../../support/forecasts'
import { day, plainWeeks, requestsOf, writeWeeks } from '../../support/growing-log'
import { mmpp } from '../../support/queues'
import { testWorkbench } from '../../support/workbench'

const weeks = { ...plainWeeks, days: 21, peakRate: 0.15, growthPerWeek: 1, meanWork: 3.6, workers: 1, night: 0.02 }
const limit = 80

function trueP99(multiple: number) {
  const { durations } = requestsOf({ ...weeks, seed: 2, days: 42, peakRate: multiple * weeks.peakRate })
  return Float64Array.from(durations).sort()[Math.floor(0.99 * durations.length)]
}

describe('added traffic on three weeks with a daily cycle', () => {
  const folder = scratchFolder(afterAll)
  const workbench = testWorkbench(afterAll, 1)
  const [timed, bare] = [join(folder, 'timed.csv'), join(folder, 'bare.csv')]
  beforeAll(() => {
    writeWeeks(timed, weeks)
    writeWeeks(bare, weeks, false)
  })

  it.each([
    ['the learned server', timed, {}],
    ['a stated service time', bare, { meanService: weeks.meanWork, serviceScv: 1, spec: 'Poisson' }],
  ])('is safe as far as it truly is, on %s, and names its baseline', async (_, path, more) => {
    const settings = { workload: { window: 'all' as const }, target: p99(limit), growth: 'added' as const, ...more }
    const item = await workbench.run({ kind: 'capacity', settings, source: { files: [path] }, save: false })
    const headroom = item.result.headroom!.estimate!
    expect(trueP99(0.9 * headroom)).toBeLessThan(limit)
    expect(trueP99(1.1 * headroom)).toBeGreaterThan(limit)
    expect(present(item).findings[0]).toMatch(
      /Today's traffic is the mean over 21 days, 0\.05\d* .* peak hour had 0\.1[5-7]/,
    )
  })

  it('proposes a window that holds the busiest hour', async () => {
    const { summary, columns } = await traceOf(bare)
    const counts = new Array(24 * 21).fill(0)
    for (const time of columns.times) counts[Math.floor(time / 3600)]++
    const { start, end, requests } = summary.activity!.proposed!
    expect(Math.max(...counts.slice(start / 3600, end / 3600))).toBeGreaterThan(0.97 * Math.max(...counts))
    expect(requests / (end - start)).toBeGreaterThan(0.7 * weeks.peakRate)
  })
})

it.skipIf(!dataFolder)("proposes a window that holds wordpress's busiest hour", async () => {
  const { summary } = await traceOf(dataFile('logs/wordpress-2016-combined.log.gz'))
  // Counted with awk: 2,047 requests from 07:00 on 27 March, at UTC-5.
  const hour = (Date.parse('2016-03-27T12:00Z') - Date.parse(summary.start!)) / 1000
  const { start, end } = summary.activity!.proposed!
  expect(start).toBeLessThan(hour - 3600)
  expect(end).toBeGreaterThan(hour + 3600)
})

it.each(['alike', 'poisson'] as const)('copies of 48 days keep the peak of their cycle (%s)', (kind) => {
  const log = { ...weeks, days: 48, weekend: 1 }
  const times = Float64Array.from(requestsOf(log).times)
  const copies = shiftedCopies(times, 3, 1, kind)
  const rateOf = (part: Float64Array) => part.length / (part[part.length - 1] - part[0])
  expect(rateOf(copies) / ((3 * times.length) / (48 * day))).toBeCloseTo(1, 1)
  expect(rateOf(copies.subarray(-5000)) / (3 * log.peakRate)).toBeCloseTo(1, 1)
})

it("adds to a model's phases of hours in proportion, and to those of seconds by the square root", () => {
  const ratesAt = (leaving: number) => [
    ...rowSums(withAddedTraffic(toMap(mmpp(10, 30, leaving, leaving)), 4, 'alike').arrivals.D1),
  ]
  expect(ratesAt(1 / 43_200).map(Math.round)).toEqual([40, 120])
  expect(ratesAt(1).map(Math.round)).toEqual([60, 100])
})

it('makes copies of two short runs that lie a year apart', () => {
  const times = Float64Array.from({ length: 300 }, (_, k) => k / 5 + (k < 150 ? 0 : 365 * day))
  expect(shiftedCopies(times, 200, 1, 'alike', 15_000)).toHaveLength(15_000)
})
