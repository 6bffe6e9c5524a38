/** From a file to a workload: gaps, counts, nodes, classes, windows and service times. */
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { describe, expect, it, onTestFinished } from 'vitest'
import { Random } from '@main/engine/simulation/random'
import { workloadWithColumns } from '@main/engine/workload/workload'
import { parseRule } from '@shared/request-rules'
import { parseService } from '@shared/service-text'
import { workloadSelectionSchema } from '@shared/workload'
import { caudal, caudalJson } from '../support/cli'
import { scratchFolder } from '../support/environment'
import { listOf } from '../support/models'
import { importAll, importContent, importFiles, sourceOf } from '../support/traces'
import { testWorkbench } from '../support/workbench'
import { apacheTime, iso, requests, writtenLogs } from './written-logs'

const workloadOf = (trace, selection = {}) =>
  workloadWithColumns(trace, workloadSelectionSchema.parse(selection)).workload
const logNamed = (wanted) => writtenLogs.find(({ name }) => name === wanted)!.content

describe('bare numbers', () => {
  const random = new Random(3)
  const gaps = listOf(500, (k) => (k % 50 === 0 ? 0 : random.exponential()))

  it('come back as exactly the gaps that were written', async () => {
    const trace = await importContent(['gap', ...gaps])
    expect(trace.summary).toMatchObject({ format: 'gaps', records: 500, skipped: 0 })
    expect([...workloadOf(trace).gaps]).toEqual(gaps)
    expect((await importContent(gaps.map((gap) => String(gap).replace('.', ',')))).columns).toEqual(trace.columns)
  })

  it('are timestamps when they plainly climb, unless told otherwise', async () => {
    const stamps = listOf(100, (k) => (k === 50 ? 48.5 : k + 0.25))
    expect((await importContent(stamps)).summary).toMatchObject({ format: 'timestamps', span: 99, outOfOrder: 1 })
    expect((await importContent(stamps, { numbers: 'gaps' })).summary.format).toBe('gaps')
    expect((await importContent(listOf(100, () => 2))).summary).toMatchObject({ format: 'gaps', span: 200 })
  })
})

describe('counts for each interval', () => {
  const counts = listOf(30, (k) => (k < 2 ? 0 : (k * 7) % 12))

  it.each([
    [['minute,requests', ...counts.map((count, k) => `${iso(1.7e12 + 60_000 * k)},${count}`)], {}],
    [counts.map((count, k) => `${1.7e9 + 60 * k},${count}`), {}],
    [['minute,hits', ...counts.map((count, k) => `${iso(1.7e12 + 60_000 * k).slice(0, 19)},${count}`)], {}],
    [counts.map((count, k) => `${iso(1.7e12 + 60_000 * k).slice(0, 19)},${count}`), {}],
    [counts, { interval: 60 }],
  ])('become arrivals that give the same counts again (%#)', async (content, settings) => {
    const trace = await importContent(content, settings)
    for (const [window, first, last] of [
      ['all', 0, 30],
      [{ start: 290, end: 1210 }, 5, 20],
    ]) {
      const { gaps, info } = workloadOf(trace, { window })
      const again = new Array(last - first).fill(0)
      let time = info.firstArrival
      for (const gap of [0, ...gaps]) again[Math.floor((time += gap) / 60)]++
      expect(again).toEqual(counts.slice(first, last))
      expect(info.countInterval).toBe(60)
    }
  })
})

describe('several files', () => {
  const log = (size) =>
    listOf(2000, (k) => `h - - [${apacheTime(1.7e12 + 1000 * Math.floor(k / 10))}] "GET /" 200 ${size}`)
  const sources = [sourceOf(log(1), 'a.log'), sourceOf(gzipSync(log(2).join('\n')), 'b.log.gz')]

  it('merge in order of time, whatever order they are named in', async () => {
    const lines = logNamed('ELB').trim().split('\n')
    const merged = await importAll([sourceOf(lines.slice(20)), sourceOf(lines.slice(0, 20))])
    expect([...merged.columns.sizes!]).toEqual(requests.map(({ size }) => size))
    expect(merged.summary).toMatchObject({ outOfOrder: 0, nodes: [] })
  })

  it('stay apart as nodes, and neither leads within a tick', async () => {
    const trace = await importAll(sources, { nodes: true })
    const { service, info } = workloadOf(trace, { node: 1, service: parseService('1*size') })
    expect(info).toMatchObject({ nodes: ['a.log', 'b.log.gz'], requests: 2000 })
    expect(new Set(service)).toEqual(new Set([2]))
    const changes = trace.columns.nodes!.filter((node, k, nodes) => node !== nodes[k - 1]).length
    expect(changes).toBeGreaterThan(1800)
    expect(() => workloadOf(trace, { node: 2 })).toThrow(/only 2 nodes/)
  })

  it('are refused when they have no common clock', () =>
    expect(importAll([sources[0], sourceOf('0.5\n0.1\n', 'gaps')])).rejects.toThrow(/no common clock/))
})

