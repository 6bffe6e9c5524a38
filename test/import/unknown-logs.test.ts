/** Logs that resemble a known kind, and could be misread without a word. */
import { describe, expect, it } from 'vitest'
import { Random } from '@main/engine/simulation/random'
import { importContent } from '../support/traces'
import { apacheTime, iso, requests } from './written-logs'

const json = JSON.stringify
const total = (field) => requests.reduce((sum, request) => sum + request[field], 0)
const timed = { records: 40, totalDuration: expect.closeTo(total('duration') / 1000, 6) }
const sized = { ...timed, totalBytes: total('size') }
const vegeta = (r) => [`${r.start}000000`, r.status, 1e6 * r.duration, 0, r.size, '', '', '', 1, r.method, r.path, '']
const span = (r, kind) => ({ traceId: 'a', id: 'b', kind, timestamp: 1000 * r.start, duration: 1000 * r.duration })

describe('with no flags', () => {
  it.each<[string, (request) => string | string[], object, string?]>([
    ['Vegeta, saved with semicolons', (r) => vegeta(r).join(';'), sized],
    ['Vegeta, saved with quotes and tabs', (r) => `"${vegeta(r).join('"\t"')}"`, sized],
    [
      'Envoy with renamed keys',
      (r) => json({ start_time: iso(r.start), response_flags: '-', duration_ms: r.duration, response_bytes: r.size }),
      sized,
    ],
    [
      'memory in bytes, which is no size',
      (r) => json({ time: iso(r.end), status: r.status, duration_ms: r.duration, mem_bytes: r.size }),
      { ...timed, totalBytes: null },
    ],
    [
      "a request in a logger's message",
      (r) => json({ timestamp: iso(r.end), level: 'info', message: `GET ${r.path} ${r.status} ${r.duration}ms` }),
      { ...timed, stamp: 'end' },
    ],
    [
      'a duration on a line of its own',
      (r) => [`${iso(r.start)} INFO --> GET ${r.path}`, `${iso(r.end)} INFO <-- took ${r.duration} ms`],
      { ...timed, stamp: 'end' },
    ],
    [
      'Phoenix with no request ids',
      (r) => [`${iso(r.start)} [info] GET ${r.path}`, `${iso(r.end)} [info] Sent 200 in ${r.duration}ms`],
      { ...timed, skipped: 0 },
    ],
    [
      'text in which some lines have a semicolon',
      (r) => [
        `${iso(r.start)} INFO reading text/html; charset=utf-8`,
        `${iso(r.end)} INFO GET ${r.path} as text/html; took ${r.duration} ms`,
      ],
      timed,
    ],
    [
      'a record for the start and one for the end',
      (r) => [json({ ts: iso(r.start), request: r.path }), json({ ts: iso(r.end), request: r.path, code: r.status })],
      { records: 40 },
    ],
    [
      'small numbers that are named like a time',
      (r) => json({ reqTimeSec: r.start / 1000, reqEndTimeMSec: r.duration % 3 }),
      { start: iso(requests[0].start) },
    ],
    [
      "Airflow's tasks, with their waits",
      (r) => [iso(r.start), iso(r.start + 3), iso(r.end), (r.duration - 3) / 1000].join(),
      timed,
      'queued_dttm,start_date,end_date,duration',
    ],
    [
      'Zipkin under a comment',
      (r) => json(['SERVER', 'CLIENT'].map((kind) => ({ ...span(r, kind), localEndpoint: { serviceName: 'web' } }))),
      { ...timed, format: 'spans' },
      '# exported today',
    ],
  ])('%s', async (_, write, expected, above) =>
    expect((await importContent([...(above ? [above] : []), ...requests.flatMap(write)])).summary).toMatchObject(
      expected,
    ),
  )

  it.each([
    ['succeeded', 1, 0],
    ['failed', 'FALSE', 'TRUE'],
  ])('a table whose column "%s" is its only status', async (heading, good, bad) => {
    const rows = requests.map((r) => [iso(r.start), r.duration, r.status === 200 ? good : bad].join())
    const { columns } = await importContent([`start,latency_ms,${heading}`, ...rows])
    expect([...columns.statuses!]).toEqual(requests.map(({ status }) => (status === 200 ? 200 : 500)))
  })

  it.each(['start', 'end'])('a busy access log with quick requests in seconds, stamped at the %s', async (stamp) => {
    const random = new Random(3)
    let start = Date.UTC(2024, 2, 15)
    const lines = Array.from({ length: 1000 }, () => {
      start += 10 * random.exponential()
      return { start, end: start + Math.ceil(30 * random.exponential()) }
    })
      .sort((a, b) => a.end - b.end)
      .map(
        (r) =>
          `192.0.2.7 - - [${apacheTime(r[stamp])}] "GET / HTTP/1.1" 200 9 ${((r.end - r.start) / 1000).toFixed(3)}`,
      )
    expect((await importContent(lines)).summary.stamp).toBe(stamp)
  })
})
