/**
 * EM on the whole trace with no aggregation (Kriege and Buchholz, equations 6 to 11), for every family that has phases.
 * The paper takes a matrix exponential for each interarrival time. Here each time is written in digits (digits.ts),
 * which gives the same steps at a small share of the cost.
 */
import type { OrderedFamily } from '@shared/model-spec'
import type { AggregationSettings } from '@shared/studies/fit/schema'
import { asColumn, asRow, entry, leftMultiply, matrixOf, multiply, rowSums, type Matrix } from '../linalg/matrix'
import { filled, largest, minPositive, normalized, range, sum, vectorOf, type Vector } from '../linalg/vector'
import { mapOf, type MarkovArrivals } from '../models/map'
import type { Ph } from '../models/ph'
import { aggregate, withoutZeros, type Observations } from './aggregation'
import { digitCode } from './digits'
import { estimate, packParameters, type EmProblem } from './em-problem'
import { erlangHmmMap, erlangHmmProblem, erlangHmmProblemWith } from './erlang-hmm'
import type { Fitted } from './fitter'
import { mixturePh, mixtureProblem } from './hyper-erlang'
import { mapParameters, mapProblem, mapStatistics, type Symbols } from './map-em'
import { phFrom, phParameters, phProblem } from './ph-em'

type Model = Fitted['model']

/** Times, whose mean is 1, are rounded to this, or to a thousandth of the shortest if that is less. */
const maxStep = 2 ** -30

/** The number of interarrival times encoded at once. */
const pieceLength = 1 << 16

function inDigits(values: Float64Array, order: number): Symbols {
  const step = Math.min(maxStep, 2 ** Math.floor(Math.log2(minPositive(values) / 1024)))
  const { radix, places, times, uses, encode } = digitCode(step, largest(values), order)
  const buffer = new Uint16Array(pieceLength * places)
  const pieces = range(0, Math.ceil(values.length / pieceLength)).map((k) =>
    buffer.slice(0, encode(values.subarray(k * pieceLength, (k + 1) * pieceLength), buffer)),
  )
  const sequence = new Uint16Array(sum(uses))
  pieces.reduce((at, piece) => (sequence.set(piece, at), at + piece.length), 0)
  return { means: times, weights: uses, sequence, arriving: radix }
}

/** A phase-type distribution is the MAP that restarts in `alpha` after each arrival, so that MAP's E-step serves. */
function unbinnedPh(values: Float64Array, n: number): EmProblem<Ph> {
  const symbols = inDigits(values, n)
  return {
    observations: values.length,
    step(parameters) {
      const { alpha, S, exits } = phFrom(parameters, n)
      const renewal = mapOf(S, multiply(asColumn(exits), asRow(alpha)))
      const { logLikelihood, Z, N, M, first, last } = mapStatistics(renewal, alpha, symbols)
      // The restart after the last arrival begins no interarrival time, and the first one follows no arrival.
      const starts = leftMultiply(filled(n, 1), M).map((count, i) => Math.max(0, count + first[i] - last[i]))
      const ends = rowSums(M)
      const next = packParameters(
        starts.map((count, i) => estimate(alpha[i], count, values.length)),
        matrixOf(n, n, (i, j) => (i === j ? 0 : estimate(entry(S, i, j), entry(N, i, j), Z[i]))).data,
        ends.map((count, i) => estimate(exits[i], count, Z[i])),
      )
      return { logLikelihood, next, counts: packParameters(starts, N.data, ends), model: () => phFrom(next, n) }
    },
  }
}

/** The Erlang branches of a generator: the first and last phase of each, its length and its rate. */
interface Branches {
  firsts: number[]
  lasts: number[]
  shapes: number[]
  rates: Vector
}

