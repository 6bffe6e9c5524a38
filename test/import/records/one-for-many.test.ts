import { describe, expect, it } from 'vitest'
import { studyServer } from '@main/engine/studies/server/learn'
import { importContent } from '../../support/traces'
import { countedLogs, counts, iso, matrix, minute, requests, totals } from './record-logs'

const perMinute = (times: Float64Array) =>
  counts.map((_, k) => times.filter((time) => Math.floor(time / 60) === k).length)
const all = totals.at(-1)!

it.each(countedLogs)(
  '$name gives the requests of each minute, at times that are said to be made up',
  async ({ format, content }) => {
    const { summary, columns } = await importContent(content)
    expect(summary).toMatchObject({ format, records: all, span: 2400, start: iso(1000 * minute(0)), skipped: 0 })
    expect(perMinute(columns.times)).toEqual(counts)
    expect(summary.assumptions).toContainEqual(expect.stringContaining('made up'))
  },
)

describe('a counter', () => {
  const table = (values: number[], name = 'requests_total') => [
    `time,${name}`,
    ...values.map((value, k) => `${minute(k)},${value}`),
  ]

  it('starts again from zero when it falls', async () => {
    const { summary, columns } = await importContent(
      table(totals.map((total, k) => (k > 20 ? total - totals[20] : total + 500))),
    )
    expect(perMinute(columns.times)).toEqual(counts)
    expect(summary.warnings).toEqual([expect.stringContaining('reset 1 time')])
  })

  it('shares its increase over the samples that are missing', async () => {
    const found = perMinute((await importContent(table(totals).toSpliced(2, 1))).columns.times)
    expect([found[0] + found[1], Math.abs(found[0] - found[1]) <= 1]).toEqual([counts[0] + counts[1], true])
  })

  it('is not seen in counts that go up and down, and is a doubt without a name', async () => {
    expect((await importContent(table(counts))).summary).toMatchObject({ format: 'csv', records: all })
    expect((await importContent(table(totals, 'api'))).summary).toMatchObject({
      records: all,
      warnings: [expect.stringContaining('running total')],
    })
  })

  it('has a series for each label, whose requests are mixed within an interval', async () => {
    const rows = totals.flatMap((total, k) => [
      `${minute(k)},web-1,200,${total}`,
      `${minute(k)},web-2,503,${2 * total}`,
    ])
    const { summary, columns } = await importContent(['time,instance,code,requests_total', ...rows])
    expect(summary.statuses).toEqual([
      { status: 200, records: all },
      { status: 503, records: 2 * all },
    ])
    const early = columns.times.filter((time, k) => columns.upstreams![k] === 0 && time % 60 < 30).length
    expect(Math.abs(early / all - 0.5)).toBeLessThan(0.1)
  })
})

it.each([
  ['spaces between thousands', (k: number, total: number) => `${minute(k)};9 ${String(total).padStart(3, '0')}`],
  ["a spreadsheet's days", (k: number, total: number) => `${(25_569 + minute(k) / 86_400).toFixed(10)};${total}`],
])('reads a counter that was saved with %s', async (_, row) => {
  const { columns } = await importContent(['Time;requests_total', ...totals.map((total, k) => row(k, total))])
  expect(perMinute(columns.times)).toEqual(counts)
})

describe("Prometheus' answer", () => {
  const series = (metric: object, values: number[]) => ({
    metric,
    values: values.map((value, k) => [minute(k), `${value}`]),
  })

  it('is a rate, with a warning, if it has no name and does not climb', async () => {
    const { summary } = await importContent(
      matrix(
        series(
          {},
          counts.map((count) => count / 60),
        ),
      ),
    )
    expect(summary).toMatchObject({ records: all, warnings: [expect.stringContaining('requests a second')] })
  })

  it('counts a histogram by its last bucket, and refuses a gauge', async () => {
    const buckets = ['0.1', '+Inf'].map((le) => series({ __name__: 'latency_seconds_bucket', le }, totals))
    expect((await importContent(matrix(...buckets))).summary.records).toBe(all)
    await expect(importContent(matrix(series({ __name__: 'queue_depth' }, counts)))).rejects.toThrow(
      /does not count requests/,
    )
  })
})

describe('a sampled log', () => {
  const sampled = (name: string, value: number) => [
    `time,duration_ms,${name}`,
    ...requests.map(({ arrival, run }) => `${iso(arrival)},${run},${value}`),
  ]

  it.each([
    ['SampleRate', 10, 480],
    ['sampling_probability', 0.4, 120],
    ['sample_percent', 25, 192],
    ['sample_rate', 44_100, 48],
    ['item_count', 3, 48],
  ])('with %s of %d has %d requests in the same time', async (name, value, records) => {
    const { summary, columns } = await importContent(sampled(name, value))
    expect([summary.records, columns.durations!.length]).toEqual([records, records])
    expect(columns.times.at(-1)).toBeCloseTo((requests[47].arrival - requests[0].arrival) / 1000, 6)
    expect(summary.sampled).toEqual(records > 48 ? { logged: 48 } : undefined)
  })

  it('is said to be one, also by the learned server, unless its weights are turned off', async () => {
    const trace = await importContent(sampled('SampleRate', 10))
    expect(trace.summary.warnings).toContainEqual(expect.stringMatching(/sample.*made-up times/))
    const { server, caveats } = studyServer({ rows: trace, seed: 1 })
    expect([server.limit.kind, caveats]).toEqual(['unknown', expect.arrayContaining([{ kind: 'sampled-log' }])])
    expect((await importContent(sampled('SampleRate', 10), { columns: { weight: 'none' } })).summary.records).toBe(48)
  })
})
