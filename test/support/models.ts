// Random and known models, and textbook computations on them in ml-matrix, which shares no code with the engine.
import { inverse, Matrix, solve } from 'ml-matrix'
import { expect } from 'vitest'
import { fitArrivals } from '@main/engine/fitting/fit'
import { Random } from '@main/engine/simulation/random'
import { gapSampler } from '@main/engine/simulation/sampling'
import { processSchema } from '@shared/distributions'
import { parseModelSpec } from '@shared/model-spec'
import { fitOptionsSchema } from '@shared/studies/fit/schema'
import { measuredWorkload } from './workloads'

export const listOf = (length, entry) => Array.from({ length }, (_, i) => entry(i))
export const total = (values) => values.reduce((sum, value) => sum + value, 0)

/** The MAP(3) of Kriege and Buchholz's first example. */
export const kriegeMap = {
  kind: 'map',
  D0: [
    [-1.733, 0.064, 0.923],
    [0.159, -2.289, 0.04],
    [2.015, 0.101, -2.344],
  ],
  D1: [
    [0.746, 0, 0],
    [0, 2.09, 0],
    [0, 0, 0.228],
  ],
}

const withDiagonal = (rates, exits) =>
  rates.map((row, i) => row.map((rate, j) => (i === j ? row[i] - total(row) - exits[i] : rate)))

/** Rates spread over about `decades` powers of ten. */
export function randomMap(random, order, decades = 2) {
  const rates = () => listOf(order, () => listOf(order, () => 10 ** (-decades * random.uniform())))
  const D1 = rates()
  return { kind: 'map', D0: withDiagonal(rates(), D1.map(total)), D1 }
}

export function randomPh(random, order, decades = 2) {
  const { D0, D1 } = randomMap(random, order, decades)
  return { kind: 'ph', alpha: D1[0].map((rate) => rate / total(D1[0])), S: D0 }
}

/** Poisson traffic whose rate follows a Markov chain. */
export const modulated = (generator, rates) => ({
  kind: 'map',
  D0: Matrix.sub(generator, Matrix.diag(rates)).to2DArray(),
  D1: Matrix.diag(rates).to2DArray(),
})

function matricesOf(model) {
  if (model.kind === 'exponential') return { D0: new Matrix([[-model.rate]]), D1: new Matrix([[model.rate]]) }
  if (model.kind === 'map') return { D0: new Matrix(model.D0), D1: new Matrix(model.D1) }
  return {
    D0: new Matrix(model.S),
    D1: new Matrix(model.S.map((row) => model.alpha.map((share) => -total(row) * share))),
  }
}

/** The row vector x with x Q = 0 and sum 1. */
function nullVector(Q) {
  const system = Q.transpose().setRow(0, Array(Q.rows).fill(1))
  return solve(system, Matrix.columnVector(listOf(Q.rows, (i) => Number(i === 0)))).transpose()
}

export function rateOf(model) {
  const { D0, D1 } = matricesOf(model)
  return nullVector(Matrix.add(D0, D1)).mmul(D1).sum()
}

/** E[X^power] of a phase-type law. */
export function momentOf({ alpha, S }, power) {
  let vector = Matrix.rowVector(alpha)
  for (let k = 1; k <= power; k++) vector = vector.mmul(inverse(new Matrix(S).neg())).mul(k)
  return vector.sum()
}

/** Taylor's series, with scaling and squaring. */
export function expm(A) {
  const squarings = Math.max(0, Math.ceil(Math.log2(4 * A.norm())))
  let [result, term] = [Matrix.eye(A.rows), Matrix.eye(A.rows)]
  for (let k = 1; k < 14; k++) result.add((term = term.mmul(A).div(k * 2 ** squarings)))
  for (let k = 0; k < squarings; k++) result = result.mmul(result)
  return result
}

export function logLikelihoodOf(model, gaps) {
  const { D0, D1 } = matricesOf(model)
  let vector = nullVector(Matrix.add(D0, D1)).mmul(D1).div(rateOf(model))
  let logLikelihood = 0
  for (const gap of gaps) {
    vector = vector.mmul(expm(Matrix.mul(D0, gap))).mmul(D1)
    logLikelihood += Math.log(vector.sum())
    vector.div(vector.sum())
  }
  return logLikelihood
}

export const drawGaps = (process, count, seed = 1) => new Float64Array(count).map(gapSampler(process, new Random(seed)))

/** A workload of these gaps, with the given service times or else exponential ones; their scale counts as unknown. */
export function workloadOf(gaps, service?) {
  const law = service ? null : { kind: 'exponential', rate: 2 / (total(gaps) / gaps.length) }
  return measuredWorkload(gaps, service ?? drawGaps(law, gaps.length, 99), { scaleKnown: false, law })
}

export const fit = (workload, spec, options = {}, report = () => {}) =>
  fitArrivals({ workload, spec: parseModelSpec(spec), options: fitOptionsSchema.parse(options) }, report)

/** The fit holds only finite numbers, its model would pass as a scenario's arrival, and it has the trace's rate. */
export function expectValidFit(result, workload) {
  JSON.stringify(result, (key, value) => {
    if (typeof value === 'number' && !Number.isFinite(value)) throw new Error(`${key} is ${value}`)
    return value
  })
  expect(processSchema.safeParse(result.model).error).toBeUndefined()
  expect(Math.abs(rateOf(result.model) / workload.info.rate - 1)).toBeLessThan(1e-3)
}
