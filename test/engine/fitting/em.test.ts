import { Matrix } from 'ml-matrix'
import { describe, expect, it } from 'vitest'
import { aggregate } from '@main/engine/fitting/aggregation'
import { binExponentials } from '@main/engine/fitting/bin-exponentials'
import { hmmParameters, hmmProblem } from '@main/engine/fitting/control/hmm'
import { slotsOf } from '@main/engine/fitting/control/slots'
import { hmmStart } from '@main/engine/fitting/control/train'
import { runEm } from '@main/engine/fitting/em'
import { erlangHmmStart } from '@main/engine/fitting/erlang-hmm'
import { exactLogLikelihood } from '@main/engine/fitting/likelihood'
import { mapParameters, mapProblem } from '@main/engine/fitting/map-em'
import { phParameters, phProblem } from '@main/engine/fitting/ph-em'
import { fromRows } from '@main/engine/linalg/matrix'
import { toMap, toPh } from '@main/engine/models/convert'
import { Random } from '@main/engine/simulation/random'
import { expectClose } from '../../support/expect'
import {
  drawGaps,
  expm,
  kriegeMap,
  listOf,
  logLikelihoodOf,
  randomMap,
  randomPh,
  total,
  workloadOf,
} from '../../support/models'

const bins = { method: 'logarithmic', bins: 60 }

describe('aggregation', () => {
  const gaps = drawGaps(kriegeMap, 5000).map((gap, k) => (k % 100 === 0 ? 0 : gap))

  it.each(['logarithmic', 'uniform'])('puts each gap in a %s bin that holds it, and keeps the mean', (method) => {
    const { means, weights, sequence, lower, upper } = aggregate(gaps, { method, bins: 60 })
    expect(upper.filter((bound) => bound > 0).length).toBeLessThanOrEqual(60)
    expect(
      gaps.every((gap, k) => gap >= lower[sequence[k]] * (1 - 1e-12) && gap <= upper[sequence[k]] * (1 + 1e-12)),
    ).toBe(true)
    expect([...weights]).toEqual(listOf(means.length, (bin) => sequence.filter((other) => other === bin).length))
    expect(total(weights.filter((_, bin) => upper[bin] === 0))).toBe(50)
    expectClose(total(means.map((mean, bin) => mean * weights[bin])), total(gaps), 1e-5)
  })
})

describe('the E-step', () => {
  it('has the exponentials and the integral of the block exponential', () => {
    const random = new Random(5)
    const { D0 } = randomMap(random, 3)
    const gaps = [1e-4, 0.3, 7, 90]
    const weights = gaps.map(() => Matrix.random(3, 3, { random: () => random.uniform() }))
    const { stack, logScales, integral } = binExponentials(fromRows(D0), Float64Array.from(gaps))
    const expected = Matrix.zeros(3, 3)
    gaps.forEach((gap, b) => {
      const block = Matrix.zeros(6, 6)
        .setSubMatrix(D0, 0, 0)
        .setSubMatrix(D0, 3, 3)
        .setSubMatrix(weights[b].transpose(), 0, 3)
      const whole = expm(block.mul(gap)).div(Math.exp(logScales[b]))
      expectClose(stack.data.slice(9 * b, 9 * b + 9), whole.subMatrix(0, 2, 0, 2).to1DArray(), 1e-9)
      expected.add(whole.subMatrix(0, 2, 3, 5).transpose())
    })
    expectClose(integral(fromRows(weights.flatMap((weight) => weight.to2DArray()))).data, expected.to1DArray(), 1e-9)
  })

  it.each([1, 3, 9, 45])('scores the original gaps as matrix exponentials do, at order %i', (order) => {
    const model = randomMap(new Random(order), order, 4)
    const gaps = drawGaps(model, order > 10 ? 20 : 300).with(3, 0)
    expectClose(exactLogLikelihood(toMap(model), gaps), logLikelihoodOf(model, gaps), 0, 1e-5)
  })

  it('scores an overnight gap whose density is below the smallest double', () => {
    expectClose(
      exactLogLikelihood(toMap({ kind: 'exponential', rate: 1000 }), Float64Array.of(1e-3, 4e4)),
      2 * Math.log(1000) - 1 - 4e7,
      1e-9,
    )
  })
})