describe('filters and classes', () => {
  it('label each request by the first rule that it meets', async () => {
    const classes = [
      { name: 'writes', rule: parseRule('method=post path=/api/*') },
      { name: 'large', rule: parseRule('size>30k') },
    ]
    const { classes: labels, info } = workloadOf(
      await importContent(logNamed('combined'), { classes, classBy: 'status' }),
    )
    const expected = requests.map((r) =>
      r.method === 'POST' ? 'writes' : r.size > 30_000 ? 'large' : `${r.status}`[0] + 'xx',
    )
    expect([...labels!].map((index) => info.classNames[index])).toEqual(expected.slice(1))
  })

  it('refuse a rule that the file cannot answer, and one that leaves nothing', async () => {
    await expect(importContent(logNamed('pcap'), { only: [{ path: '/' }] })).rejects.toThrow(/has no path/)
    await expect(importContent(logNamed('common'), { except: [{ path: '*' }] })).rejects.toThrow(/none of the 40/)
  })

  it("count JMeter's transactions as asked", async () => {
    const content = `${logNamed('JMeter')}${requests[0].start},9,all,200,"Number of samples in transaction : 2, number of failing samples : 0",G,,true,,1,1`
    const records = async (transactions) => (await importContent(content, { transactions })).summary.records
    expect(await Promise.all([undefined, 'drop', 'only'].map(records))).toEqual([41, 40, 1])
  })
})

describe('service times', () => {
  const rows = listOf(300, (k) => ({ input: (k * 37) % 101, output: (k * k) % 53 }))
  const trace = importContent([
    'time,input_tokens,output_tokens,duration_ms',
    ...rows.map(
      ({ input, output }, k) => `${iso(1.7e12 + 700 * k)},${input},${output},${20 + 0.5 * input + 8 * output}`,
    ),
  ])
  const exact = rows.slice(1).map(({ input, output }) => expect.closeTo(0.02 + 5e-4 * input + 8e-3 * output, 6))

  it.each(['20ms + 500us*input_tokens + 8ms*output_tokens', 'regressed:input_tokens,output_tokens', 'duration'])(
    'come from %s',
    async (text) => {
      const { service, info } = workloadOf(await trace, { service: parseService(text) })
      expect([...service]).toEqual(exact)
      expect(info.warnings.some((warning) => warning.includes('already includes waiting'))).toBe(!text.includes('*'))
    },
  )

  it('come from a distribution', async () => {
    const { service, info } = workloadOf(await trace, { service: parseService('constant:30ms') })
    expect(new Set(service)).toEqual(new Set([0.03]))
    expect(info.service).toMatchObject({ scv: 0, scaleKnown: true })
  })

  it('are refused from a column that is not there', async () => {
    const imported = await trace
    expect(() => workloadOf(imported, { service: { kind: 'linear', base: 0, perByte: 1 } })).toThrow(
      /no sizes.*input_tokens/,
    )
  })
})

it('gives the same workload from the part of a saved trace that a window needs as from all of it', async () => {
  const [path, random] = [join(scratchFolder(onTestFinished), 'gaps'), new Random(9)]
  writeFileSync(path, listOf(300_000, () => random.exponential().toFixed(6)).join('\n'))
  const workbench = testWorkbench(onTestFinished)
  const { id } = await workbench.run({ kind: 'trace', settings: { files: [path] } })
  const trace = await importFiles([path])
  for (const window of [
    { start: 0, end: 500 },
    { start: 120_000, end: 270_000 },
    { start: 290_000, end: 1e9 },
  ]) {
    const { result } = await workbench.run({ kind: 'profile', settings: { workload: { traceId: id, window } } })
    expect(result.workload).toEqual(workloadOf(trace, { window }).info)
  }
})

describe('caudal inspect', () => {
  it('reads gzip from standard input, with filters', async () => {
    const summary = await caudalJson(['inspect', '-', '--except', 'status=404'], {
      input: gzipSync(logNamed('HAProxy')),
    })
    expect(summary).toMatchObject({ format: 'haproxy', records: 36, filtered: 4 })
  })

  it('describes a single record, with the reason for what it lacks', async () => {
    const summary = await caudalJson(['inspect', '-'], { input: logNamed('common').split('\n')[0] })
    expect(summary).toMatchObject({ records: 1, span: 0, rate: null, reasons: { rate: 'There is only one record.' } })
  })

  it('gives in JSON the moment that timestamps mark, and every warning of the text', async () => {
    // Too few requests for a steady period, with a hole among them.
    const input = listOf(120, (k) => 1.7e9 + 0.5 * k + (k < 60 ? 0 : 40)).join('\n')
    const [summary, { stdout }] = await Promise.all([
      caudalJson(['inspect', '-'], { input }),
      caudal(['inspect', '-'], { input }),
    ])
    expect(summary).toMatchObject({ stamp: 'start', warnings: expect.arrayContaining([expect.stringMatching(/hole/)]) })
    expect(summary.warnings).toHaveLength(stdout.match(/Warning: /g)!.length)
  })

  it('characterises a window, and says what is wrong with a bad one', async () => {
    const path = join(scratchFolder(onTestFinished), 'stamps')
    writeFileSync(path, listOf(1000, (k) => k + 0.5).join('\n'))
    const { workload } = await caudalJson(['inspect', path, '--window', '1min..5min'])
    expect(workload).toMatchObject({ requests: 241, rate: 1, window: { start: 60, end: 300 } })
    expect(await caudal(['inspect', path, '--window', '1h..2h'])).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/after the trace ends/),
    })
  })
})
