import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, describe, expect, it } from 'vitest'
import { hoursOf, type Hours } from '@main/engine/statistics/hours'
import { trafficOutlook } from '@main/engine/studies/forecast/traffic'
import { Random } from '@main/engine/simulation/random'
import { readGrowthRate } from '@shared/parse/growth-rate'
import { dataFile, dataFolder, scratchFolder } from '../../support/environment'
import { forecastOf, p99, seededCase, statedService, traceOf } from '../../support/forecasts'
import * as truth from '../../support/growing-log'

const { day, monday, plainWeeks } = truth
const folder = scratchFolder(afterAll)
const thin = { ...plainWeeks, peakRate: 0.04, meanWork: 30 }

function logOf(changes: Partial<truth.Weeks>, withDurations = false) {
  const path = join(folder, 'weeks.csv')
  truth.writeWeeks(path, { ...thin, ...changes }, withDurations)
  return traceOf(path)
}

/** The forecast of the traffic from hourly rates with a little noise, which needs no requests. */
function trafficOf(changes: Partial<truth.Weeks>) {
  const weeks = { ...plainWeeks, peakRate: 10, noise: 0.01, ...changes }
  const [rate, random] = [truth.rateOf(weeks), new Random(weeks.seed)]
  const rates = Array.from({ length: 24 * weeks.days }, (_, hour) => truth.hourlyRate(rate, 3600 * hour)).map(
    (each) => each + Math.sqrt(each / 3600) * random.normal(),
  )
  const hours: Hours = { origin: 0, length: 3600, firstOfWeek: 0, rates, holes: [] }
  return trafficOutlook(hours, undefined, 1).forecast
}

describe('the traffic', () => {
  it('has the true cycle, at the level of its end', () => {
    const { week, typicalPeak, check } = trafficOf({})
    const atEnd = { ...plainWeeks, peakRate: 10 * 1.04 ** 4, growthPerWeek: 1 }
    week.forEach((rate, hour) => expect(rate! / truth.trendRate(atEnd, 3600 * (hour + 0.5))).toBeCloseTo(1, 1))
    expect(typicalPeak.hourOfWeek % 24).toBe(14)
    expect(check).toMatchObject({ days: 7, agrees: true })
  })

  it.each([
    ['a launch on the last day', { from: 27, to: 28, factor: 4 }],
    ['an outage on the first day', { from: 0.3, to: 0.8, factor: 0.05 }],
    ['a campaign of three days', { from: 22, to: 25, factor: 1.5 }],
  ])('does not take %s for growth, or for the peak to plan for', (_, event) => {
    const { growthPerWeek, typicalPeak, oddDays, step, peak } = trafficOf({ growthPerWeek: 1, events: [event] })
    expect(growthPerWeek).toBeCloseTo(1, 2)
    expect(typicalPeak.rate / 10).toBeCloseTo(1, 1)
    expect(oddDays.some(({ start }) => Math.floor(start / day) === Math.floor(event.from))).toBe(true)
    expect(step).toBeNull()
    expect(peak.isOneOff).toBe(event.factor > 1)
  })

  it('does not plan for one spike that is too short to make its day odd', () => {
    const { peak, typicalPeak } = trafficOf({ growthPerWeek: 1, events: [{ from: 22.585, to: 22.625, factor: 1.5 }] })
    expect(peak).toMatchObject({ start: 22 * day + 14 * 3600, isOneOff: true })
    expect(typicalPeak.range[1]).toBeLessThan(11)
  })

  it('starts from a lasting step, and does not take it for growth', () => {
    const { growthPerWeek, typicalPeak, step } = trafficOf({ events: [{ from: 16.1, to: 99, factor: 1.6 }] })
    expect(Math.abs(growthPerWeek! - 1.04)).toBeLessThan(0.015)
    expect(step?.ratio).toBeCloseTo(1.6, 1)
    expect(typicalPeak.rate / (16 * 1.04 ** 4)).toBeCloseTo(1, 1)
  })

  it('has an interval that holds the growth when days are correlated', () => {
    // Taking the days to be independent would hold it about 70% of the time.
    const holds = Array.from({ length: 40 }, (_, seed) => trafficOf({ seed, noise: 0.05, correlation: 0.6 }))
      .map(({ growthRange }) => growthRange!)
      .filter(([low, high]) => low < 1.04 && 1.04 < high)
    expect(holds.length).toBeGreaterThanOrEqual(35)
  })

  it('says when its check on the last week fails', () => {
    expect(trafficOf({ events: [{ from: 21.1, to: 99, factor: 1.6 }] }).check?.agrees).toBe(false)
  })

  it('takes a missing day for a hole, and a silent weekend for part of the cycle', () => {
    const weeks = { ...thin, weekend: 0, night: 1, events: [{ from: 9, to: 10, factor: 0 }] }
    const clock = { start: new Date(1000 * monday).toJSON(), countInterval: null }
    const hours = hoursOf(Float64Array.from(truth.requestsOf(weeks).times), { start: 0, end: 28 * day }, clock)
    expect(hours.holes).toEqual([{ start: 9 * day, end: 10 * day }])
    const { week, growthPerWeek } = trafficOutlook(hours, undefined, 1).forecast
    expect(week[5 * 24 + 12]).toBeLessThan(0.02 * weeks.peakRate)
    expect(growthPerWeek).toBeCloseTo(1.04, 1)
  })
})

