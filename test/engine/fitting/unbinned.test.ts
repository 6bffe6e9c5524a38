import { Matrix } from 'ml-matrix'
import { describe, expect, it } from 'vitest'
import { erlangHmmMap } from '@main/engine/fitting/erlang-hmm'
import { emFrom } from '@main/engine/fitting/unbinned'
import { fromRows } from '@main/engine/linalg/matrix'
import { toMap, toPh } from '@main/engine/models/convert'
import { hyperErlang } from '@main/engine/models/ph'
import { Random } from '@main/engine/simulation/random'
import { expectClose } from '../../support/expect'
import {
  drawGaps,
  expectValidFit,
  expm,
  fit,
  kriegeMap,
  listOf,
  logLikelihoodOf,
  randomMap,
  randomPh,
  total,
  workloadOf,
} from '../../support/models'

const none = { method: 'none', bins: 300 }
const gaps = drawGaps(kriegeMap, 120)

/** Kriege and Buchholz's equations 8 to 10 as they read, with the flow F from a block exponential for each time. */
function plainEStep(initial, D0, D1, times) {
  const n = D0.rows
  const E = Array.from(times, (t) => expm(Matrix.mul(D0, t)))
  const forward = [Matrix.rowVector(initial)]
  for (const each of E) forward.push(forward.at(-1).mmul(each).mmul(D1))
  const likelihood = forward.at(-1).sum()
  const [F, M] = [Matrix.zeros(n, n), Matrix.zeros(n, n)]
  let backward = Matrix.ones(n, 1)
  for (let k = times.length - 1; k >= 0; k--) {
    const block = Matrix.zeros(2 * n, 2 * n)
      .setSubMatrix(D0, 0, 0)
      .setSubMatrix(D0, n, n)
    block.setSubMatrix(D1.mmul(backward).mmul(forward[k]).div(likelihood), 0, n)
    F.add(
      expm(block.mul(times[k]))
        .subMatrix(0, n - 1, n, 2 * n - 1)
        .transpose(),
    )
    M.add(backward.mmul(forward[k].mmul(E[k])).transpose().mul(D1).div(likelihood))
    backward = E[k].mmul(D1).mmul(backward)
  }
  const N = Matrix.mul(F, D0)
  for (let i = 0; i < n; i++) N.set(i, i, 0)
  const first = initial.map((share, i) => (share * backward.get(i, 0)) / likelihood)
  return { logLikelihood: Math.log(likelihood), Z: F.diag(), N, M, first }
}

const generatorOf = (jumps, exits) => Matrix.sub(jumps, Matrix.diag(jumps.sum('row').map((rate, i) => rate + exits[i])))

describe('EM without aggregation', () => {
  it('takes the steps of a plain implementation for a MAP', () => {
    const start = randomMap(new Random(3), 3, 1)
    const em = emFrom('MAP', toMap(start), gaps, none)
    let { parameters } = em
    let [initial, D0, D1] = [listOf(3, () => 1 / 3), new Matrix(start.D0), new Matrix(start.D1)]
    for (let k = 0; k < 5; k++) {
      const { logLikelihood, Z, N, M, first } = plainEStep(initial, D0, D1, gaps)
      const silent = N.divColumnVector(Z)
      ;[initial, D1] = [first, M.divColumnVector(Z)]
      D0 = generatorOf(silent, D1.sum('row'))
      const step = em.problem.step(parameters)
      parameters = step.next
      expectClose(step.logLikelihood, logLikelihood, 1e-8)
      expectClose([...parameters], [...initial, ...silent.to1DArray(), ...D1.to1DArray()], 1e-7, 1e-13)
    }
  })

  it('takes the steps of a plain implementation for a phase-type distribution', () => {
    const start = randomPh(new Random(4), 3, 1)
    const em = emFrom('PH', toPh(start), gaps, none)
    let { parameters } = em
    let [alpha, S] = [start.alpha, new Matrix(start.S)]
    for (let k = 0; k < 3; k++) {
      // Equation 6: every time is a trace of its own.
      const D1 = Matrix.columnVector(S.sum('row')).neg().mmul(Matrix.rowVector(alpha))
      const each = Array.from(gaps, (gap) => plainEStep(alpha, S, D1, [gap]))
      const summed = (of) => listOf(3, (i) => total(each.map((one) => of(one)[i])))
      const Z = summed((one) => one.Z)
      const jumps = each.reduce((sum, { N }) => sum.add(N), Matrix.zeros(3, 3)).divColumnVector(Z)
      const exits = summed(({ M }) => M.sum('row')).map((count, i) => count / Z[i])
      ;[alpha, S] = [summed(({ first }) => first).map((count) => count / gaps.length), generatorOf(jumps, exits)]
      const step = em.problem.step(parameters)
      parameters = step.next
      expectClose(step.logLikelihood, total(each.map(({ logLikelihood }) => logLikelihood)), 1e-8)
      expectClose([...parameters], [...alpha, ...jumps.to1DArray(), ...exits], 1e-7, 1e-13)
    }
  })

  // The trace is long enough to be swept from both ends, and has few values, so that each has a bin to itself.
  const rates = Float64Array.of(4, 1)
  it.each([
    ['MAP', toMap(kriegeMap)],
    ['HErlang', hyperErlang(Float64Array.of(0.4, 0.6), [2, 1], rates)],
    [
      'ErHMM',
      erlangHmmMap(
        [2, 1],
        rates,
        fromRows([
          [0.7, 0.3],
          [0.4, 0.6],
        ]),
      ),
    ],
  ])('takes the step of bins that lose nothing, for %s', (family, model) => {
    const coarse = drawGaps(kriegeMap, 70_000).map((gap) => Math.ceil(10 * gap) / 10)
    const [whole, binned] = [none, { method: 'uniform', bins: 1000 }].map((aggregation) => {
      const { problem, parameters } = emFrom(family, model, coarse, aggregation)
      const { logLikelihood, next } = problem.step(parameters)
      return [logLikelihood / problem.observations, ...next]
    })
    expectClose(whole, binned, 1e-7, 1e-12)
  })

  it.each(['MAP(2)', 'MMPP(2)', 'ErHMM(3)', 'PH(2)', 'Cox(2)', 'Hr(2)', 'HErlang(3)'])(
    'fits %s to a trace with zeros and a long silence',
    (spec) => {
      const workload = workloadOf(drawGaps(kriegeMap, 400).map((gap, k) => (k === 7 ? 3000 : k % 50 ? gap : 0)))
      expectValidFit(fit(workload, spec, { aggregation: none, starts: 1, iterations: 6 }), workload)
    },
  )

  it('is at least as likely as the model that made the trace, however few bins chose the start', () => {
    const drawn = drawGaps(kriegeMap, 1500)
    const found = fit(workloadOf(drawn), 'MAP(3)', {
      aggregation: { method: 'none', bins: 2 },
      starts: 3,
      iterations: 80,
    })
    expect(found.logLikelihood).toBeGreaterThan(logLikelihoodOf(kriegeMap, drawn))
  })
})
