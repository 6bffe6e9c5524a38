import { describe, expect, it } from 'vitest'
import { readWindow } from '@shared/parse/moment'
import { hourText, localHour } from '@shared/studies/forecast/wording'
import { windowText } from '@shared/studies/inputs'
import { Random } from '@main/engine/simulation/random'
import { groupedLatency } from '@main/engine/statistics/grouped-latency'
import { overviewOf } from '@main/engine/studies/inspect/overview'
import { workloadWithColumns } from '@main/engine/workload/workload'
import { presentationText } from '@main/hosts/cli/output'
import { isHealthCheck } from '@main/import/endpoints/health-checks'
import { scalesOf } from '@shared/charts/scale'
import { present } from '@shared/studies/present'
import { defaultSelection } from '@shared/workload'
import { incidentLines, incidentRequests, incidentSettings } from '../../support/incident-log'
import { importContent } from '../../support/traces'

const withWait = { ...incidentSettings, columns: { node: 'node', wait: 'queued' } }
const traceOf = (requests, settings = {}) =>
  importContent(incidentLines(requests), { ...incidentSettings, ...settings })
const shown = ({ summary, endpointNames }) => present({ kind: 'trace', result: summary, settings: {} }, endpointNames)
const total = (values) => values.reduce((a, b) => a + b, 0)
const percentile = (values, percent) => values.toSorted((a, b) => a - b)[Math.ceil((percent * values.length) / 100) - 1]
const request = (time, duration, more = {}) => ({ time, duration, path: '/item', status: 200, node: 'a', ...more })

describe('percentiles by group', () => {
  it('are those of sorting, through ties, zeros, missing values and any scale', () => {
    const random = new Random(1)
    const draws = [() => random.below(4) / 1000, () => Math.exp(12 * random.normal()), () => random.exponential()]
    const codes = Uint8Array.from({ length: 40_000 }, () => random.below(3))
    const values = Float32Array.from(codes, (code, k) => (k % 17 === 0 ? NaN : draws[code]()))
    const groups = groupedLatency(values, { codes, groupOf: Uint16Array.of(0, 1, 2), count: 4 })
    for (const group of [0, 1, 2]) {
      const own = [...values].filter((value, k) => codes[k] === group && value >= 0)
      for (const level of [50, 95, 99])
        expect(groups[group].latency[`p${level}`]).toBe(Number(percentile(own, level).toPrecision(7)))
    }
    expect(groups[3]).toMatchObject({ timed: 0, latency: null })
  })
})

