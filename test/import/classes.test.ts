import { describe, expect, it } from 'vitest'
import { importAll, importContent, sourceOf } from '../support/traces'
import { apacheTime, iso, requests } from './written-logs'

/** Gold has 10 of the 40 requests, and free 30. */
const tierOf = (k) => (k % 4 === 0 ? 'gold' : 'free')
const table = (heading, valueOf, rows = requests) => [
  `start,latency_ms,path,${heading}`,
  ...rows.map((r, k) => `${iso(r.start)},${r.duration},${r.path},${valueOf(k)}`),
]
const combined = (r, k) => `192.0.2.7 - - [${apacheTime(r.start)}] "GET / HTTP/1.1" 200 9 "-" "a b" tier=${tierOf(k)}`
const namesIn = ({ summary, columns }) => Array.from(columns.classes, (k: number) => summary.classes[k].name)

describe('any column as the class', () => {
  const logFormat = '$remote_addr - - [$time_local] "$request" $status $bytes_sent "-" "$http_user_agent" tier=$tier'
  const job = (r, k) => [iso(r.start), iso(r.start + 1), iso(r.end), tierOf(k)].join()

  it.each([
    ['a table', table('tier', tierOf), { classBy: 'tier' }],
    ['a table, by its number', table('Customer Tier', tierOf), { classBy: '4' }],
    ['a table whose status is a word', table('status', tierOf), { classBy: 'status' }],
    [
      'nested JSON',
      requests.map((r, k) => JSON.stringify({ ts: r.start, a: { tier: tierOf(k) } })),
      { classBy: 'a.tier' },
    ],
    ['logfmt', requests.map((r, k) => `time=${iso(r.start)} status=200 tier=${tierOf(k)}`), { classBy: 'tier' }],
    ['a table of jobs', ['enqueued_at,started_at,finished_at,queue', ...requests.map(job)], { classBy: 'queue' }],
    ['an access log', requests.map(combined), { classBy: 'tier' }],
    ['a pasted format', requests.map(combined), { classBy: 'tier', logFormat }],
  ])('labels each request of %s', async (_, lines, settings) =>
    expect(namesIn(await importContent(lines, settings))).toEqual(requests.map((_, k) => tierOf(k))),
  )

  it('follows its requests when they are sorted, and when a copy is dropped', async () => {
    const lines = table('tier', tierOf)
    const reversed = [lines[0], ...lines.slice(1).reverse()]
    const trace = await importAll([sourceOf(reversed, 'a'), sourceOf(reversed, 'b')], { classBy: 'tier' })
    expect(namesIn(trace)).toEqual(requests.map((_, k) => tierOf(k)))
  })

  it('takes true and false, and leaves the rules their requests', async () => {
    const lines = requests.map((r, k) => JSON.stringify({ ts: r.start, path: r.path, cached: k % 4 === 0 }))
    const classes = [{ name: 'images', rule: { path: '*.png' } }]
    const trace = await importContent(lines, { classBy: 'cached', classes })
    expect(namesIn(trace)).toEqual(requests.map((_, k) => (k % 2 ? 'images' : String(k % 4 === 0))))
  })

  it('keeps the 20 commonest values, however late they come, and pools the rest with the empty ones', async () => {
    const { summary } = await importContent(
      table('kind', (k) => (k < 25 ? `k${k}` : k < 38 ? 'late' : '')),
      { classBy: 'kind' },
    )
    expect(summary.classes).toHaveLength(21)
    expect([summary.classes[0], summary.classes[20]]).toEqual([
      { name: 'late', records: 13 },
      { name: 'other', records: 8 },
    ])
    expect(summary.warnings.join()).toMatch(/26 values/)
  })

  it('gives endpoints and nodes the numbers that they have elsewhere', async () => {
    const lines = table('upstream', (k) => `10.0.0.${k % 4 === 0 ? 1 : 2}:80`)
    const byNode = await importContent(lines, { classBy: 'node' })
    expect(namesIn(byNode)).toEqual(requests.map((_, k) => (k % 4 === 0 ? 'Node 1' : 'Node 2')))
    const byEndpoint = await importContent(lines, { classBy: 'endpoint' })
    expect(namesIn(byEndpoint)).toEqual(Array.from(byEndpoint.columns.endpoints!, (k) => `Endpoint ${k + 1}`))
    expect(byEndpoint.summary.classes.map(({ records }) => records)).toEqual([20, 20])
  })

  it.each([
    ['user', 'alice', 'bob'],
    ['Benutzer', 'alice', 'bob'],
    ['', 'alice', 'bob'],
    ['http_x_tier', 'alice', 'bob'],
    ['service', 'alice.example.de', 'bob'],
    ['zone', '2001:db8::7', 'bob'],
    ['pool', '10.0.0.7', 'bob'],
    ['type', '/home/alice', 'bob'],
    ['kind', 'alice@corp', 'bob'],
  ])('numbers the classes of a column "%s" that holds %s', async (heading, rare, common) => {
    const { summary } = await importContent(
      table(heading, (k) => (k % 4 === 0 ? rare : common)),
      { classBy: '4' },
    )
    expect(summary.classes).toEqual([
      { name: 'Class 1', records: 30 },
      { name: 'Class 2', records: 10 },
    ])
    expect(summary.assumptions.join()).toContain('Class 1 has the value of line 3; Class 2 has the value of line 2')
    for (const value of [rare, common]) expect(JSON.stringify(summary)).not.toContain(value)
  })

  it('refuses a field that the log lacks', async () => {
    const lines = table('tier', tierOf)
    await expect(importContent(lines, { classBy: 'plan' })).rejects.toThrow(/no column "plan".*latency_ms, path, tier/)
    await expect(importContent(lines, { classBy: 'node' })).rejects.toThrow(/no node to label by/)
  })
})
