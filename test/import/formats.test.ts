import { readFileSync } from 'node:fs'
import { gzipSync } from 'node:zlib'
import { describe, expect, it } from 'vitest'
import { dataFile, dataFolder } from '../support/environment'
import { importContent, importFiles } from '../support/traces'
import { requests, writtenLogs } from './written-logs'

const total = (field) => requests.reduce((sum, request) => sum + request[field], 0)

describe.each(writtenLogs)('$name', ({ format, content, tick = 1e-3, lacks, settings }) => {
  it('gives the requests that were written, at their starts', async () => {
    const { summary, columns } = await importContent(content, settings)
    expect(summary).toMatchObject({ format, records: 40, skipped: 0, outOfOrder: 0, totalBytes: total('size') })
    expect(summary.clock!.tick).toBe(tick)
    requests.forEach(({ start }, k) => {
      const early = start - Date.parse(summary.start!) - 1000 * columns.times[k]
      expect(early).toBeGreaterThan(-1.01)
      expect(early).toBeLessThan(1000 * tick + 1)
    })
    expect(columns.sizes && [...columns.sizes]).toEqual(
      lacks === 'sizes' ? undefined : requests.map(({ size }) => size),
    )
    if (lacks === 'durations') expect(summary.totalDuration).toBeNull()
    else expect(summary.totalDuration).toBeCloseTo(total('duration') / 1000, 9)
  })

  it('reads the same in tiny chunks, and from gzip', async () => {
    const whole = await importContent(content, settings)
    expect(await importContent(content, settings, 7)).toEqual(whole)
    expect(await importContent(gzipSync(content), settings, 3)).toEqual(whole)
  })

  it.skipIf(format.startsWith('pcap'))('filters by path and status', async () => {
    const { summary } = await importContent(content, { ...settings, only: [{ path: '/img/*.png', status: '2xx' }] })
    expect(summary).toMatchObject({ records: 16, filtered: 24 })
  })
})

describe("a server's less usual settings", () => {
  const contentOf = (own) => writtenLogs.find(({ name }) => name === own)!.content

  it("warns that HAProxy's logasap cuts sizes and durations short", async () => {
    const early = contentOf('HAProxy')
    expect((await importContent(early)).summary.warnings).toEqual([expect.stringMatching(/logasap.*too small/)])
    expect((await importContent(early.replaceAll('+', ''))).summary.warnings).toEqual([])
  })

  it.each([
    ['milliseconds', 1e3],
    ['nanoseconds', 1e9],
  ])("reads Caddy's durations in %s, and says so", async (unit, factor) => {
    const seconds = contentOf('Caddy')
    const whole = seconds.replace(/(?<="duration":)[\d.]+/g, (value) => Math.round(value * factor))
    const [expected, found] = await Promise.all([importContent(seconds), importContent(whole)])
    expect(found.columns).toEqual(expected.columns)
    expect(found.summary.warnings).toEqual([expect.stringContaining(`read as ${unit}`)])
    expect(expected.summary.warnings).toEqual([])
  })

  it("treats a sample with others inside it in JMeter's XML as their total", async () => {
    const tag = (ts, by) => `<httpSample t="5" ts="171046000${ts}" lb="a" by="${by}"`
    const page = [`${tag(1000, 30)}>`, `${tag(1001, 10)}/>`, `${tag(1002, 20)}>`, '</httpSample>', '</httpSample>']
    const lines = ['<testResults version="1.2">', ...page, `${tag(3000, 7)}>`, '<cookies/>', '</httpSample>']
    const { summary } = await importContent(lines)
    expect(summary).toMatchObject({ records: 2, warnings: [expect.stringMatching(/sub-results.*2 rows/)] })
    expect([...(await importContent(lines, { transactions: 'drop' })).columns.sizes!]).toEqual([10, 20, 7])
  })

  it("reads S3's access log by a pasted format", async () => {
    const logFormat = '%u %v %t %h %u %L %H %f "%r" %>s %X %b %I %{ms}T'
    const line = (second, rest) =>
      `owner bucket [14/Mar/2024:10:00:0${second} +0000] 192.0.2.3 - ID REST.GET.OBJECT key "GET /key HTTP/1.1" ${rest} 9 "-" "An Agent"`
    const { summary } = await importContent([line(0, '200 - 100 900 250'), line(2, '404 NoSuchKey 30 - 500')], {
      logFormat,
    })
    expect(summary).toMatchObject({ records: 2, span: 2, totalBytes: 130, totalDuration: 0.75 })
  })

  it('counts the requests that Traefik passed to no server', async () => {
    const { summary } = await importContent(contentOf('Traefik text').replace(/" 404 \d+/g, '" - -'))
    expect(summary).toMatchObject({ records: 40, skipped: 0 })
    expect(summary.totalBytes).toBe(requests.reduce((sum, r) => sum + (r.status === 404 ? 0 : r.size), 0))
  })

  it('joins the parts of an Apache time: its own fraction, and its zone', async () => {
    const logFormat = '%{end:msec_frac}t %{%d/%b/%Y %T}t.%{msec_frac}t %{%z}t %b'
    const lines = ['900 27/Oct/2024 02:59:59.250 +0200 10', '700 27/Oct/2024 02:00:01.500 +0100 20']
    const { summary } = await importContent(lines, { logFormat })
    expect(summary).toMatchObject({ start: '2024-10-27T00:59:59.250Z', span: 2.25 })
  })

  it.each([
    ['%D', 3e-6],
    ['%T', 3],
    ['%{ms}T', 3e-3],
    ['%{us}T', 3e-6],
  ])("reads Apache's %s in its unit", async (directive, seconds) => {
    const { summary } = await importContent(['1710460000 1', '1710460009 2'], { logFormat: `%{sec}t ${directive}` })
    expect(summary.totalDuration).toBeCloseTo(seconds, 12)
  })
})

describe.skipIf(!dataFolder)('real files, with no flags', () => {
  const facts = dataFolder ? JSON.parse(readFileSync(dataFile('facts.json'), 'utf8')) : { none: {} }
  const near = (value) => (value === null ? null : expect.closeTo(value, 5))

  it.each(Object.keys(facts).filter((name) => !name.startsWith('_')))('%s', async (name) => {
    const fact = facts[name]
    const { summary } = await importFiles([dataFile(name)])
    expect(summary).toMatchObject({
      records: fact.records,
      skipped: fact.malformed_lines,
      outOfOrder: fact.out_of_order,
      span: near(fact.span_s ?? fact.sum_values),
      rate: near(fact.mean_rate_per_s),
      totalBytes: fact.sum_bytes,
      totalDuration: near(fact.sum_durations_s),
    })
    expect(summary.firstSkipped.map(({ line }) => line)).toEqual(fact.malformed_line_numbers ?? [])
    if (fact.scv) expect(summary.interarrival).toEqual({ mean: near(fact.mean), scv: near(fact.scv) })
    if (fact.scv) expect(summary.profile!.gapCorrelation.points[0][1]).toBeCloseTo(fact.lag1_autocorrelation, 5)
    for (const { name, total } of summary.measures) expect(total).toBe(fact.counts[`sum ${name}`])
  })
})