describe('the overview', () => {
  // A filter that leaves few rows copies them, and one that leaves most marks the others.
  it.each([
    [{ endpoint: 1, node: 1 }, ({ path, node }) => path === '/report' && node === 'b'],
    [{ endpoint: 0 }, ({ path }) => path === '/item'],
  ])('counts a window and the filter %o as a plain loop does', async (filter, passes) => {
    const requests = incidentRequests({ seconds: 60 }).map((each, k) => ({
      ...each,
      status: k % 7 === 0 ? 503 : 200,
      node: 'ab'[k % 2],
    }))
    const trace = await traceOf(requests)
    const { measured, overview } = overviewOf({ trace, window: { start: 10, end: 40 }, filter })
    const passing = requests.filter(passes)
    const own = passing.filter(({ time }) => time >= 10 && time <= 40)
    const durations = own.map(({ duration }) => duration)
    expect(measured).toMatchObject({ requests: own.length, rate: own.length / 30, endpoints: [{ timeShare: 1 }] })
    expect(measured.errorShare).toBe(own.filter(({ status }) => status === 503).length / own.length)
    expect(measured.p95).toBeCloseTo(percentile(durations, 95), 5)
    expect(total(overview.grid.counts)).toBe(own.length)

    const { edges, inFlight, errors } = overview.overTime
    expect(total(overview.overTime.requests)).toBe(own.length)
    expect(total(errors) / own.length).toBe(measured.errorShare)
    inFlight.forEach((found, slot) => {
      const [from, to] = edges.slice(slot)
      const stays = passing.map(({ time, duration }) => Math.min(to, time + duration) - Math.max(from, time))
      expect(found).toBeCloseTo(total(stays.filter((stay) => stay > 0)) / (to - from), 4)
    })
    expect(overviewOf({ trace, filter: { statusClass: '4xx' } })).toMatchObject({
      measured: null,
      overview: { breakdown: { requests: 0, errorShare: null, endpoints: [] } },
    })
  })

  it('covers every request with a duration, and says how the figures look for the ordinary ones', async () => {
    const trace = await traceOf([
      ...Array.from({ length: 100 }, (_, k) => request(k, 0.2)),
      ...Array.from({ length: 200 }, (_, k) => request(k / 2 + 0.1, 0.001, { path: '/healthz' })),
      request(3.3, 5, { status: 504 }),
      request(4.4, undefined, { status: 502 }),
      request(5.5, 50, { path: '/events' }),
    ])
    const { measured } = trace.summary
    expect(measured).toMatchObject({ requests: 303, timed: 302, p50: 0.001, errorShare: 2 / 303 })
    expect(measured.meanResponse).toBeCloseTo((20 + 0.2 + 5 + 50) / 302, 6)
    expect(shown(trace).warnings[0]).toBe(
      'The figures include 200 health checks, 1 long-lived connection and 2 failed requests. Without them, the mean is 200 ms, p50 200 ms, p95 200 ms and p99 200 ms.',
    )
    expect(presentationText(shown(trace))).toMatch(/\/healthz +200/)
    expect(JSON.stringify(trace.summary)).not.toMatch(/healthz|events/)
  })

  it('knows a health check by its route', () => {
    const probes = ['GET /healthz', 'HEAD /ping', 'GET /actuator/health', 'GET /health/live', '/_health', 'GET /up']
    const others = [
      'GET /health/records',
      'GET /patients/{id}/health',
      'POST /ping',
      'GET /status',
      'GET /live',
      'other',
    ]
    expect([...probes, ...others].filter(isHealthCheck)).toEqual(probes)
  })

  it('shows the wait and the work where the log has them apart', async () => {
    const requests = incidentRequests({ seconds: 30, utilization: 0.9 })
    const trace = await importContent(incidentLines(requests, { withWaits: true }), withWait)
    const { wait, work } = trace.summary.measured.split
    expect(wait.meanResponse).toBeCloseTo(total(requests.map((each) => each.wait)) / requests.length, 5)
    const works = requests.map((each) => each.duration - each.wait)
    expect(work.p99).toBeCloseTo(percentile(works, 99), 5)
    expect(shown(trace).charts.map(({ title }) => title)).toContain('Wait and work over time')
  })

  it('gives what applies to one request, to durations of zero, and to interarrival times', async () => {
    const traces = await Promise.all([
      traceOf([request(0, 0.25)]),
      traceOf(Array.from({ length: 500 }, (_, k) => request(k, 0))),
      importContent(Array.from({ length: 500 }, (_, k) => String(0.1 + (k % 3)))),
    ])
    expect(traces[0].summary.measured).toMatchObject({ requests: 1, rate: null, p99: 0.25 })
    expect(traces[1].summary.measured).toMatchObject({ p99: 0, slowPeriods: [] })
    expect(traces[2].summary).toMatchObject({ measured: null, overview: { breakdown: { requests: 500 } } })
    for (const trace of traces) expect(presentationText(shown(trace))).not.toMatch(/NaN|undefined|infinite/)
    for (const trace of traces.slice(1))
      expect(workloadWithColumns(trace, defaultSelection).workload.info.requests).toBe(500)
  })

  it('types and names windows in the zone that was named', async () => {
    const hours = Array.from({ length: 96 }, (_, k) => new Date(Date.UTC(2025, 2, 28, k, 30)).toJSON())
    const trace = await importContent(['time', ...hours], { zone: 'Europe/Berlin' })
    const read = (from, to) => readWindow({ from, to }, trace.summary).value
    // The trace starts on 28 March at 00:30 UTC. Berlin is an hour ahead, and from 30 March two.
    const window = { start: 3600 * 31.5, end: 3600 * 54.5 }
    expect(read('2025-03-29 09:00', '09:00')).toEqual(window)
    expect(read('2025-03-29 08:00Z', '2025-03-30 07:00 UTC')).toEqual(window)
    const { info } = workloadWithColumns(trace, { ...defaultSelection, window: { ...window, start: 0 } }).workload
    expect(windowText(info)).toMatch(/^2025-03-28 01:30:00 to 2025-03-30 09:00:00 Europe\/Berlin/)
    expect(hourText(info, window.end)).toBe('30 Mar 2025, 09:00 Europe/Berlin')
    expect(localHour(info, 167)).toBe(1)
    expect(JSON.stringify(shown(trace))).not.toContain('UTC')
  })

  it('shows the clock of the zone that was named, across a change to summer time', async () => {
    const hours = Array.from({ length: 96 }, (_, k) => new Date(Date.UTC(2025, 2, 28, k, 30)).toJSON())
    const { charts } = shown(await importContent(['time', ...hours], { zone: 'Europe/Berlin' }))
    const { ticks, label } = scalesOf(charts[0], 400).x
    expect(charts[0].x.label).toBe('Time (Europe/Berlin)')
    // The trace starts at 01:30 in Berlin, and 30 March has 23 hours.
    expect(ticks.map((tick) => tick / 3600)).toEqual([22.5, 46.5, 69.5, 93.5])
    expect(ticks.map(label)).toEqual(['2025-03-29', '2025-03-30', '2025-03-31', '2025-04-01'])
    expect(shown(await importContent(['time', ...hours], { zone: 'PDT' })).charts[0].x.label).toBe('Time (UTC-07:00)')
  })
})

