import { runInNewContext } from 'node:vm'
import { mean, sumSimple } from 'simple-statistics'
import { afterAll, describe, expect, it } from 'vitest'
import { drawCounts, poissonSteps } from '@main/export/schedule'
import { scratchFolder } from '../support/environment'
import { expectClose } from '../support/expect'
import { awkwardName, bursty, burstyRate, exported, modelItem } from '../support/model-files'

const folder = scratchFolder(afterAll)
const model = await modelItem(folder, { ...bursty, name: awkwardName })
const linesOf = (format, options) => exported(format, model, options).text.trim().split('\n')
const countsOf = (options) => drawCounts({ model, report() {}, ...options }, 1).counts

describe('a synthetic trace', () => {
  it("has the model's rate and service times", () => {
    const [head, ...lines] = linesOf('trace', { requests: 300_000 })
    const rows = lines.map((line) => line.split(',').map(Number))
    const service = rows.map(([, duration]) => duration)
    expect(head).toBe('time_seconds,duration_seconds')
    expect(rows).toHaveLength(300_000)
    // The rate's standard error over this many requests is 1.9%.
    expectClose(rows.length / rows.at(-1)![0], burstyRate, 0.06)
    expectClose(mean(service), 0.01, 0.005)
    expectClose(mean(service.map((time) => (time - 0.01) ** 2)), 0.004 ** 2 + 0.006 ** 2, 0.02)
  })

  it('is fixed by its seed, and has the same arrivals in both forms', () => {
    const options = { requests: 50, seed: 4 }
    expect(linesOf('trace', options)).toEqual(linesOf('trace', options))
    expect(linesOf('trace', { ...options, seed: 5 })).not.toEqual(linesOf('trace', options))
    expect(sumSimple(linesOf('gaps', options).map(Number))).toBe(parseFloat(linesOf('trace', options).at(-1)!))
  })

  it('is refused when the model would take hours to draw from', async () => {
    const D0 = [
      [-1e9 - 1, 1e9],
      [1e9, -1e9 - 80],
    ]
    const D1 = [
      [1, 0],
      [0, 80],
    ]
    const restless = await modelItem(folder, { arrival: { kind: 'map', D0, D1 } })
    expect(() => exported('gaps', restless)).toThrow(/would take too long/)
  })
})

describe('a load schedule', () => {
  const options = { duration: 120, step: 0.1, seed: 3 }

  it("has the model's index of dispersion", () => {
    const counts = countsOf({ duration: 20_000, step: 1 })
    const dispersion = mean(counts.map((count) => (count - mean(counts)) ** 2)) / mean(counts)
    // The two-state MMPP over one second (Heffes and Lucantoni 1986), with switching rates that sum to 0.6.
    const rateVariance = (5 / 6) * (1 / 6) * 70 ** 2
    expectClose(dispersion, 1 + ((2 * rateVariance) / burstyRate / 0.6) * (1 - (1 - Math.exp(-0.6)) / 0.6), 0.05)
    expectClose(mean(counts), burstyRate, 0.05)
  })

  it('makes k6 start the drawn number of requests in every slot', () => {
    const script = exported('k6', model, options)
      .text.replace(/^import .*/m, '')
      .replace('export const options', 'globalThis.options')
      .replace('export default', 'globalThis.iteration =')
    const asked: string[] = []
    const scope = { __ENV: { URL: 'target' }, http: { get: (url) => asked.push(url) } }
    runInNewContext(`${script};iteration()`, scope)
    const { executor, timeUnit, startRate, stages } = scope.options.scenarios.caudal
    let rate = startRate
    const counts = stages.flatMap(({ duration, target }) => {
      const slots = new Array(parseInt(duration) / 100).fill((rate + target) / 2)
      rate = target
      return slots
    })
    expect([executor, timeUnit, asked]).toEqual(['ramping-arrival-rate', '100ms', ['target']])
    expect([...counts]).toEqual(countsOf(options))
  })

  it.each([0.001, 0.1, 7])('makes JMeter, which rounds down, send them all with steps of %s s', (step) => {
    const settings = { duration: step * 2000, step, seed: 3 }
    const schedule = /Group.schedule">([^<]*)/.exec(exported('jmeter', model, settings).text)![1].split('\n')
    expect(schedule.pop()).toBe('pause(30 sec)')
    const counts = schedule.flatMap((line) => {
      const match = /^(?:pause|rate\(([\d.]+)\/sec\) random_arrivals)\(([\d.]+) sec\)(?: rate\(\1\/sec\))?$/.exec(line)!
      const [rate, seconds] = [Number(match[1] ?? 0), Number(match[2])]
      const slots = Math.round(seconds / step)
      return new Array(slots).fill(Math.floor(rate * seconds) / slots)
    })
    expect(counts).toEqual(countsOf(settings))
  })

  it("gives Gatling whole seconds, and finds the model's two rates", () => {
    const { text, warnings } = exported('gatling', model, { duration: 3000, step: 1 })
    const steps = [...text.matchAll(/(?:constantUsersPerSec\(([\d.]+)\)\.during|nothingFor)\((\d+)\)/g)].map(
      ([, rate = 0, seconds]) => ({ rate: Number(rate), seconds: Number(seconds) }),
    )
    const time = (keep) => sumSimple(steps.filter(({ rate }) => keep(rate)).map(({ seconds }) => seconds))
    expect(time(() => true)).toBe(3000)
    expectClose(
      sumSimple(steps.map(({ rate, seconds }) => rate * seconds)),
      sumSimple(countsOf({ duration: 3000, step: 1 })),
      1e-5,
    )
    expect(time((rate) => Math.abs(rate - 10) < 4 || Math.abs(rate - 80) < 15)).toBeGreaterThan(0.8 * 3000)
    expect(text).toContain('public class Load extends Simulation')
    expect(warnings).toEqual([])
  })

  it("keeps a user's name in a Java comment, where \\u000a would end the line", () => {
    const decoded = exported('gatling', model).text.replace(/(?<!\\)((?:\\\\)*)\\u000a/g, '$1\n')
    const lines = decoded.split(/[\r\n]/).filter((line) => line.includes('INJECTED'))
    expect(lines).toEqual([expect.stringMatching(/^\/\/ Model: /)])
  })

  it('splits counts as well as a search of every partition does', () => {
    const counts = [3, 5, 4, 20, 25, 0, 0, 1, 9, 8, 30]
    const score = (parts) => sumSimple(parts.map(([n, slots]) => (n && n * Math.log(n / slots)) - 3))
    const partitions = Array.from({ length: 2 ** 10 }, (_, cuts) => {
      const parts: number[][] = []
      counts.forEach((count, i) => {
        if (i === 0 || (cuts >> (i - 1)) & 1) parts.push([0, 0])
        parts.at(-1)![0] += count
        parts.at(-1)![1]++
      })
      return parts
    })
    const found = poissonSteps({ slot: 1, counts }, 3).map(({ requests, milliseconds }) => [requests, milliseconds])
    expectClose(score(found), Math.max(...partitions.map(score)), 1e-12)
  })

  it.each([
    ['gatling', { step: 0.5 }, /whole seconds/],
    ['k6', { duration: 5, step: 10 }, /longer than the whole/],
    ['k6', { duration: 3600, step: 0.01 }, /360,000 steps/],
    ['jmeter', { duration: 86_400, rate: 1e6 }, /shorten it or lower the rate/],
    ['k6', { duration: 1, rate: 1e-6 }, /No request fell/],
  ])('refuses %s with %o', (format, settings, sentence) => {
    expect(() => exported(format, model, settings)).toThrow(sentence)
  })
})
