import { describe, expect, it } from 'vitest'
import { importAll, importContent, sourceOf } from '../../support/traces'
import { har, iso, jaeger, otlp, requests } from './record-logs'

const json = JSON.stringify
const runTime = requests.reduce((sum, { run }) => sum + run, 0) / 1000

describe('distributed traces', () => {
  it('say which service was taken, and list the others without naming a host', async () => {
    const { summary, upstreamNames, endpointNames } = await importContent(json(otlp(requests)))
    expect(summary.warnings).toEqual([
      expect.stringMatching(/service "front".*--span-service: "stock" \(96\), number 3 \(1\)/),
    ])
    expect([endpointNames, upstreamNames]).toEqual([['GET /zqxpath/{id}'], ['zqxhost']])
  })

  it.each(['stock', '2'])('give the service %s when asked', async (spanService) => {
    const { summary } = await importContent(json(otlp(requests)), { spanService })
    expect(summary.records).toBe(96)
    expect(summary.totalDuration).toBeCloseTo(2 * (runTime - 48 * 0.005), 6)
  })

  it('refuse a service that they do not have', async () => {
    await expect(importContent(json(otlp(requests)), { spanService: 'cart' })).rejects.toThrow(/choose one of "front"/)
  })

  it('keep to one service over several files', async () => {
    const stockOnly = { resourceSpans: otlp(requests).resourceSpans.slice(0, 1) }
    const { summary } = await importAll([sourceOf(json(otlp(requests)), 'a'), sourceOf(json(stockOnly), 'b')])
    expect(summary.records).toBe(48)
  })

  it("count the traces that Jaeger's sampler dropped", async () => {
    const { summary } = await importContent(json(jaeger({ 'sampler.type': 'probabilistic', 'sampler.param': 0.25 })))
    expect(summary).toMatchObject({ records: 192, sampled: { logged: 48 } })
  })
})

describe('a document', () => {
  it('may be one line of any length, with whole responses in it', async () => {
    const { summary } = await importContent(json(har('é"\u0001]}'.repeat(120_000))))
    expect(summary).toMatchObject({ records: 48, skipped: 0, totalBytes: 4800 })
  })

  it('gives the records before the place where it breaks off, and counts the broken one', async () => {
    const { summary } = await importContent(json(har('')).slice(0, -40))
    expect(summary).toMatchObject({ records: 47, skipped: 1 })
  })

  const records = requests.map(({ start, run }) => ({ time: iso(start), duration_ms: run }))

  it('may be a batch of records on each line', async () => {
    const { summary } = await importContent([
      json({ records: records.slice(0, 1) }),
      json({ records: records.slice(1) }),
    ])
    expect(summary.totalDuration).toBeCloseTo(runTime, 6)
  })

  it('is not seen in records that have arrays of their own', async () => {
    const { summary } = await importContent(records.map((record) => json({ ...record, events: records.slice(0, 3) })))
    expect(summary.totalDuration).toBeCloseTo(runTime, 6)
  })

  it("is refused if it is vLLM's result without the requests", async () => {
    await expect(importContent(json({ num_prompts: 5, total_output_tokens: 9 }))).rejects.toThrow(/--save-detailed/)
  })
})
