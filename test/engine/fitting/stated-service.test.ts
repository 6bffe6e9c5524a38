import { describe, expect, it } from 'vitest'
import { parseService } from '@shared/service-text'
import { simulateSettingsSchema } from '@shared/studies/simulate/schema'
import { fitService } from '@main/engine/fitting/service'
import { replayInputOf, replayMeans } from '@main/engine/simulation/replay'
import { simulateTrace } from '@main/engine/studies/simulate/simulate'
import { Random } from '@main/engine/simulation/random'
import { serviceTimes } from '@main/engine/workload/service-times'
import { expectClose } from '../../support/expect'
import { momentOf, total, workloadOf } from '../../support/models'

/** 300 interarrival times at 10 a second: the quantiles of an exponential distribution, in random order. */
const quantiles = new Float64Array(300).map((_, k) => -Math.log((k + 0.5) / 300))
const gaps = new Random(3).shuffled(quantiles.map((gap) => (30 * gap) / total(quantiles)))

function workloadWith(text: string, seed: number) {
  const { times, info } = serviceTimes(parseService(text), { gaps, columns: [], column: () => gaps }, seed)
  const workload = workloadOf(gaps, times)
  return { ...workload, info: { ...workload.info, service: info } }
}

describe('a stated distribution of service times', () => {
  // Pollaczek-Khinchine at 50% utilisation: 50 ms + 50 ms x (1 + 10) / 2.
  const meanLatency = 0.325

  it.each([1, 2])('gives the latency of Pollaczek-Khinchine on 300 lines, with seed %i', (seed) => {
    const workload = workloadWith('50ms:10', seed)
    expect(workload.info.service).toMatchObject({ mean: 0.05, scv: 10 })
    const { law } = fitService(workload)
    expectClose([momentOf(law, 1), momentOf(law, 2)], [0.05, 11 * 0.05 ** 2], 1e-9)
    expectClose(0.05 * replayMeans(replayInputOf(workload, seed), [0.5])[0], meanLatency, 0.05)
    const settings = simulateSettingsSchema.parse({ workload: { seed } })
    expectClose(simulateTrace({ workload, settings }).meanResponse, meanLatency, 0.05)
  })

  it.each([
    ['exponential:100ms', 0.1, 1],
    ['50ms:10', 0.05, 10],
    ['2s:0.3', 2, 0.3],
    ['constant:100ms', 0.1, 0],
  ])('gives the requests of the log the moments of %s', (text, mean, scv) => {
    const { service } = workloadWith(text, 7)
    const moments = [1, 2].map((power) => total(service.map((time) => time ** power)) / service.length)
    expectClose(moments, [mean, (1 + scv) * mean ** 2], 1e-5)
  })

  it('labels the surrogate of a power tail, and gives it the stated moments', () => {
    const { law, warnings } = fitService(workloadWith('{"kind":"pareto","shape":3,"location":0.02}', 1))
    expectClose([momentOf(law, 1), momentOf(law, 2)], [0.03, 3 * 0.02 ** 2], 1e-6)
    expect(warnings.join()).toMatch(/surrogate/)
  })
})
