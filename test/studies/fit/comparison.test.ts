import { afterAll, describe, expect, it } from 'vitest'
import { replayLimited, solveLimited } from '@main/engine/studies/fit/limited-queue'
import { present } from '@shared/studies/present'
import { caudal } from '../../support/cli'
import { fileIn, scratchFolder } from '../../support/environment'
import { expectClose, expectRefusal } from '../../support/expect'
import { drawGaps, kriegeMap, listOf, logLikelihoodOf, total, workloadOf } from '../../support/models'
import { testWorkbench } from '../../support/workbench'

const folder = scratchFolder(afterAll)
const gaps = drawGaps(kriegeMap, 1500)
const source = { files: [fileIn(folder, 'gaps.txt', gaps.join('\n'))], numbers: 'gaps' }

describe('a worker with a queue limit', () => {
  const queue = { queueLimit: 9, loads: [0.8], seed: 1 }

  it.each([0, 9])('is M/M/1/K under Poisson traffic, at a limit of %i', (queueLimit) => {
    const arrival = { kind: 'exponential', rate: 3 }
    const weights = listOf(queueLimit + 2, (x) => 0.8 ** x)
    const probabilities = weights.map((weight) => weight / total(weights))
    const meanQueueLength = total(probabilities.map((share, x) => x * share))
    const exact = [{ probabilities, meanQueueLength, lossProbability: probabilities.at(-1) }]
    expectClose(solveLimited({ ...queue, queueLimit, arrival }), exact, 1e-9)
    const workload = workloadOf(drawGaps(arrival, 300_000))
    expectClose(replayLimited({ ...queue, queueLimit, workload }).queues, exact, 0.04)
  })

  it('is replayed as it is solved under bursty traffic', () => {
    const workload = workloadOf(drawGaps(kriegeMap, 300_000))
    expectClose(replayLimited({ ...queue, workload }).queues, solveLimited({ ...queue, arrival: kriegeMap }), 0.04)
  })
})

describe('bins against the whole trace', () => {
  const workbench = testWorkbench(afterAll)
  const settings = { spec: 'MAP(2)', bins: 20, iterations: 12 }
  const compare = (more = {}, from = source) =>
    workbench.run({ kind: 'aggregation-comparison', settings: { ...settings, ...more }, source: from })

  it('scores each run on the original times, shows each as it ends, and differs between runs only in timing', async () => {
    const partials = []
    workbench.subscribe((event) => event.type === 'partial' && partials.push(event.item))
    const item = await compare()
    const { timing, ...rest } = item.result
    expect(rest.runs.map(({ method }) => method)).toEqual(['logarithmic', 'uniform', 'none'])
    for (const { model, logLikelihoods, steps } of rest.runs) {
      expectClose(logLikelihoods.at(-1), logLikelihoodOf(model, gaps), 1e-6)
      expect([steps[0], steps.at(-1)]).toEqual([1, 12])
    }
    const [, uniform, whole] = rest.runs.map(({ logLikelihoods }) => logLikelihoods.at(-1))
    expect(whole).toBeGreaterThan(uniform)
    expect(timing[0].speedUp).toBe(timing[2].seconds.at(-1) / timing[0].seconds.at(-1))

    expect(partials.map(({ result }) => result.pending)).toEqual([['uniform', 'none'], ['none'], []])
    expect(present(partials[1]).findings[0]).toMatch(/^Logarithmic bins took .* Not finished: no aggregation\.$/)
    expect(present(item).findings[0]).toMatch(/as fast as no aggregation, and uniform bins .* Uniform bins lost 0\./)
    expect(JSON.stringify(present(item))).not.toMatch(/NaN|undefined/)
    expect({ ...(await compare()).result, timing }).toEqual(item.result)
  })

  it('refuses a model that is not fitted on bins', () =>
    expect(compare({ spec: 'Calibrated' })).rejects.toThrow(/Calibrated is not fitted on bins/))

  it('neither compares nor draws the made-up interarrival times of counts', async () => {
    const counts = { files: [fileIn(folder, 'counts.txt', '7\n9\n4\n'.repeat(40))], numbers: 'counts', interval: 1 }
    await expect(compare({}, counts)).rejects.toThrow(/only counts/)
    const { findings, charts } = present(await workbench.run({ kind: 'aggregation', settings: {}, source: counts }))
    expect([findings, charts]).toEqual([[expect.stringMatching(/only counts/)], []])
  })

  it('refuses a queue without the comparison', async () =>
    expectRefusal(
      await caudal(['fit', ...source.files, '--model', 'PH(2)', '--queue-limit', '3']),
      /--compare-aggregation/,
    ))
})
