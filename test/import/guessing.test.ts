/** Logs that no producer's entry describes are read rightly, or with a warning that names the flag which settles them. */
import { gzipSync } from 'node:zlib'
import { describe, expect, it } from 'vitest'
import { Random } from '@main/engine/simulation/random'
import { importAll, importContent, sourceOf } from '../support/traces'
import { apacheTime, iso } from './written-logs'

/** Poisson arrivals with exponential work in whole milliseconds, in order of start. With `queued`, one worker serves them. */
function traffic(count: number, rate: number, meanMs: number, queued = false) {
  const random = new Random(count, 1)
  let [start, free] = [1_741_083_600_000, 0]
  return Array.from({ length: count }, () => {
    start += Math.round((1000 * random.exponential()) / rate)
    free = Math.max(start, queued ? free : 0) + 1 + Math.floor(meanMs * random.exponential())
    return { start, end: free, ms: free - start, size: 200 + random.below(9000) }
  })
}

const byStart = traffic(300, 4, 600)
const byEnd = byStart.toSorted((a, b) => a.end - b.end)
const totalOf = (requests) => expect.closeTo(requests.reduce((sum, { ms }) => sum + ms, 0) / 1000, 3)
const totalDuration = totalOf(byStart)
const seconds = (ms) => (ms / 1000).toFixed(3)
const common = (r, at, between = '') => `192.0.2.7 - - [${apacheTime(at)}] ${between}"GET /a HTTP/1.1" 200 ${r.size}`
const combined = (r, at) => `${common(r, at)} "-" "Agent 1.234 (7)"`
const summaryOf = async (lines, settings = {}) => (await importContent(lines, settings)).summary

describe('a duration in an access log', () => {
  it.each<[string, string, (r, k) => string]>([
    ['in microseconds before the request', 'start', (r) => common(r, r.start, `${r.ms}000 `)],
    ['in milliseconds, as the order of the lines shows', 'start', (r) => `${combined(r, r.start)} ${r.ms}`],
    ['between other fields', 'start', (r) => `${combined(r, r.start)} ${r.ms}000 443 on`],
    ['at the start of the line', 'start', (r) => `${r.ms}000 ${combined(r, r.start)}`],
    ['after the bytes in and out', 'start', (r, k) => `${combined(r, r.start)} ${400 + k} ${r.size + 300} ${r.ms}000`],
    ['as %T %D', 'start', (r) => `${combined(r, r.start)} ${Math.floor(r.ms / 1000)} ${r.ms}000`],
    ['as %T/%D', 'start', (r) => `${combined(r, r.start)} **${Math.floor(r.ms / 1000)}/${r.ms}000**`],
    ['with its unit', 'end', (r) => `${combined(r, r.end)} - ${r.ms}.000 ms`],
    ['after its parts', 'end', (r) => `${combined(r, r.end)} 0.000 ${seconds(r.ms >> 1)} ${seconds(r.ms)}`],
    [
      'before its parts',
      'end',
      (r) => `${combined(r, r.end)} 512 ${seconds(r.ms)} [web] 192.0.2.9:80 ${seconds(r.ms >> 1)} 200`,
    ],
    ['by its key', 'end', (r) => `${combined(r, r.end)} urt="${seconds(r.ms >> 1)}" rt=${seconds(r.ms)} gz=2.50`],
    [
      'as several tries',
      'end',
      (r, k) => `${combined(r, r.end)} ${k % 9 ? seconds(r.ms) : `0.001, - : ${seconds(r.ms - 1)}`}`,
    ],
    ['after a header without quotes', 'end', (r, k) => `${common(r, r.end)} ${'word '.repeat(k % 3)}${seconds(r.ms)}`],
  ])('is found %s', async (_, stamp, write) => {
    expect(await summaryOf(byEnd.map(write))).toMatchObject({
      format: 'clf',
      skipped: 0,
      stamp,
      totalDuration,
      warnings: [],
    })
  })

  it.each<[string, (r, k) => string]>([
    ['bytes in and out', (r, k) => `${400 + k} ${r.size + 300}`],
    ['a port', () => '443'],
    ["an upstream's status", (_, k) => `${[200, 200, 304, 404, 502, 201][k % 6]}`],
    ['a time since 1970', (r) => seconds(r.end)],
    ['a ratio of compression', (_, k) => (1 + k / 100).toFixed(2)],
  ])('is not made of %s', async (_, write) => {
    expect((await summaryOf(byEnd.map((r, k) => `${combined(r, r.end)} ${write(r, k)}`))).totalDuration).toBeNull()
  })

  const gaining = (requests, from) =>
    requests.map((r, k) => combined(r, r.end) + (k < from ? '' : ` rt=${seconds(r.ms)}`))

  it.each([400, 1500])('is found when it starts at line %i', async (from) => {
    const requests = traffic(1700, 50, 10)
    const summary = await summaryOf(gaining(requests, from))
    expect(summary).toMatchObject({ stamp: 'end', totalDuration: totalOf(requests.slice(from)) })
    expect(summary.warnings).toEqual([expect.stringMatching(/requests have no logged duration/)])
  })

  it('is found when it starts late in a stream, which is then read again', async () => {
    const requests = traffic(36_000, 50, 10)
    const packed = gzipSync(`${gaining(requests, 35_000).join('\n')}\n`, { level: 1 })
    expect((await summaryOf(packed)).totalDuration).toEqual(totalOf(requests.slice(35_000)))
    await expect(importAll([{ ...sourceOf(packed), once: true }])).rejects.toThrow(/last lines.*save the log to a file/)
  })

  it('is in doubt as a bare whole number, and each alternative gives its own reading', async () => {
    const sparse = traffic(60, 0.1, 40)
    const lines = sparse.map((r) => `${combined(r, r.start)} ${r.ms}000`)
    const { interpretation, warnings } = await summaryOf(lines)
    expect(warnings).toEqual([
      expect.stringMatching(/Field 3 after the size.*microseconds.*--duration-unit/),
      expect.stringMatching(/--timestamp end/),
    ])
    expect(interpretation).toMatchObject({
      confidence: 'doubtful',
      durationUnit: { unit: 'us' },
      stamp: { marks: 'start' },
    })
    const plausible = interpretation!.alternatives.filter(({ isPlausible }) => isPlausible)
    const readAs = (changes) => summaryOf(lines, plausible.find((each) => each.changes === changes)!.settings)
    expect((await readAs('duration')).totalDuration).toBeNull()
    expect((await readAs('durationUnit')).totalDuration).toEqual(totalOf(sparse.map(({ ms }) => ({ ms: 1000 * ms }))))
    expect((await readAs('stamp')).stamp).toBe('end')
    const settled = await summaryOf(lines, {
      columns: { duration: 'after-size-3' },
      durationUnit: 'us',
      stamp: 'start',
    })
    expect(settled).toMatchObject({ warnings: [], totalDuration: totalOf(sparse) })
  })
})

