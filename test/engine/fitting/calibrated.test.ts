import { describe, expect, it } from 'vitest'
import { worstBursts } from '@main/engine/fitting/calibrated/bursts'
import { multiScaleMap } from '@main/engine/fitting/calibrated/multi-scale'
import { layeredStart } from '@main/engine/fitting/calibrated/starts'
import { correctedTargets } from '@main/engine/fitting/calibrated/surrogate'
import { toMap } from '@main/engine/models/convert'
import { surrogateFor } from '@main/engine/models/moment-match'
import { exponential, hyperErlang, phWithMean } from '@main/engine/models/ph'
import { responseAtLoad } from '@main/engine/queues/model-curves'
import { Random } from '@main/engine/simulation/random'
import { reportLoads, tuningLoads } from '@shared/accuracy'
import { expectClose } from '../../support/expect'
import { drawGaps, expectValidFit, fit, listOf, total, workloadOf } from '../../support/models'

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

  it.each(Object.keys(traffic))('is within 10% of the mean and 25% of p99 on %s', (name) => {
    const workload = workloadOf(Float64Array.from(traffic[name](new Random(3))))
    const result = fit(workload, 'Calibrated')
    expectValidFit(result, workload)
    const replays = reportLoads.map((load) => plainReplay(workload.gaps, load)).filter(({ mean }) => mean <= 100)
    expect(replays.length).toBeGreaterThan(8)
    replays.forEach((replay, i) => {
      const model = responseAtLoad(toMap(result.model), exponential(1), reportLoads[i])
      expectClose(model.mean, replay.mean, 0.1)
      expectClose(model.p99, replay.p99, 0.25)
    })
  })

  it('corrects its surrogate at every utilisation, though it solves a large distribution at only a few', () => {
    const peaked = phWithMean(hyperErlang([0.99, 0.01], [13, 1], [13, 0.3]), 1)
    const model = layeredStart({ gaps: new Float64Array(5000), gapScv: 2, random: new Random(1) }, 0)
    const map = multiScaleMap(model)
    const targets = reportLoads.map((load) => ({ load, weight: 1, ...responseAtLoad(map, peaked, load) }))
    const surrogate = surrogateFor(peaked)
    const wanted = reportLoads.map((load) => responseAtLoad(map, surrogate, load))
    expectClose(correctedTargets(model, peaked, surrogate, targets), wanted, 0.03)
  })

  it("starts from the trace's fastest runs", () => {
    const gaps = Float64Array.from(listOf(1000, (k) => (k >= 500 && k < 600 ? 0.1 : 1.1)))
    for (const { requests, rate } of worstBursts(gaps))
      expectClose(rate, requests / (0.1 * requests + Math.max(0, requests - 100)), 1e-9)
  })
})
