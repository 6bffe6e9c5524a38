import { describe, expect, it } from 'vitest'
import { marks } from '../privacy/marked-logs'
import { importContent } from '../support/traces'
import { producerLogs } from './producer-logs'
import { iso, requests } from './written-logs'

const total = (field) => requests.reduce((sum, request) => sum + request[field], 0)
const contentOf = (own) => producerLogs.find(({ name }) => name === own)!.content

describe.each(producerLogs)('$name', ({ format, stamp, has, lacks, content }) => {
  it('gives the requests that were written, with no flags and no doubt', async () => {
    const { summary, columns } = await importContent(content)
    expect(summary).toMatchObject({ format, stamp, records: 40, skipped: 0 })
    expect(summary.totalBytes).toBe(has.includes('S') ? total('size') : null)
    expect(summary.totalDuration).toEqual(lacks ? null : expect.closeTo(total('duration') / 1000, 4))
    const slack = summary.clock!.tick + 1e-3
    requests.forEach(({ start }, k) =>
      expect(Math.abs(columns.times[k] - (start - requests[0].start) / 1000)).toBeLessThan(slack),
    )
    if (summary.start) expect(Math.abs(Date.parse(summary.start) - requests[0].start)).toBeLessThan(1000 * slack)
    if (has.includes('T')) expect([...columns.statuses!]).toEqual(requests.map(({ status }) => status))
    expect(summary.endpoints!.length > 1).toBe(has.includes('E'))
    expect(summary.upstreams!.length).toBe(has.includes('N') ? 2 : 0)
    expect(summary.interpretation!.confidence).not.toBe('doubtful')
  })

  it('leaves no address, user or path in the summary, even of a damaged line', async () => {
    const lines = content.split('\n')
    const damaged = [
      ...lines.slice(0, 20),
      'error for 203.0.113.9 at /zqxpath',
      lines[20].slice(0, 70),
      ...lines.slice(21),
    ]
    const { summary } = await importContent(damaged)
    expect(summary.records).toBeGreaterThan(37)
    expect(JSON.stringify(summary)).not.toMatch(marks)
  })
})

describe('a wrapper', () => {
  const line = (second) => `192.0.2.7 - - [14/Mar/2024:10:00:0${second} +0000] "GET / HTTP/1.1" 200 10`

  it("counts the copies that rsyslog left out, and knows nginx's lines by their tag", async () => {
    const prefix = 'Mar 14 10:00:00 web nginx: '
    const { summary } = await importContent([
      prefix + line(0),
      `${prefix}message repeated 4 times: [ ${line(0)}]`,
      prefix + line(3),
    ])
    expect(summary).toMatchObject({ records: 6, totalBytes: 60, stamp: 'end' })
  })

  it("joins the pieces of a line that is longer than Docker's buffer", async () => {
    const long = `${line(1)} "-" "${'x'.repeat(20_000)}" 0.250\n`
    const logs = [`${line(0)} "-" "-" 0.500\n`, long.slice(0, 16_384), long.slice(16_384)]
    const { summary } = await importContent(
      logs.map((log) => JSON.stringify({ log, stream: 'stdout', time: iso(1.7e12) })),
    )
    expect(summary).toMatchObject({ records: 2, skipped: 0, totalDuration: 0.75 })
  })

  it('is not read as a table of its own when the lines inside are no requests', async () => {
    const logs = ['Starting', 'Loaded the settings', 'Ready to take connections now']
    const lines = logs.map((log, k) => JSON.stringify({ log: `${log}\n`, stream: 'stdout', time: iso(1.7e12 + k) }))
    await expect(importContent(lines)).rejects.toThrow(/no format/)
  })

  it("is taken off for a user's own pattern that does not fit round it", async () => {
    const pattern = String.raw`^\S+ - \S+ \[(?<time>[^\]]+)\] "[^"]*" \d+ (?<size>\d+)`
    const { summary } = await importContent(contentOf("nginx in Docker's JSON"), { pattern })
    expect(summary).toMatchObject({ format: 'pattern', records: 40, totalBytes: total('size') })
  })
})

it("reads a producer's table as a spreadsheet saves it", async () => {
  const rows = ['1710460000000000;200;100;17.000', '1710460001000000;200;100;250.000']
  const { summary } = await importContent(['Time Micros;Sc Status;Sc Bytes;Time Taken Micros', ...rows])
  expect(summary).toMatchObject({ format: 'cloud-storage', totalDuration: expect.closeTo(0.267, 9) })
})

it('keeps the numbers of the columns in text that is given as a table', async () => {
  const { summary } = await importContent(contentOf('Squid'), {
    columns: { duration: '2', size: '5' },
    durationUnit: 'ms',
  })
  expect(summary).toMatchObject({
    format: 'csv',
    totalBytes: total('size'),
    totalDuration: expect.closeTo(total('duration') / 1000),
  })
})

describe('a request that timed out', () => {
  const fields = (times, status) =>
    `lb 192.0.2.7:1 192.0.2.8:80 ${times} ${status} - 9 9 "GET http://a/ HTTP/1.1" "-" - -`
  const [quick, slow] = [fields('0.000 0.250 0.000', 200), fields('0.000 -1 -1', 504)]

  it('lasts from its creation in an Application Load Balancer', async () => {
    const alb = (end, middle) => `h2 ${iso(1.7e12 + end)} ${middle} arn "Root=1" "-" "-" 0 ${iso(1.7e12)} "forward"`
    expect((await importContent([alb(250, quick), alb(60_500, slow)])).summary.totalDuration).toBeCloseTo(60.75, 6)
  })

  it('gets a warning in a classic one', async () => {
    const { summary } = await importContent([`${iso(1.7e12)} ${quick}`, `${iso(1.7e12 + 5)} ${slow}`])
    expect(summary.warnings).toContainEqual(expect.stringMatching(/timed out.*the slowest/))
  })
})
