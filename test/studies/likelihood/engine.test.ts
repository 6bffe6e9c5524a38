import { describe, expect, it } from 'vitest'
import { scoreModel } from '@main/engine/studies/likelihood/score'
import { Random } from '@main/engine/simulation/random'
import { arrivalIn } from '@shared/studies/likelihood/schema'
import { expectClose } from '../../support/expect'
import { drawGaps, kriegeMap, logLikelihoodOf, randomPh, rateOf, total, workloadOf } from '../../support/models'

const gaps = drawGaps(kriegeMap, 300)
const workload = workloadOf(gaps)
const score = (arrival, on = workload) => scoreModel({ workload: on, arrival, name: 'given' })

describe('the likelihood of a given model', () => {
  it.each([kriegeMap, randomPh(new Random(1), 3)])('agrees with plain matrix products, for a $kind', (model) => {
    const { logLikelihood, logLikelihoodAtTraceRate } = score(model)
    expectClose(logLikelihood, logLikelihoodOf(model, gaps), 0, 1e-4)
    // Running a model c times as fast is the same as stretching the trace, with a factor c in each density.
    const c = workload.info.rate / rateOf(model)
    const stretched = gaps.map((gap) => gap * c)
    expectClose(logLikelihoodAtTraceRate, logLikelihoodOf(model, stretched) + gaps.length * Math.log(c), 0, 1e-4)
  })

  it.each([1e-6, 1e6])('is right for a rate of %d, far from that of the trace', (rate) => {
    expectClose(score({ kind: 'exponential', rate }).logLikelihood, 300 * Math.log(rate) - rate * total(gaps), 1e-7)
  })

  it('is null, with the reason, when an interarrival time is impossible', () => {
    const erlang = {
      kind: 'ph',
      alpha: [1, 0],
      S: [
        [-2, 2],
        [0, -2],
      ],
    }
    const { logLikelihood, reasons } = score(erlang, workloadOf(gaps.with(5, 0)))
    expect([logLikelihood, reasons.logLikelihood]).toEqual([null, expect.stringMatching(/no probability/)])
  })

  it('takes the model from each kind of document, and refuses any other', () => {
    for (const document of [kriegeMap, { model: kriegeMap }, { arrival: kriegeMap }])
      expect(arrivalIn(document, 'It')).toEqual(kriegeMap)
    for (const document of [null, 3, {}, { kind: 'map', D0: [[-1]], D1: [[2]] }])
      expect(() => arrivalIn(document, 'The model')).toThrow(/^The model/)
  })
})
