import { describe, expect, it } from 'vitest'
import { cutColumns } from '@main/engine/workload/workload'
import { nodeNames, nodesOf, noNode } from '@shared/trace'
import { dataFile, dataFolder } from '../support/environment'
import { importAll, importContent, importFiles, sourceOf } from '../support/traces'
import { apacheTime, iso, requests, writtenLogs } from './written-logs'

const start = Date.UTC(2024, 2, 14)
const json = (...objects: object[]) =>
  objects.map((object, k) => JSON.stringify({ time: iso(start + 1000 * k), ...object }))

it.each(writtenLogs.filter(({ format }) => !format.startsWith('pcap')))(
  '$name gives each request its status and endpoint',
  async ({ content, settings }) => {
    const { columns, endpointNames } = await importContent(content, settings)
    expect([...columns.statuses!]).toEqual(requests.map(({ status }) => status))
    expect([...columns.endpoints!].map((number) => endpointNames[number].replace(/^[A-Z]+ /, ''))).toEqual(
      requests.map(({ path }) => path.replace(/\d+/, '{id}')),
    )
  },
)

describe('the node', () => {
  const [a, b] = ['10.0.0.9:80', '10.0.0.10:80']
  const common = (at) => `192.0.2.7 - - [${apacheTime(at)}] "GET / HTTP/1.1" 200 5 "http://10.1.1.1:80/" "Agent"`
  const envoy = (at, middle) => `[${iso(at)}] "GET / HTTP/1.1" 200 - ${middle}0 5 3 2 "-" "Agent" "id" "example.org"`
  const balancer = (at, node) =>
    `${iso(at)} lb 192.0.2.7:1 ${node} 0.001 0.001 0.001 200 200 0 5 "GET http://x/ HTTP/1.1"`
  const retried = (node) => (node === a ? `${b}, ${b} : ${a}` : node)
  const writers: [string, (at: number, node: string) => string | object, object?, string?][] = [
    ['combined with $upstream_addr', (at, node) => `${common(at)} 0.003 ${retried(node)}`],
    ['combined with a key', (at, node) => `${common(at)} ua="${retried(node)}" rt=0.003`],
    ['Traefik text', (at, node) => `${common(at)} 1 "web@docker" "${node === '-' ? node : `http://${node}`}" 3ms`],
    ['log_format', (at, node) => `${at / 1000} ${retried(node)} 200`, { logFormat: '$msec $upstream_addr $status' }],
    ['nginx JSON', (at, node) => ({ msec: at / 1000, host: 'example.org', upstream_addr: retried(node) })],
    ['CSV', (at, node) => `${iso(at)},192.0.2.7,${node}`, {}, 'time,client_host,backend'],
    ['a column that is named', (at, node) => `${iso(at)},${node}`, { columns: { node: 'box' } }, 'time,box'],
    ['ELB', balancer],
    ['ALB', (at, node) => `https ${balancer(at, node)}`],
    ['Envoy', (at, node) => `${envoy(at, '')} "${node}"`],
    ['Istio', (at, node) => `${envoy(at, 'via_upstream - "-" ')} "${node}" inbound|80|| 10.2.2.2:1 10.3.3.3:80`],
    ['Envoy JSON', (at, node) => ({ start_time: iso(at), upstream_host: node })],
    ['Traefik JSON', (at, node) => ({ StartUTC: iso(at), ServiceAddr: node === '-' ? undefined : node })],
    ['Caddy', (at, node) => ({ ts: at / 1000, request: { host: 'x' }, duration: 0.5, size: 1, upstream: node })],
    ['IIS', (at, node) => `${iso(at).slice(0, 19).replace('T', ' ')} ${node}`, {}, '#Fields: date time s-ip'],
    [
      'HAProxy',
      (at, node) =>
        `192.0.2.7:1 [${apacheTime(at).slice(0, -6)}.000] front back/${{ [a]: 'web9', [b]: 'web10', '-': '<NOSRV>' }[node]} 0/0/0/1/2 200 5 - - ---- 0/0/0/0/0 0/0 "GET / HTTP/1.1"`,
    ],
  ]

  it.each(writers)('is read from %s', async (_, write, settings, header) => {
    const lines = [b, a, '-', a, b, a].map((node, k) => write(start + 1000 * k, node))
    const trace = await importContent(
      [header ?? '', ...lines.map((line) => (typeof line === 'string' ? line : JSON.stringify(line)))],
      settings,
    )
    expect(nodesOf(trace)).toEqual({ column: Uint16Array.of(1, 0, noNode, 0, 1, 0), count: 2 })
    expect(trace.summary).toMatchObject({ nodes: [], upstreams: [{ records: 3 }, { records: 2 }] })
  })

  it.each([
    ['sites', { host: ['shop.example.org', 'blog.example.org'] }, []],
    ['clients', { host: ['192.0.2.1', '192.0.2.2'] }, []],
    ['the host that was asked for', { 'req.hostname': ['a1', 'a2'] }, []],
    ['numbered machines', { host: ['web-02', 'web-01'] }, ['web-01', 'web-02']],
    ["a logger's host name", { hostname: ['bear', 'ant'] }, ['ant', 'bear']],
    ["nginx's name for a group that is down", { upstream_addr: [a, a, 'backend'] }, [a]],
  ])('is judged rightly in a column of %s', async (_, column, names) => {
    const [[key, values]] = Object.entries(column)
    expect((await importContent(json(...values.map((value) => ({ [key]: value }))))).upstreamNames).toEqual(names)
  })

  const tied = Array.from({ length: 60 }, (_, k) => `${1.7e9 + Math.floor(k / 6)},${k % 3 ? a : b}`)

  it('moves no arrival, and cuts a window to one node', async () => {
    const trace = await importContent(['time,upstream', ...tied])
    const without = await importContent(['time,upstream', ...tied], { columns: { node: 'none' } })
    expect(nodesOf(without)).toEqual({ column: undefined, count: 1 })
    expect(trace.columns.times).toEqual(without.columns.times)
    expect(cutColumns(trace, { start: 0, end: 99 }, 1).times).toEqual(trace.columns.times.filter((_, k) => k % 3 === 0))
  })

  it('is the file, when files are kept apart', async () => {
    const sources = ['x', 'y', 'z'].map((name) => sourceOf(['time,upstream', ...tied], name))
    const trace = await importAll(sources, { nodes: true })
    expect(nodeNames(trace.summary)).toEqual(['x', 'y', 'z'])
    expect(nodesOf(trace)).toEqual({ column: trace.columns.nodes, count: 3 })
  })

  it('is left out, with a warning, if its column has a new value on every row', async () => {
    const rows = Array.from({ length: 5000 }, (_, k) => `${1.7e9 + k},r${k}`)
    const { summary } = await importContent(['time,id', ...rows], { columns: { node: 'id' } })
    expect(summary).toMatchObject({ upstreams: [], warnings: [expect.stringContaining('over 4,096 different')] })
  })
})

describe('a load test', () => {
  const samples = [
    { at: 0, users: 1, thread: 7 },
    { at: 1000, users: 2, thread: 3 },
    { at: 2000, users: 4, thread: 7 },
  ].map((sample) => ({ ...sample, at: start + sample.at }))
  const point = (metric, at, value, rest = {}) =>
    JSON.stringify({ metric, type: 'Point', data: { time: iso(at), value, ...rest } })
  const tags = { method: 'GET', name: 'Log in', url: 'http://x/login' }

  it.each([
    [
      'jmeter',
      'timeStamp,elapsed,label,responseCode,threadName,allThreads,URL',
      (s) => [`${s.at},900,Log in,200,Group 1-${s.thread},${s.users},http://x/login`],
    ],
    [
      'jmeter',
      '<testResults>',
      (s) => [`<httpSample t="900" ts="${s.at}" lb="Log in" tn="G 1-${s.thread}" na="${s.users}"/>`],
    ],
    [
      'k6',
      '',
      (s) => [
        point('vus', s.at + 100, s.users),
        point('http_req_duration', s.at + 900, 900, { tags, metadata: { vu: `${s.thread}` } }),
      ],
    ],
    [
      'k6',
      'metric_name,timestamp,metric_value,method,name,url,metadata',
      (s) => [
        `vus,${s.at + 100},${s.users},,,,`,
        `http_req_duration,${s.at + 900},900,GET,Log in,http://x/login,iter=0&vu=${s.thread}`,
      ],
    ],
  ])('by %s has its users and the names of its steps (%#)', async (loadGenerator, header, write) => {
    const { summary, columns, endpointNames } = await importContent([header, ...samples.flatMap(write)])
    expect(summary).toMatchObject({ loadGenerator, records: 3, users: { max: 4, distinct: 2 } })
    expect([[...columns.users!], [...columns.userIds!]]).toEqual([
      [1, 2, 4],
      [0, 1, 0],
    ])
    expect(endpointNames).toEqual([loadGenerator === 'k6' ? 'GET Log in' : 'Log in'])
  })
})

describe('the clocks', () => {
  it.each([
    [[2, 5], 1],
    [[0.25, 0.023], 1e-3],
    [[0.000054, 12], 1e-6],
  ])('durations of %j have a tick of %d', async (durations, durationTick) => {
    const { summary } = await importContent(json(...durations.map((duration_s) => ({ duration_s }))))
    expect(summary).toMatchObject({ durationTick, stamp: 'start', loadGenerator: null })
  })

  it("takes nginx's $msec for the end, and keeps the arrival to the millisecond", async () => {
    const lines = requests.map((r) => JSON.stringify({ msec: r.end / 1000, request_time: r.duration / 1000 }))
    const { summary, columns } = await importContent(lines)
    expect(summary).toMatchObject({ stamp: 'end', durationTick: 1e-3, clock: { tick: 1e-3, spread: null } })
    requests.forEach((r, k) => expect(columns.times[k]).toBeCloseTo((r.start - requests[0].start) / 1000, 6))
  })
})

describe.skipIf(!dataFolder)('a recorded k6 test', () => {
  it('never has more requests in flight than users', async () => {
    const { summary, columns } = await importFiles([dataFile('load-tests/k6-pool-96-users.jsonl.gz')])
    expect(summary).toMatchObject({ stamp: 'end', users: { max: 96 } })
    let ends: number[] = []
    let max = 0
    columns.times.forEach((time, k) => {
      ends = [...ends.filter((end) => end > time), time + columns.durations![k]]
      max = Math.max(max, ends.length)
    })
    expect(max).toSatisfy((inFlight) => inFlight > 48 && inFlight <= 96)
  })
})