describe('the date', () => {
  // Both have exponential service times, and so a closed form.
  it.each([
    [3, true],
    [7, false],
    [12, false],
  ])('lies in the range for seed %i (learned: %s)', async (seed, learn) => {
    const known = seededCase(seed, { peakRates: [0.08, 0.1] })
    const trace = await logOf(known.weeks, learn)
    const settings = { target: p99(known.limit), ...(!learn && statedService(known.weeks)) }
    const { runsOutInDays, maxPeakRate, months, shown } = forecastOf(trace, settings, { learn })
    expect(Math.abs(maxPeakRate.estimate! / known.maxRate - 1)).toBeLessThan(0.08)
    expect(runsOutInDays.range[0]).toBeLessThan(known.trendDays)
    expect(runsOutInDays.range[1]).toBeGreaterThan(known.trendDays)
    expect(shown.findings[0]).toMatch(/first misses p99 under .* around \d+ \w+ 2026/)
    for (const { rate, workers } of months.slice(0, 8)) {
      const meets = (count: number, margin: number) =>
        margin * rate * known.weeks.meanWork < count &&
        truth.slowShare({ ...known.weeks, workers: count }, margin * rate, known.limit) < 0.01
      expect([meets(workers!, 0.92), meets(workers! - 1, 1.08)]).toEqual([true, false])
    }
  })
})