describe('a table', () => {
  const table = (header, write, requests = byStart) => [header, ...requests.map((r, k) => write(r, k).join())]

  it.each<[string, string[]]>([
    ['a start and an end', table('id,start_time,end_time', (r, k) => [k, iso(r.start), iso(r.end)])],
    [
      'an end and a start in seconds',
      table('finish_s,start_s', (r) => [seconds(r.end - 1_741_083_000_000), seconds(r.start - 1_741_083_000_000)]),
    ],
    ['a duration whose unit its start and end show', table('start,end,duration', (r) => [r.start, r.end, 1000 * r.ms])],
    [
      'the parts before the whole',
      table('start,db_ms,upstream_latency_ms,total_time_ms', (r) => [iso(r.start), 0, r.ms >> 1, r.ms]),
    ],
    [
      'a time of ingestion first',
      table('receiveTimestamp,startTime,latency_ms', (r) => [iso(r.end + 9000), iso(r.start), r.ms]),
    ],
    ['lines in order of their ends', table('time,latency', (r) => [iso(r.start), 1e6 * r.ms], byEnd)],
    ['the newest line first', table('time,latency', (r) => [iso(r.start), r.ms], byEnd.toReversed())],
    ['no header', table('', (r) => [r.start, 200, 1000 * r.ms, r.size], byEnd)],
  ])('gives starts and durations from %s', async (_, lines) => {
    const summary = await summaryOf(lines)
    expect(summary).toMatchObject({ format: 'csv', records: 300, stamp: 'start', totalDuration, warnings: [] })
    expect(summary.span).toBeCloseTo((byStart[299].start - byStart[0].start) / 1000, 3)
  })

  it.each(['start', 'end'])('shows by its queueing that a sorted timestamp is the %s', async (stamp) => {
    const lines = table('timestamp,latency_ms', (r) => [iso(r[stamp]), r.ms], traffic(400, 10, 70, true))
    expect(await summaryOf(lines)).toMatchObject({
      stamp,
      warnings: [],
      interpretation: { stamp: { confidence: 'inferred' } },
    })
  })

  it('warns when nothing shows whether a timestamp is the start', async () => {
    const { warnings } = await summaryOf(table('timestamp,latency_ms', (r) => [iso(r.start), r.ms]))
    expect(warnings).toEqual([expect.stringMatching(/--timestamp end/)])
  })

  it('makes no duration of a counter that would put its lines in order', async () => {
    const summary = await summaryOf(table('time,seq', (r, k) => [iso(r.start), k], byEnd))
    expect(summary).toMatchObject({ totalDuration: null, warnings: [] })
  })

  it('takes the field that holds the others, though their names fit better', async () => {
    const lines = table('start,setup_processing_time,upstream_time', (r, k) => [iso(r.start), k % 2, r.ms])
    expect((await summaryOf(lines)).totalDuration).toEqual(totalDuration)
  })

  it('names both of two fields that could be the duration', async () => {
    const lines = table('start,latency_ms,duration_ms', (r) => [iso(r.start), r.ms, 2 * (r.size % 900)])
    expect((await summaryOf(lines)).warnings).toEqual([
      expect.stringMatching(/"latency_ms" was taken.*--column duration=duration_ms/),
    ])
  })

  it("takes the response's size, and lists the numbers that it left unused", async () => {
    const summary = await summaryOf(table('start,bytes_in,bytes_out,shard', (r, k) => [iso(r.start), 9, 100, k % 7]))
    expect(summary).toMatchObject({ totalBytes: 30_000, interpretation: { unused: [{ column: 'shard' }] } })
    expect(summary.assumptions).toContain('Numbers left unused: "shard".')
  })

  it('offers a later timestamp as the end', async () => {
    const lines = table('time,modified', (r) => [iso(r.start), iso(r.end)])
    const { warnings, interpretation } = await summaryOf(lines)
    expect(warnings).toEqual([expect.stringMatching(/--column end=modified/)])
    expect(await summaryOf(lines, interpretation!.alternatives[0].settings)).toMatchObject({
      totalDuration,
      warnings: [],
    })
  })
})

