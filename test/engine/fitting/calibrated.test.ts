import { describe, expect, it } from 'vitest'
import { carryOverError } from '@main/engine/fitting/calibrated/carry-over'
import { correctedTargets } from '@main/engine/fitting/calibrated/correction'
import { episodesOf } from '@main/engine/fitting/calibrated/episodes'
import { levenbergMarquardt } from '@main/engine/fitting/calibrated/least-squares'
import { fitService } from '@main/engine/fitting/service'
import { toMap, toPh } from '@main/engine/models/convert'
import { exponential } from '@main/engine/models/ph'
import { responseAtLoad } from '@main/engine/queues/model-curves'
import { Random } from '@main/engine/simulation/random'
import { reportLoads, tuningLoads } from '@shared/accuracy'
import { expectClose } from '../../support/expect'
import { drawGaps, expectValidFit, fit, listOf, total, workloadOf } from '../../support/models'
import { mmpp } from '../../support/queues'

const service = drawGaps({ kind: 'exponential', rate: 1 }, 4_000_000, 77)

/** Lindley's recursion, 200 times over, and a histogram: no code of the engine's replay. */
function plainReplay(gaps, load) {
  const [gapScale, tenths] = [gaps.length / total(gaps) / load, new Uint32Array(100_000)]
  let [response, sum, p99, passed] = [0, 0, 0, 0]
  for (let k = 0; k < service.length; k++) {
    const wait = k % gaps.length === 0 ? 0 : Math.max(0, response - gaps[k % gaps.length] * gapScale)
    sum += response = wait + service[k]
    tenths[Math.min(tenths.length - 1, Math.floor(10 * response))]++
  }
  while (passed < 0.99 * service.length) passed += tenths[p99++]
  return { mean: sum / service.length, p99: p99 / 10 }
}

/** The same with the requests' own service times, once. */
function ownReplay(gaps, work, load) {
  const [meanGap, meanWork] = [gaps, work].map((values) => total(values) / values.length)
  let response = 0
  const responses = work.map((own, k) => (response = Math.max(0, response - gaps[k] / meanGap / load) + own / meanWork))
  return { mean: total(responses) / work.length, p99: responses.sort()[Math.floor(0.99 * work.length)] }
}

/** None of these is a Markovian arrival process. */
const traffic = {
  'sessions of Pareto length': (random) => {
    const times = []
    for (let clock = 0; times.length < 20_000; clock += random.exponential()) {
      const requests = Math.min(500, Math.floor(random.uniform() ** (-1 / 1.4)))
      for (let k = 0, time = clock; k < requests; k++) times.push((time += 0.1 * random.exponential()))
    }
    times.sort((a, b) => a - b)
    return times.slice(1).map((time, k) => time - times[k])
  },
  'a slow swell with one spike': (random) =>
    listOf(20_000, (k) => random.exponential() / (k > 9000 && k < 9400 ? 6 : 1 + 0.3 * Math.sin(k / 1500))),
}

describe('the calibrated model', () => {
  it('is tuned at no utilisation at which its error is quoted', () => {
    for (const load of reportLoads)
      expect(Math.min(...tuningLoads.map((tuned) => Math.abs(tuned - load)))).toBeGreaterThan(0.004)
  })

  it.each(Object.keys(traffic))('is within 10% of the mean and 20% of p99 on %s', (name) => {
    const workload = workloadOf(Float64Array.from(traffic[name](new Random(3))))
    const result = fit(workload, 'Calibrated')
    expectValidFit(result, workload)
    const replays = reportLoads.map((load) => plainReplay(workload.gaps, load)).filter(({ mean }) => mean <= 100)
    expect(replays.length).toBeGreaterThan(8)
    replays.forEach((replay, i) => {
      const model = responseAtLoad(toMap(result.model), exponential(1), reportLoads[i])
      expectClose(model.mean, replay.mean, 0.1)
      expectClose(model.p99, replay.p99, 0.2)
    })
  })

  it('gives its bursts service times of their own where the sizes have a power tail', () => {
    const random = new Random(3)
    const gaps = Float64Array.from(traffic['sessions of Pareto length'](random))
    const work = gaps.map(() => 1 + random.uniform() ** (-1 / 1.25))
    const workload = workloadOf(gaps, work)
    const { model, marked, warnings } = fit(workload, 'Calibrated')
    const law = toPh(fitService(workload).law)
    const worstErrors = (process) => {
      const ratios = reportLoads
        .filter((load) => ownReplay(gaps, work, load).mean <= 100)
        .map((load) => {
          const [predicted, replayed] = [responseAtLoad(toMap(process), law, load), ownReplay(gaps, work, load)]
          return [predicted.mean / replayed.mean, predicted.p99 / replayed.p99]
        })
      return [0, 1].map((figure) => Math.max(...ratios.map((pair) => Math.abs(pair[figure] - 1))))
    }
    expect(worstErrors(model)[1]).toBeGreaterThan(0.2)
    const [ofMean, ofP99] = worstErrors(marked)
    expect(ofMean).toBeLessThan(0.1)
    expect(ofP99).toBeLessThan(0.2)
    expect(warnings.join()).toMatch(/Queue limits/)
  })

  it('sees under variable service that Poisson traffic is not bursty', () => {
    const errorOf = carryOverError(workloadOf(drawGaps({ kind: 'exponential', rate: 1 }, 20_000)), 1)
    expect(errorOf(toMap({ kind: 'exponential', rate: 1 }))).toBeLessThan(1)
    expect(errorOf(toMap(mmpp(0.2, 1.8, 1e-3, 1e-3)))).toBeGreaterThan(5)
  })

  it("finds the episodes that make a trace's latency", () => {
    const gaps = Float64Array.from(listOf(1000, (k) => (k > 500 && k < 600 ? 0.01 : 1)))
    const work = gaps.map((_, k) => (k >= 500 && k < 600 ? 0.5 : 1))
    const [meanGap, meanWork] = [total(gaps) / 1000, 0.95]
    const scale = 0.5 / meanWork
    expectClose(
      episodesOf(gaps, work, 1, 0.8),
      [{ work: 100 * scale, rate: (100 * scale * meanGap) / 0.99, scale, count: 1 }],
      1e-9,
    )
  })

  it('translates its own queue to a server that hides part of the backlog, from a few utilisations', () => {
    const inQueue = (load) => ({ mean: 1 / (1 - load), p99: 4.6 / (1 - load) })
    const onServer = ({ mean, p99 }) => ({ mean: 1 + mean ** 2 / 30, p99: Math.hypot(4.6, p99 / 4) })
    const targets = reportLoads.map((load) => ({ load, weight: 1, ...onServer(inQueue(load)) }))
    const corrected = correctedTargets(targets, reportLoads.map(inQueue), (load) => onServer(inQueue(load)), 9)
    for (const { load, correction } of corrected.slice(0, -1))
      for (const figure of ['mean', 'p99'] as const) {
        const nearby = inQueue(load + 0.02)
        expectClose(Math.exp(correction!.logReal(nearby[figure], figure)), onServer(nearby)[figure], 0.04)
      }
  })

  it("follows Rosenbrock's valley to its end", () => {
    const objective = ([x, y]) => ({
      residuals: [10 * (y - x * x), 1 - x],
      jacobian: () => [
        [-20 * x, 10],
        [-1, 0],
      ],
    })
    const { point, converged } = levenbergMarquardt(objective, [-1.2, 1], 30, 1e-12)
    expectClose(point, [1, 1], 1e-5)
    expect(converged).toBe(true)
  })
})