describe('in place of a date', () => {
  const stated = { target: p99(250), ...statedService(thin) }
  const noDate = { estimate: null, range: [null, null] }

  it('asks for the service time, or says that the target is missed or out of reach', async () => {
    const trace = await logOf({ growthPerWeek: 1.1 })
    const asks = forecastOf(trace, { target: p99(250) })
    expect(asks).toMatchObject({ verdict: 'needs-service', runsOutInDays: noDate, headroom: noDate })
    expect(asks.shown.findings[0]).toMatch(/grows by .* give the mean service time/)
    // At 0.059 requests a second, M/M/2 has a p99 of over ten minutes, and M/M/3 one of 165 s.
    const missed = forecastOf(trace, { ...stated, servers: 2 })
    expect(missed.runsOutInDays.estimate).toBe(0)
    expect(missed.shown.findings[0]).toMatch(/already misses .* needs 3 workers/)
    expect(forecastOf(trace, { ...stated, target: p99(60) }).shown.findings[0]).toMatch(/service time alone/)
  })

  it.each([
    [1, /no clear growth/],
    [0.9, /is falling/],
  ])('says that traffic which changes by %d a week does not run out', async (growthPerWeek, sentence) => {
    const { runsOutInDays, headroom, shown } = forecastOf(await logOf({ growthPerWeek }), stated)
    expect(runsOutInDays.estimate).toBeNull()
    expect(headroom.estimate).toBeGreaterThan(2)
    expect(shown.findings[0]).toMatch(sentence)
  })

  it('asks a short log for its growth, and then uses it', async () => {
    const trace = await logOf({ days: 5, growthPerWeek: 1 })
    const asks = forecastOf(trace, stated)
    expect(asks).toMatchObject({ growthPerWeek: null, runsOutInDays: noDate })
    expect(asks.shown.findings[0]).toMatch(/too short to show growth.*--growth-rate/)
    const { growthPerWeek, runsOutInDays } = forecastOf(trace, { ...stated, growthRate: { change: 0.1, per: 'week' } })
    const days = (7 * Math.log(truth.trueMaxRate(thin, 250) / thin.peakRate)) / Math.log(1.1)
    expect(growthPerWeek).toBeCloseTo(1.1, 9)
    expect(runsOutInDays.range[0]).toBeLessThan(days)
    expect(runsOutInDays.range[1]).toBeGreaterThan(days)
  })

  it('asks for the workers of a server that showed no limit', async () => {
    const trace = await logOf({ workers: 60, meanWork: 3, peakRate: 0.02, growthPerWeek: 1.1 }, true)
    const { runsOutInDays, headroom, shown } = forecastOf(trace, { target: p99(30) }, { learn: true })
    expect([runsOutInDays.estimate, headroom.estimate]).toEqual([null, null])
    expect(shown.findings[0]).toMatch(/does not show what limits the server/)
  })

  it.each([
    [3600, 'runs-out', /bursts are made up/],
    [day, 'needs-hours', /hide the peak hour/],
  ])('reads counts over %i s', async (interval, verdict, sentence) => {
    const path = join(folder, 'counts.csv')
    const lineOf = (_, k) =>
      `${monday + k * interval},${Math.round(interval * truth.trendRate(thin, (k + 0.5) * interval))}`
    writeFileSync(path, `time,count\n${Array.from({ length: (28 * day) / interval }, lineOf).join('\n')}\n`)
    const answer = forecastOf(await traceOf(path), stated)
    expect(answer.verdict).toBe(verdict)
    expect(answer.growthPerWeek).toBeCloseTo(1.04, 2)
    expect([answer.shown.findings[0], ...answer.shown.warnings].join()).toMatch(sentence)
  })

  it.each([0.02, 0.2, 1.5, 15])('gives only finite numbers for a thin log of %d days', async (days) => {
    const trace = await logOf({ days, peakRate: 0.05 / days / 10, night: 0.9 })
    const answer = forecastOf(trace, { ...stated, growthRate: { change: 0.05, per: 'month' } })
    const text = JSON.stringify(answer, (_, value) => (typeof value === 'number' ? String(value) : value))
    expect(text).not.toMatch(/NaN|Infinity|undefined/)
    expect(answer.shown.warnings.join()).toMatch(/only about \d+ request|less than a day/)
  })

  it.skipIf(!dataFolder)(
    'finds no growth in wordpress, and does not take its missing days for low traffic',
    async () => {
      const answer = forecastOf(await traceOf(dataFile('logs/wordpress-2016-combined.log.gz')), { target: p99(1) })
      expect(answer).toMatchObject({ verdict: 'no-growth', runsOutInDays: noDate })
      expect(answer.peak.rate * 3600).toBeCloseTo(2047, -1)
      expect(answer.holes).toHaveLength(5)
    },
  )
})

it('reads a rate of growth only with its period', () => {
  const read = (text: string) => {
    const reading = readGrowthRate(text)
    return 'value' in reading ? reading.value : null
  }
  expect(['5%/month', '-2 % a week', '2x per year', '5%', '5/month', '-100%/day'].map(read)).toEqual([
    { change: 0.05, per: 'month' },
    { change: -0.02, per: 'week' },
    { change: 1, per: 'year' },
    null,
    null,
    null,
  ])
})

it('marks the peak hour of a log of minutes as assumed', async () => {
  const { shown } = forecastOf(await logOf({ days: 0.01, peakRate: 2 }), { target: p99(1) })
  expect(shown.findings[0]).toMatch(/^The peak hour is taken to have/)
  expect(shown.figures?.[0]).toMatchObject({ label: 'Peak hour', basis: 'assumed' })
})
