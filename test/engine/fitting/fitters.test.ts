import { describe, expect, it } from 'vitest'
import { exactLogLikelihood } from '@main/engine/fitting/likelihood'
import { toMap } from '@main/engine/models/convert'
import { Random } from '@main/engine/simulation/random'
import { formatModelSpec, parseModelSpec } from '@shared/model-spec'
import { Refusal } from '@shared/refusal'
import { expectClose } from '../../support/expect'
import {
  drawGaps,
  expectValidFit,
  fit,
  kriegeMap,
  logLikelihoodOf,
  momentOf,
  total,
  workloadOf,
} from '../../support/models'

const specs = [
  'Poisson',
  'Moments(2)',
  'Moments(3)',
  'PH(3)',
  'Cox(3)',
  'Hr(3)',
  'HErlang(4)',
  'MAP(3)',
  'MMPP(3)',
  'ErHMM(4)',
  'MMPP(4,Exp)',
  'MAP(4,Exp,Hr2)',
  'MAP(4,Cox2,Hr2)',
]

describe('every fitter', () => {
  const workload = workloadOf(drawGaps(kriegeMap, 1500).map((gap) => gap / 300))

  it.each(specs)('%s gives a valid model, with its true likelihood, the same for the same seed', (spec) => {
    const fractions = []
    const result = fit(workload, spec, {}, ({ fraction }) => fractions.push(fraction))
    expect([0, ...fractions, 1]).toEqual([0, ...fractions, 1].toSorted((a, b) => a - b))
    expectValidFit(result, workload)
    expect(result.converged).toBe(true)
    expectClose(result.logLikelihood, logLikelihoodOf(result.model, workload.gaps), 0, 1e-3)
    expectClose(
      result,
      {
        aic: 2 * result.parameters - 2 * result.logLikelihood,
        bic: Math.log(1500) * result.parameters - 2 * result.logLikelihood,
      },
      1e-12,
    )
    expect(fit(workload, spec).model).toEqual(result.model)
  })

  it.each(['PH(3)', 'Hr(3)', 'MAP(3)', 'ErHMM(3)', 'MMPP(4,Hr2)', 'Calibrated'])(
    '%s obeys a cap on its iterations, and says that it did not converge',
    (spec) => {
      const result = fit(workload, spec, { iterations: spec === 'Calibrated' ? 1 : 3, starts: 1 })
      expect(result.iterations).toBeLessThanOrEqual(3)
      expect(result.converged).toBe(false)
      expect(result.warnings.join()).toMatch(/did not converge/)
      expectValidFit(result, workload)
    },
  )

  const random = new Random(4)
  const awkward = {
    'half of the gaps zero': new Float64Array(600).map((_, k) => (k % 2) * random.exponential()),
    'an overnight gap': new Float64Array(600).map((_, k) => (k === 300 ? 43_200 : 0.001 * random.exponential())),
    'constant gaps': new Float64Array(600).fill(0.25),
    'two gap lengths in turn': new Float64Array(600).map((_, k) => 1 + 9 * (k % 2)),
    'one gap that is not zero': new Float64Array(600).with(200, 5),
    'forty gaps': new Float64Array(40).map(() => random.exponential()),
    'gaps over twelve decades': new Float64Array(600).map(() => 10 ** (12 * random.uniform() - 9)),
  }
  describe.each(Object.keys(awkward))('on %s', (name) => {
    it.each([...specs, 'MAP(8)', 'MAP(20,Cox2,Hr2)', 'Calibrated'])('%s ends in a valid model', (spec) => {
      const trace = workloadOf(awkward[name])
      expectValidFit(fit(trace, spec, { starts: 2, iterations: spec === 'Calibrated' ? 2 : 60 }), trace)
    })
  })
})

describe('fits of known distributions', () => {
  it("MAP(3) on 500,000 draws from Kriege and Buchholz's example comes within 100 of its likelihood", () => {
    const workload = workloadOf(drawGaps(kriegeMap, 500_000))
    const truth = exactLogLikelihood(toMap(kriegeMap), workload.gaps)
    expect(Math.abs(fit(workload, 'MAP(3)').logLikelihood - truth)).toBeLessThan(100)
  })

  it('Poisson has the closed-form likelihood', () => {
    const { logLikelihood, model } = fit(
      workloadOf(new Float64Array(100).map((_, k) => 0.1 + 0.2 * (k % 2))),
      'Poisson',
    )
    expectClose({ logLikelihood, rate: model.rate }, { logLikelihood: 100 * (Math.log(5) - 1), rate: 5 }, 1e-6)
  })

  const twoSpeeds = {
    kind: 'ph',
    alpha: [0.9, 0.1],
    S: [
      [-10, 0],
      [0, -0.5],
    ],
  }

  it('Hr(2) recovers a hyperexponential distribution', () => {
    const { model } = fit(workloadOf(drawGaps(twoSpeeds, 100_000)), 'Hr(2)')
    const fast = model.S[0][0] < model.S[1][1] ? 0 : 1
    expectClose([model.alpha[fast], model.S[fast][fast], model.S[1 - fast][1 - fast]], [0.9, -10, -0.5], 0.03)
  })

  it('HErlang(5) finds the shape of an Erlang-5 distribution', () => {
    const random = new Random(6)
    const gaps = new Float64Array(20_000).map(() => total([1, 2, 3, 4, 5].map(() => random.exponential())))
    const { model } = fit(workloadOf(gaps), 'HErlang(5)')
    expect(model.alpha).toEqual([1, 0, 0, 0, 0])
    expectClose(model.S[0][0], -1, 0.01)
  })

  it.each([2, 3])('Moments(%i) keeps that many moments, of bursty and of regular gaps', (count) => {
    const random = new Random(8)
    for (const gaps of [drawGaps(twoSpeeds, 5000), new Float64Array(5000).map(() => 0.3 + random.exponential())]) {
      const { model } = fit(workloadOf(gaps), `Moments(${count})`)
      for (let power = 1; power <= count; power++)
        expectClose(momentOf(model, power), total(gaps.map((gap) => gap ** power)) / 5000, 1e-3)
    }
  })
})

describe('a spec', () => {
  it('is read in any letter case', () => {
    expect(
      ['map(10, cox2, hr4)', 'ERHMM(6)', 'mmpp(5,EXP)', 'calibrated'].map((text) =>
        formatModelSpec(parseModelSpec(text)),
      ),
    ).toEqual(['MAP(10,Cox2,Hr4)', 'ErHMM(6)', 'MMPP(5,Exp)', 'Calibrated'])
  })

  it.each(['MAP(0)', 'MAP(5000)', 'MMPP(21,Exp)', 'MAP(3,Cox9,Exp)', 'MAP(2.5)', 'Weibull', ''])(
    '"%s" is refused',
    (text) => {
      expect(() => parseModelSpec(text)).toThrow(Refusal)
    },
  )
})

describe('gaps in whole seconds, many of them zero', () => {
  const random = new Random(8)
  const workload = workloadOf(Float64Array.from({ length: 400 }, () => Math.floor(2 * random.exponential())))
  const poissonLikelihood = 400 * (Math.log(400 / total(workload.gaps)) - 1)

  it.each(['PH(3)', 'Cox(3)', 'HErlang(5)', 'MAP(3)', 'ErHMM(4)'])(
    'are likelier under %s than under Poisson',
    (spec) => {
      expect(fit(workload, spec).logLikelihood ?? -Infinity).toBeGreaterThan(poissonLikelihood)
    },
  )
})