describe('lines of JSON', () => {
  const done = (r) => JSON.stringify({ level: 'info', time: iso(r.end), path: '/a', status: 200, took_ms: r.ms })

  it("pass over a program's other messages, and those that mark a request's start", async () => {
    const others = (r) =>
      [{ msg: 'cache miss' }, { path: '/a' }].map((rest) =>
        JSON.stringify({ level: 'info', time: iso(r.start), ...rest }),
      )
    const summary = await summaryOf(byEnd.flatMap((r) => [...others(r), done(r)]))
    expect(summary).toMatchObject({ records: 300, skipped: 300, stamp: 'end', totalDuration })
  })

  it('warn of a single line that cannot be read', async () => {
    const { warnings } = await summaryOf(byEnd.map(done).with(200, '{"level":"error","time":'))
    expect(warnings).toEqual([expect.stringMatching(/1 of the lines.*line 201/)])
  })

  it('warn when none looks like a request', async () => {
    const { warnings } = await summaryOf(
      byEnd.map((r) => JSON.stringify({ level: 'info', time: iso(r.end), msg: 'tick' })),
    )
    expect(warnings).toEqual([expect.stringMatching(/a program's messages/)])
  })
})

describe('text of even width', () => {
  it.each<[string, (r) => string]>([
    ['spaces', (r) => `${iso(r.end)} web INFO GET /a 200 finished after ${r.ms} msecs`],
    ['bars', (r) => `${iso(r.end)}|192.0.2.7|"GET /a" 200 ${r.size} "0.000" "${seconds(r.ms)}"`],
    ['commas', (r) => `[${iso(r.end)}] job done, queue: mail, elapsed: ${seconds(r.ms)}s, tries: 1`],
  ])('with %s keeps its duration', async (_, write) => {
    expect(await summaryOf(byEnd.map(write))).toMatchObject({
      format: 'text',
      records: 300,
      stamp: 'end',
      totalDuration,
    })
  })

  it('with only a time is read with a warning', async () => {
    const { warnings } = await summaryOf(byEnd.map((r) => `${iso(r.end)} login succeeded`))
    expect(warnings).toEqual([expect.stringMatching(/no known format.*--pattern/)])
  })

  it('is refused if its requests have no times', () =>
    expect(summaryOf(byEnd.map((r) => `GET /a 200 ${r.size} - ${r.ms} ms`))).rejects.toThrow(
      /no times.*add timestamps/,
    ))
})
