import { describe, expect, test } from 'vitest'
import { expectClose } from '../../support/expect'
import { exponential } from '../../support/queues'
import { diffusionReference, exampleScenario, heavyReference } from '../../support/references'
import { solved } from '../../support/study-commands'

describe('caudal solve', () => {
  test('gives the tail of a heavy-tailed wait, and null for its infinite mean', async () => {
    const { input, expected } = heavyReference.mg1WaitingTail.cases[1]
    const result = await solved({
      arrival: exponential(input.arrivalRate),
      service: { kind: 'boxma-cohen', ...input },
      at: { waits: input.t },
    })
    expectClose(result, expected, 1e-6)
    expect([result.meanResponse, result.reasons.meanResponse]).toEqual([null, expect.stringMatching(/infinite/)])
  })

  test("follows the paper's example", async () => {
    const { input, expected } = diffusionReference.paperExample.cases[5]
    const scenario = { ...exampleScenario(input.sourceScale, input.meanService), at: { times: input.t } }
    const result = await solved({ ...scenario, method: 'diffusion', diffusion: { modulation: 'averaged' } })
    expectClose(result.transient.meanQueueLength, expected.averagedDiffusionMean, 0, 0.1)
  })
})
