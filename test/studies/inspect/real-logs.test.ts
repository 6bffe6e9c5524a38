/** The overview against counts made here, by a plain reader for each format. */
import { readdirSync, readFileSync } from 'node:fs'
import { gunzipSync } from 'node:zlib'
import { describe, expect, it } from 'vitest'
import { breakdownOf } from '@shared/overview'
import { dataFile, dataFolder } from '../../support/environment'
import { importFiles } from '../../support/traces'

/** Each reader turns a line into [status, duration in seconds], or into nothing for a line that is no request. */
const byPattern = (pattern, unit?) => (line) => {
  const { status, duration } = pattern.exec(line)?.groups ?? {}
  return status && [Number(status), unit && duration * unit]
}
const byJson = (read) => (line) => line.startsWith('{') && read(JSON.parse(line))
const common = byPattern(/\] ".*?" (?<status>\d{3}) (\d+|-)/)
const loadBalancer = (line) => {
  const [, a, b, c, status] = / (\S+) (\S+) (\S+) (\d{3}) \S+ \d+ \d+ "/.exec(line) ?? []
  return status && [Number(status), a < 0 ? undefined : Number(a) + Number(b) + Number(c)]
}
const w3c = (unit) => (line, lines) => {
  if (line.startsWith('#')) return null
  const names = lines
    .find((each) => each.startsWith('#Fields'))
    .split(' ')
    .slice(1)
  const field = (name) => Number(line.split(/\s/)[names.indexOf(name)])
  return [field('sc-status'), field('time-taken') * unit]
}
const jmeter = (line) => {
  const [, elapsed, code] = /^\d{13},(\d+),(?:"[^"]*"|[^,]*),([^,]*),/.exec(line) ?? []
  return elapsed && [Number(code) || 0, elapsed / 1000]
}
const k6 = byJson(
  ({ metric, type, data }) =>
    metric === 'http_req_duration' && type === 'Point' && [Number(data.tags.status), data.value / 1000],
)

const readers = [
  [/^servers\//, byJson((row) => [row.status, row.request_time])],
  [/k6.*jsonl/, k6],
  [/k6\.csv/, byPattern(/^http_req_duration,\d+,(?<duration>[\d.]+),(?:[^,]*,){10}(?<status>\d+)/, 1e-3)],
  [/jmeter/, jmeter],
  [/aws-[ae]lb/, loadBalancer],
  [/cloudfront/, w3c(1)],
  [/iis/, w3c(1e-3)],
  [/envoy/, byPattern(/" (?<status>\d+) \S+ \d+ \d+ (?<duration>\d+) /, 1e-3)],
  [/haproxy/, byPattern(/\/(?<duration>\d+) (?<status>\d{3}) /, 1e-3)],
  [/caddy/, (line) => byJson((row) => [row.status, row.duration])(line.slice(Math.max(0, line.indexOf('{'))))],
  [/traefik/, byJson((row) => [row.DownstreamStatus, row.Duration / 1e9])],
  [/request-time/, byPattern(/" (?<status>\d{3}) .* (?<duration>[\d.]+)$/, 1)],
  [/apache|nginx|nasa|wordpress/, common],
  [/worldcup/, byPattern(/^\d+,[^,]+,[\d:]+,.*,(?<status>\d{3}),(\d+|-)$/)],
] as const

function countOf(name) {
  const read = readers.find(([pattern]) => pattern.test(name))?.[1]
  if (!read) return null
  const bytes = readFileSync(dataFile(name))
  const lines = (name.endsWith('.gz') ? gunzipSync(bytes) : bytes).toString().split(/\r?\n/).filter(Boolean)
  return lines.map((line) => read(line, lines)).filter(Boolean)
}

function latencyOf(rows) {
  const sorted = Float64Array.from(rows.flatMap(([, duration]) => duration ?? [])).sort()
  const at = (percent) => sorted[Math.ceil((percent * sorted.length) / 100) - 1]
  const meanResponse = sorted.reduce((a, b) => a + b, 0) / sorted.length
  return sorted.length > 0 ? { meanResponse, p50: at(50), p95: at(95), p99: at(99) } : null
}

/** A duration is kept to seven digits. */
function expectLatency(found, wanted) {
  for (const [key, value] of Object.entries<number>(wanted))
    expect(Math.abs(found[key] - value), key).toBeLessThanOrEqual(1e-6 * value)
}

const logs = (dataFolder ? ['logs', 'formats', 'servers', 'load-tests'] : []).flatMap((folder) =>
  readdirSync(dataFile(folder))
    .filter((name) => !/facts|NOTICE/.test(name))
    .map((name) => `${folder}/${name}`),
)

describe.skipIf(!dataFolder)('the overview of real logs', () => {
  it.each(logs)('matches an independent count of %s', async (name) => {
    const { summary } = await importFiles([dataFile(name)])
    const facts = JSON.parse(readFileSync(dataFile('facts.json'), 'utf8'))[name]
    const rows = countOf(name)
    const { requests, errorShare, statusClasses, endpoints } = breakdownOf(summary)
    expect(requests).toBe(facts?.records ?? rows.length)
    if (summary.overview.overTime) expect(summary.overview.overTime.requests.reduce((a, b) => a + b)).toBe(requests)
    if (endpoints.length > 0) expect(endpoints.reduce((total, each) => total + each.requests, 0)).toBe(requests)
    // Packet captures and token counts have neither statuses nor durations.
    if (!rows) return expect([summary.measured, errorShare]).toEqual([null, null])

    expect(rows.length).toBe(requests)
    expect(errorShare).toBe(rows.filter(([status]) => status >= 500 || status === 0).length / requests)
    for (const group of statusClasses) {
      const own = rows.filter(([status]) => Math.floor(status / 100) === (parseInt(group.name) || 0))
      expect(group.requests).toBe(own.length)
      expectLatency(group, latencyOf(own) ?? {})
    }
    const latency = latencyOf(rows)
    if (latency) expectLatency(summary.measured, latency)
    else expect([summary.measured, summary.reasons.measured]).toEqual([null, 'The file has no durations.'])

    const { slowPeriods = [] } = summary.measured ?? {}
    if (name === 'servers/no-queue-x1.jsonl.gz') {
      expect(slowPeriods).toMatchObject([{ cause: 'work' }])
      expect(Math.abs(slowPeriods[0].start - 70) + Math.abs(slowPeriods[0].end - 95)).toBeLessThan(2)
    }
    // These servers kept their speed and their mix throughout.
    if (/^servers\/(?!no-queue|noisy)/.test(name))
      expect(slowPeriods.filter(({ cause }) => cause !== 'traffic')).toEqual([])
    if (/gunicorn-pool-x1\.j|load-tests/.test(name)) expect(slowPeriods).toEqual([])
  })
})