// How often these hold over many seeds is in slow-periods.bench.ts.
describe('slow periods', () => {
  const periodsOf = async (design) => (await traceOf(incidentRequests(design))).summary.measured.slowPeriods

  it.each([
    ['traffic', { traffic: 1.8 }],
    ['work', { work: 1.8 }],
    ['work', { work: 2.5, workers: 100 }],
    ['work', { work: 2.5, traffic: 3, workers: 200 }],
    ['mix', { heavyShare: 0.4 }],
    ['mix', { heavyShare: 0.5, workers: 100 }],
  ])('have the cause "%s" after %o', async (cause, design) => {
    const periods = await periodsOf(design)
    expect(periods).toMatchObject([{ cause, heavierEndpoint: cause === 'mix' ? 1 : null }])
    // A queue takes a few seconds to build up, and to drain.
    expect(Math.abs(periods[0].start - 100)).toBeLessThan(5)
    expect(Math.abs(periods[0].end - 132)).toBeLessThan(10)
  })

  it.each([
    ['work', 2, { work: 2 }],
    ['work', 2.5, { work: 2.5, workers: 100 }],
    ['traffic', 3, { traffic: 3 }],
  ])('state the %s ratio of %d, however long the queue outlasts it', async (cause, ratio, design) => {
    const [{ change }] = await periodsOf(design)
    expect(Math.abs(change[cause] / ratio - 1)).toBeLessThan(0.15)
  })

  it('leave out a burst of a second or two', async () => {
    expect(await periodsOf({ traffic: 4, to: 100.7 })).toEqual([])
  })

  it('are not found in a steady log, however busy, nor in a burst that nothing waits for', async () => {
    for (const design of [{}, { utilization: 0.8 }, { utilization: 0.9 }, { traffic: 3, workers: 100 }])
      expect(await periodsOf(design)).toEqual([])
  })

  it('are cut to the window, and take the work from logged waits', async () => {
    const trace = await importContent(incidentLines(incidentRequests({ work: 2 }), { withWaits: true }), withWait)
    const [period] = overviewOf({ trace, window: { start: 110, end: 120 } }).measured.slowPeriods
    expect(period).toMatchObject({ start: 110, end: 120, cause: 'work' })
    expect(Math.abs(period.change.work - 2)).toBeLessThan(0.2)
  })
})
