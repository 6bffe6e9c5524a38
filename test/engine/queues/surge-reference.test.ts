import { describe, expect, test } from 'vitest'
import { toMap } from '@main/engine/models/convert'
import { arrivalRate, dispersionLimit, phaseShares } from '@main/engine/models/map'
import { averagedScv } from '@main/engine/queues/surge/arrival-model'
import { exampleSource } from '@shared/studies/surge/example'
import { expectClose } from '../../support/expect'
import { exampleScenario, moments, diffusionReference as reference } from '../../support/references'
import { modulated } from '../../support/models'
import { exponential, solve } from '../../support/queues'

const stationOf = ({ arrivalRate, arrivalScv, serviceRate, serviceScv = 1, servers, capacity, feedback }) => ({
  arrival: arrivalRate ? moments(1 / arrivalRate, arrivalScv) : exponential(0),
  service: moments(1 / serviceRate, serviceScv),
  servers,
  capacity,
  feedback,
})

function sourceFigures(process) {
  const map = toMap(process)
  return { meanRate: arrivalRate(map), averagedScv: averagedScv(map)(phaseShares(map)), idcLimit: dispersionLimit(map) }
}

const courseOf = ({ transient }) => ({
  mean: transient.meanQueueLength,
  pEmpty: transient.emptyProbability,
  pFull: transient.fullProbability,
})

function expectOnGrid(found, { mean, ...probabilities }) {
  expectClose(found.mean, mean, 0, 0.03)
  expectClose(found, probabilities, 0, 0.003)
}

describe('the reference values for the diffusion', () => {
  test.each(reference.steadyState.cases)('steady state %#', ({ input, expected }) => {
    for (const busyServers of ['centred', 'ceiling'].filter((rule) => expected[rule])) {
      const queue = { ...stationOf(input), method: 'diffusion', diffusion: { busyServers } }
      const {
        meanQueueLength: mean,
        queuePmf,
        lossProbability,
      } = solve({ ...queue, at: { queueLengths: [0, 1, 2, 3, 4] } })
      expectClose(
        { mean, pEmpty: queuePmf[0], pFull: lossProbability, pmfFirst: queuePmf },
        expected[busyServers],
        1e-8,
      )
      // From empty, the transient solver must arrive at the closed form.
      const { pmfFirst, ...limit } = expected[busyServers]
      const late = courseOf(solve({ ...queue, at: { times: [1e5] } }))
      expectOnGrid({ mean: late.mean[0], pEmpty: late.pEmpty[0], pFull: late.pFull[0] }, limit)
    }
    if (!expected.exactChain) return
    const exact = solve(stationOf(input))
    expectClose(
      [exact.meanQueueLength, exact.lossProbability],
      [expected.exactChain.mean, expected.exactChain.pFull],
      1e-9,
    )
  })

  test.each(reference.transient.cases)('transient %#', ({ input, expected }) => {
    const queue = { ...stationOf(input), initial: { queueLength: input.initial }, at: { times: input.t } }
    expectOnGrid(courseOf(solve({ ...queue, method: 'diffusion' })), expected.diffusion)
    if (expected.exactChain) expectClose(courseOf(solve(queue)), expected.exactChain, 0, 1e-8)
  })

  test.each(reference.modulated.cases)('modulated input %#', ({ input, expected }) => {
    const { exactChain, averagedDiffusionMean, perPhaseDiffusionMean, ...source } = expected
    const queue = { ...stationOf(input), arrival: modulated(input.generator, input.rates) }
    expectClose(sourceFigures(queue.arrival), source, 1e-6)
    const exact = solve({
      ...queue,
      initial: { queueLength: input.initial, phase: input.initialPhase },
      at: { times: input.t, queueLengths: [input.capacity - 1] },
    })
    const { meanQueueLength: mean, queueTail, lossProbability: loss, transient } = exact
    expectClose({ mean, pFull: queueTail[0], loss, transientMean: transient.meanQueueLength }, exactChain, 1e-6)
    const diffused = (modulation) => solve({ ...queue, method: 'diffusion', diffusion: { modulation } })
    expectClose(diffused('averaged').meanQueueLength, averagedDiffusionMean, 1e-6)
    expectClose(diffused('per-phase').meanQueueLength, perPhaseDiffusionMean, 0, 0.03)
    expect(diffused('auto').solver).toMatch(/for each phase/)
  })

  test("the source of the paper's example", () => {
    expectClose(sourceFigures(exampleSource(1)), reference.paperExample.source, 1e-8)
  })

  test.each(reference.paperExample.cases)("the paper's example %#", ({ input, expected }) => {
    const queue = { ...exampleScenario(input.sourceScale, input.meanService), at: { times: input.t } }
    expectClose(solve(queue).transient.meanQueueLength, expected.exactMean, 0, 1e-6)
    if (expected.averagedDiffusionMean) {
      const averaged = solve({ ...queue, method: 'diffusion', diffusion: { modulation: 'averaged' } })
      expectClose(averaged.transient.meanQueueLength, expected.averagedDiffusionMean, 0, 0.1)
    } else {
      const plateau = solve({ ...queue, sources: [], schedule: [], at: { queueLengths: [99] } })
      expectClose(
        [plateau.meanQueueLength, plateau.queueTail[0], plateau.lossProbability],
        [expected.plateauMean, expected.plateauPFull, expected.plateauLoss],
        0,
        1e-6,
      )
    }
  })
})