describe('plain EM steps never lose likelihood', () => {
  const starts = {
    PH: (random, gaps) => [phProblem(aggregate(gaps, bins), 4), phParameters(toPh(randomPh(random, 4)))],
    MAP: (random, gaps) => [mapProblem(aggregate(gaps, bins), 3), mapParameters(toMap(randomMap(random, 3)))],
    'Erlang HMM': (random, gaps) => {
      const mixture = {
        shapes: [1, 2, 1],
        weights: Float64Array.of(0.2, 0.3, 0.5),
        rates: new Float64Array(3).map(() => 0.1 + 3 * random.uniform()),
      }
      const { problem, parameters } = erlangHmmStart(mixture, 0.5)
      return [problem(aggregate(gaps, bins)), parameters]
    },
    'control HMM': (random, gaps) => {
      const slots = slotsOf(workloadOf(gaps), 5)
      return [hmmProblem(slots, 3, 2), hmmParameters(hmmStart(slots, 3, 2, random))]
    },
  }
  it.each(['PH', 'MAP', 'Erlang HMM'])('and give the gradient that quasi-Newton steps need, for %s', (family) => {
    const [problem, start] = starts[family](new Random(1), drawGaps(kriegeMap, 500))
    const point = problem.normalize(start)
    const { next, counts } = problem.step(point)
    const at = (i, factor) => problem.step(point.with(i, point[i] * factor)).logLikelihood
    expectClose(
      point.map((value, i) => value && counts[i] * (1 - value / next[i])),
      point.map((_, i) => (at(i, 1 + 1e-5) - at(i, 1 - 1e-5)) / 2e-5),
      1e-5,
      1e-5,
    )
  })

  // The driver would reject a step that fell, so these call the steps themselves.
  it.each(Object.keys(starts).flatMap((family) => [1, 2, 3].map((seed) => [family, seed])))(
    '%s, seed %i',
    (family, seed) => {
      const [problem, start] = starts[family](new Random(seed), drawGaps(kriegeMap, 3000, seed))
      let step = problem.step(start)
      const first = step.logLikelihood
      for (let i = 0; i < 60; i++) {
        const next = problem.step(step.next)
        expect(next.logLikelihood).toBeGreaterThan(step.logLikelihood - 1e-8)
        step = next
      }
      expect(step.logLikelihood).toBeGreaterThan(first + 1)
    },
  )
})

describe('the EM driver', () => {
  const problem = mapProblem(aggregate(drawGaps(kriegeMap, 5000), bins), 3)
  const start = mapParameters(toMap(randomMap(new Random(2), 3)))

  it('gets further with acceleration in the same number of steps', () => {
    const [plain, accelerated] = [false, true].map((accelerate) => runEm(problem, start, { maxSteps: 40, accelerate }))
    expect(accelerated.score).toBeGreaterThan(plain.score)
    expect(accelerated.likelihoods).toEqual(accelerated.likelihoods.toSorted((a, b) => a - b))
  })

  it('gets further by quasi-Newton steps than by SQUAREM in twice as many', () => {
    const bySquarem = runEm({ ...problem, normalize: undefined }, start, { maxSteps: 60, tolerance: 0 })
    expect(runEm(problem, start, { maxSteps: 30, tolerance: 0 }).score).toBeGreaterThan(bySquarem.score)
  })

  it('says that it converged only when it did', () => {
    expect(runEm(problem, start, { maxSteps: 5 })).toMatchObject({ steps: 5, converged: false })
    expect(runEm(problem, start, { maxSteps: 5000 }).converged).toBe(true)
  })

  it('stops when its listener throws', () => {
    const onStep = () => {
      throw new Error('stop')
    }
    expect(() => runEm(problem, start, { maxSteps: 50, onStep })).toThrow('stop')
  })
})