function branchesOf(S: Matrix): Branches {
  const firsts = range(0, S.rows).filter((i) => i === 0 || entry(S, i - 1, i) === 0)
  const lasts = firsts.map((_, b) => (firsts[b + 1] ?? S.rows) - 1)
  const shapes = firsts.map((first, b) => lasts[b] - first + 1)
  return { firsts, lasts, shapes, rates: Float64Array.from(firsts, (i) => -entry(S, i, i)) }
}

/** The part of a matrix that leads from the end of one branch to the start of another. */
const between = (matrix: Matrix, { firsts, lasts }: Branches): Matrix =>
  matrixOf(firsts.length, firsts.length, (a, b) => entry(matrix, lasts[a], firsts[b]))

function unbinnedErlangHmm(values: Float64Array, branches: Branches): EmProblem<MarkovArrivals> {
  const { firsts, lasts, shapes } = branches
  const symbols = inDigits(values, sum(shapes))
  return erlangHmmProblemWith(values.length, shapes, (initial, rates, P) => {
    const inPhases = vectorOf(sum(shapes), (i) => initial[firsts.indexOf(i)] ?? 0)
    const { logLikelihood, Z, M, first, last } = mapStatistics(erlangHmmMap(shapes, rates, P), inPhases, symbols)
    return {
      logLikelihood,
      moves: between(M, branches),
      time: vectorOf(shapes.length, (b) => sum(Z.subarray(firsts[b], lasts[b] + 1))),
      first: Float64Array.from(firsts, (i) => first[i]),
      last: Float64Array.from(firsts, (i) => last[i]),
    }
  })
}

function asPh(problem: ReturnType<typeof mixtureProblem>): EmProblem<Ph> {
  return {
    ...problem,
    step(parameters) {
      const step = problem.step(parameters)
      return { ...step, model: () => mixturePh(step.model()) }
    },
  }
}

/** One model as a start of EM, on bins or without. Both problems take the same parameters. */
interface Restart {
  parameters: Vector
  binned(trace: Observations): EmProblem<Model>
  unbinned(values: Float64Array): EmProblem<Model>
}

function restartOf(family: OrderedFamily, model: Model): Restart {
  if ('alpha' in model) {
    const n = model.alpha.length
    if (family === 'PH' || family === 'Cox')
      return {
        parameters: phParameters(model),
        binned: (trace) => phProblem(trace, n),
        unbinned: (values) => unbinnedPh(values, n),
      }
    const { firsts, shapes, rates } = branchesOf(model.S)
    return {
      parameters: packParameters(normalized(Float64Array.from(firsts, (i) => model.alpha[i])), rates),
      binned: (trace) => asPh(mixtureProblem(trace, shapes)),
      unbinned: (values) => asPh(mixtureProblem({ means: values, weights: values.map(() => 1) }, shapes)),
    }
  }
  const n = model.D0.rows
  if (family !== 'ErHMM')
    return {
      parameters: mapParameters(model),
      binned: (trace) => mapProblem(trace, n),
      unbinned: (values) => ({ ...mapProblem(inDigits(values, n), n), observations: values.length }),
    }
  const branches = branchesOf(model.D0)
  return {
    parameters: packParameters(filled(branches.shapes.length, 1), branches.rates, between(model.D1, branches).data),
    binned: (trace) => erlangHmmProblem(trace, branches.shapes),
    unbinned: (values) => unbinnedErlangHmm(values, branches),
  }
}

/** EM for `family` from `model`, on interarrival times of mean 1. `bins` is null with no aggregation. */
export function emFrom(
  family: OrderedFamily,
  model: Model,
  values: Float64Array,
  aggregation: AggregationSettings,
): { problem: EmProblem<Model>; parameters: Vector; bins: number | null } {
  const { parameters, binned, unbinned } = restartOf(family, model)
  if (aggregation.method === 'none') return { problem: unbinned(withoutZeros(values)), parameters, bins: null }
  const trace = aggregate(values, aggregation)
  return { problem: binned(trace), parameters, bins: trace.means.length }
}
