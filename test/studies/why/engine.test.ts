import { describe, expect, it } from 'vitest'
import { Random } from '@main/engine/simulation/random'
import { studyWhy } from '@main/engine/studies/why/why'
import { bestPartitions } from '@main/engine/workload/partition'
import { searchSizeClasses } from '@main/engine/workload/size-classes'
import { VariabilityCurve } from '@main/engine/workload/variability'
import { presentWhy } from '@shared/studies/why/present'
import { expectClose } from '../../support/expect'
import { exponential, hyperexponential, mmpp, solve } from '../../support/queues'
import { drawnWorkload, measuredWorkload } from '../../support/workloads'

const bursty = mmpp(1, 6, 0.1, 0.3)
const rate = 0.75 * 1 + 0.25 * 6
/** The long-run index of dispersion of a two-state MMPP (Heffes and Lucantoni 1986). */
const dispersion = 1 + (2 * 0.1 * 0.3 * (6 - 1) ** 2) / (0.4 ** 3 * rate)
const covers = ({ interval: [low, high] }, value) => low <= value && value <= high
const atLoad = (answer) => answer.loads.find(({ load }) => load === answer.load)

describe('the variability terms', () => {
  it('recover the known values of a MAP', () => {
    const { gaps, service } = drawnWorkload(bursty, hyperexponential(0.9, 3, 1 / 7), 2_000_000)
    const serviceScv = 2 * (0.9 / 9 + 0.1 * 49) - 1
    const { longRun, trend } = new VariabilityCurve(gaps, service).longRun()
    expect(trend).toBe('settled')
    expectClose([longRun.arrival.value, longRun.service.value], [dispersion, serviceScv], 0.08)
    expect([
      covers(longRun.arrival, dispersion),
      covers(longRun.service, serviceScv),
      covers(longRun.cross, 0),
    ]).toEqual([true, true, true])
  })

  it('have intervals that cover about 95 times in 100', () => {
    const hits = Array.from({ length: 200 }, (_, seed) => {
      const { gaps, service } = drawnWorkload(exponential(1), exponential(2), 5000, seed)
      return covers(new VariabilityCurve(gaps, service).at(50).total, 2)
    })
    expectClose(hits.filter(Boolean).length, 190, 0, 8)
  })

  it('find the cross term of service that follows the gap', () => {
    // S = (A + B) / 2 with A and B exponential: Var S = 1/2 and Cov(A, S) = 1/2.
    const { gaps, service: other } = drawnWorkload(exponential(1), exponential(1), 400_000)
    const terms = new VariabilityCurve(
      gaps,
      gaps.map((gap, k) => (gap + other[k]) / 2),
    ).at(32)
    expectClose(
      [terms.arrival.value, terms.service.value, terms.cross.value, terms.total.value],
      [1, 0.5, 0.5, 0.5],
      0.05,
    )
  })

  it('say so when they keep rising', () => {
    const { gaps, service } = drawnWorkload(exponential(1), exponential(2), 100_000)
    expect(
      new VariabilityCurve(
        gaps.map((gap, k) => gap * (1 + k / 100_000)),
        service,
      ).longRun().trend,
    ).toBe('rising')
  })

  it("choose the batch size that is the queue's relaxation length", () => {
    const { gaps, service } = drawnWorkload(exponential(1), exponential(2), 400_000)
    expectClose(new VariabilityCurve(gaps, service).forLoad(0.9).variability.batchSize, 2 / (2 * 0.1 ** 2), 0.06)
  })
})

describe('the split of delay', () => {
  it('gives the steps between three exactly solved queues', () => {
    const service = exponential(rate / 0.5)
    const workload = drawnWorkload(bursty, service, 400_000)
    const { parts, replay, dependenceNoise } = atLoad(studyWhy({ workload, load: 0.5, seed: 1 }))
    // The shuffled gaps are a renewal stream that starts in the phase which arrivals see.
    const renewal = { kind: 'ph', alpha: [0.75 / rate, 1.5 / rate], S: bursty.D0 }
    const [poisson, shuffled, real] = [exponential(rate), renewal, bursty].map(
      (arrival) => solve({ arrival, service }).meanResponse,
    )
    const expected = {
      service: poisson / 2,
      chance: poisson / 2,
      gapVariability: shuffled - poisson,
      bursts: real - shuffled,
    }
    expectClose(parts, expected, 0.05)
    expectClose(replay, real, 0.03)
    expect(Math.abs(parts.dependence)).toBeLessThan(dependenceNoise)
  })

  it('blames service dependence when long requests come in runs', () => {
    const { gaps, service } = drawnWorkload(exponential(1), exponential(1), 100_000)
    const workload = measuredWorkload(
      gaps,
      service.map((time, k) => time * (k % 400 < 100 ? 1.5 : 0.2)),
    )
    const result = studyWhy({ workload, seed: 1 })
    const { findings, warnings } = presentWhy(result)
    expect(findings[0]).toMatch(/largest part is dependence in or on the service times/)
    expect(warnings.join()).toMatch(/order of the service times matters/)
    expect(Math.abs(atLoad(result).parts.bursts)).toBeLessThan(0.02 * atLoad(result).replay)
  })
})

describe('the search for size classes', () => {
  it('finds the boundary between two kinds of request that come at different times', () => {
    // Each kind alone is a Poisson stream, but long requests follow a pause that short ones do not.
    const random = new Random(3)
    const long = Float64Array.from({ length: 40_000 }, () => +(random.uniform() < 0.3))
    const gaps = long.map((is) => random.exponential() * (is ? 1.2 : 1))
    const service = long.map((is) => (is ? 10 : 1) + random.uniform())
    const found = searchSizeClasses({ gaps, service })
    expect(found.whole.worst).toBeGreaterThan(5)
    expect(found.removed).toBe(true)
    expect(found.boundaries).toHaveLength(1)
    expectClose(service.filter((time) => time <= found.boundaries[0]).length / 40_000, 0.7, 0.1)
  })

  it('leaves independent requests whole', () => {
    expect(searchSizeClasses(drawnWorkload(bursty, exponential(5), 20_000))).toMatchObject({
      boundaries: [],
      removed: true,
    })
  })

  it('finds what trying every split finds', () => {
    const cost = (from, to) => Math.abs(Math.sin(7 * from + 3 * to * to))
    const every = [1, 2, 3, 4, 5, 6, 7].flatMap((a, i, all) =>
      all.slice(i + 1).map((b) => cost(0, a) + cost(a, b) + cost(b, 8)),
    )
    expect(bestPartitions(8, 3, cost, (a, b) => a + b)[2].cost).toBe(Math.min(...every))
  })
})
