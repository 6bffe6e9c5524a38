import { describe, expect, it } from 'vitest'
import { Random } from '@main/engine/simulation/random'
import { replay, replayQueueTail, replayLatencies, replayInputOf, replayMeans } from '@main/engine/simulation/replay'
import { quantileSelector, sampleQuantile, sampleQuantiles } from '@main/engine/statistics/quantiles'
import { replaySweep } from '@main/engine/studies/analyze/replay-sweep'
import { expectClose } from '../../support/expect'
import { drawGaps, listOf, workloadOf } from '../../support/models'

describe('replay', () => {
  // At load 0.5 the requests arrive at 2, 3, 4 and 10, and leave at 5, 6, 8 and 11.
  const script = { gaps: Float64Array.of(1, 0.5, 0.5, 3), service: Float64Array.of(3, 1, 2, 1) }

  it("follows Lindley's recursion", () => {
    expect([...replayLatencies(script, 0.5)]).toEqual([3, 3, 4, 1])
  })

  it('has those means at any number of utilisations, and starts each play empty', () => {
    const twice = { ...script, service: Float64Array.of(...script.service, ...script.service) }
    // At 0.125 nobody waits, and at 1 the latencies are 3, 3.5, 5 and 3.
    expect(replayMeans(twice, [0.5, 0.125, 1, 1, 0.5])).toEqual([2.75, 1.75, 3.625, 3.625, 2.75])
  })

  it('weighs queue lengths by time, up to the last arrival', () => {
    expectClose(replayQueueTail(script, 0.5), [0.6, 0.3, 0.1, 0], 1e-12)
  })

  it('agrees with M/M/1 on Poisson gaps', () => {
    const poisson = replayInputOf(workloadOf(drawGaps({ kind: 'exponential', rate: 40 }, 300_000)), 1)
    expectClose(replay(poisson, [0.5])[0], { mean: 2, p50: 2 * Math.log(2), p99: 2 * Math.log(100) }, 0.02)
    expectClose(replayQueueTail(poisson, 0.5).slice(0, 4), [0.5, 0.25, 0.125, 0.0625], 0.03)
  })

  it('shows which quarter is slow, and that sorted service times do harm', () => {
    const gaps = drawGaps({ kind: 'exponential', rate: 1 }, 40_000)
    const [point] = replaySweep(
      workloadOf(
        gaps,
        gaps.map((_, k) => (k < 30_000 ? 1 : 5)),
      ),
      [0.3],
      1,
    )
    // Pollaczek-Khinchine: service times of 0.5 and of 2.5 on their own, then mixed.
    const mean = (service, square) => service + (0.3 * square) / (2 * (1 - 0.3 * service))
    expectClose(point.quarters, [mean(0.5, 0.25), mean(0.5, 0.25), mean(0.5, 0.25), mean(2.5, 6.25)], 0.12)
    expectClose(point.independentService, mean(1, 1.75), 0.02)
  })

  it('finds the quantiles that sorting finds, also among ties', () => {
    const random = new Random(3)
    for (const draw of [() => random.exponential() ** 4, () => random.below(3), () => 1]) {
      const values = new Float64Array(10_000).map(draw)
      const [sorted, quantile] = [values.toSorted(), quantileSelector(values)]
      for (const level of [0.5, 0.95, 0.99, 0.999]) {
        const rank = Math.round(level * values.length)
        expect(quantile(level)).toBeGreaterThanOrEqual(sorted[rank - 1])
        expect(quantile(level)).toBeLessThanOrEqual(sorted[rank])
      }
    }
  })

  it('finds them in a long sample too, whatever its order', () => {
    const random = new Random(4)
    const shapes = [() => random.exponential() ** 4, (_, k) => -k, (_, k) => k % 8192, () => random.below(3), () => 1]
    for (const shape of shapes) {
      const values = new Float64Array(200_000).map(shape)
      const sorted = values.toSorted()
      const levels = [0.5, 0.95, 0.99, 0.999]
      const expected = levels.map((level) => sorted[Math.round(level * values.length) - 1])
      expect(Object.values(sampleQuantiles(values.slice()))).toEqual(expected)
      expect(levels.map((level) => sampleQuantile(values, level))).toEqual(expected)
    }
  })

  it('gives each request one exponential service time from every slice of the distribution', () => {
    const { gaps, service } = replayInputOf(workloadOf(new Float64Array(60_000).fill(1)), 1)
    expect(service.length).toBe(10 * gaps.length)
    for (const k of [0, 1, 59_999]) {
      const levels = listOf(10, (play) => Math.exp(-service[play * gaps.length + k])).sort()
      levels.forEach((level, slice) => expect(Math.abs(level - (slice + 0.5) / 10)).toBeLessThan(0.051))
    }
  })
})
