import { describe, expect, it } from 'vitest'
import { controlChain, controlCoxianMap, controlMap, controlMmpp } from '@main/engine/fitting/control/build'
import { matrixOf } from '@main/engine/linalg/matrix'
import { fromMap, toPh } from '@main/engine/models/convert'
import { Random } from '@main/engine/simulation/random'
import { processSchema } from '@shared/distributions'
import { expectClose } from '../../support/expect'
import { drawGaps, expectValidFit, fit, listOf, modulated, randomPh, rateOf, workloadOf } from '../../support/models'

// Mean sojourns of 100, 50 and 25 s. The jump chain goes 1 -> 2, 2 -> 1 or 3, 3 -> 1: visits 2 : 2 : 1.
const known = modulated(
  [
    [-0.01, 0.01, 0],
    [0.01, -0.02, 0.01],
    [0.04, 0, -0.04],
  ],
  [2, 10, 40],
)
const workload = workloadOf(drawGaps(known, 600_000))

describe('the control-state HMM', () => {
  it('recovers the rates, sojourns, shares and moves of a known MMPP', () => {
    // A slot in which the rate falls from 40 to 2 can pass for a visit to 10, so the slots must be short.
    const { control } = fit(workload, 'MMPP(3,Exp)', { slotWidth: 0.1 })
    expectClose(
      control.states.map(({ rate }) => rate),
      [2, 10, 40],
      0.02,
    )
    // The trace holds about 500 visits to the first two states and 250 to the third.
    expectClose(
      control.states.map(({ meanSojourn }) => meanSojourn),
      [100, 50, 25],
      0.15,
    )
    expectClose(
      control.states.map(({ share }) => share),
      [200 / 325, 100 / 325, 25 / 325],
      0.15,
    )
    expectClose(
      control.transitions,
      [
        [0, 1, 0],
        [0.5, 0, 0.5],
        [1, 0, 0],
      ],
      0,
      0.1,
    )
  })

  it('decodes the busy slots as the busy state', () => {
    const { rates, states } = fit(workload, 'MMPP(3,Exp)', { slotWidth: 1 }).evidence.timeline
    expect(rates.filter((rate, k) => rate > 28 !== (states[k] === 2)).length).toBeLessThan(0.02 * rates.length)
  })

  it('chooses a slot shorter than the sojourns, as the one that is closest to replay', () => {
    const { control } = fit(workloadOf(workload.gaps.subarray(0, 100_000)), 'MMPP(3,Exp)')
    expect(control.slotWidth).toBeLessThan(25)
    expect(control.widthsTried.toSorted((a, b) => a.error - b.error)[0].slotWidth).toBe(control.slotWidth)
  })

  it('drops the states that the data does not support, and says so', () => {
    const constant = workloadOf(new Float64Array(5000).fill(0.1))
    const result = fit(constant, 'MMPP(20,Hr2)', { slotWidth: 5 })
    expect(result.control.states).toHaveLength(1)
    expect(result.warnings.join()).toMatch(/supports 1 of the 20/)
    expectValidFit(result, constant)
  })

  it('refuses a slot that is too wide, with the widths that would do', () => {
    expect(() => fit(workload, 'MMPP(3,Exp)', { slotWidth: 1e6 })).toThrow(/choose a width from/)
  })
})

describe('the three constructions', () => {
  // A fit is rescaled to the trace's rate afterwards, which would hide a wrong construction; these are not.
  it.each(listOf(10, (i) => i + 1))('are valid and keep the mean rate, for random HMM %i', (seed) => {
    const random = new Random(seed)
    const [states, phases] = [2 + random.below(5), 1 + random.below(3)]
    const hmm = {
      rates: new Float64Array(states).map(() => 10 ** (3 * random.uniform() - 2)),
      leave: matrixOf(states, phases, () => random.uniform()),
      enter: matrixOf(states, phases, () => 1 / phases),
      P: matrixOf(states, states, (i, j) => (i === j ? 0 : random.uniform())),
    }
    const chain = controlChain(hmm, 0.7)
    const distributions = listOf(states, () => toPh(randomPh(random, 2)))
    for (const map of [controlMmpp(chain), controlMap(chain), controlCoxianMap(chain, distributions)]) {
      expect(processSchema.safeParse(fromMap(map)).error).toBeUndefined()
      expectClose(rateOf(fromMap(map)), 0.7, 1e-9)
    }
  })
})
