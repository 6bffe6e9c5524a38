/** The one EM driver: stopping, acceleration and progress, over a model's own E- and M-step. */
import { clamp } from '@shared/clamp'
import { Refusal } from '@shared/refusal'
import type { Vector } from '../linalg/vector'

export interface EmStep<Model> {
  /** The log-likelihood of the parameters passed to the step. */
  logLikelihood: number
  /** The M-step's parameters, and the expected number of events behind each. */
  next: Vector
  counts: Vector
  /** The M-step's result as a model. */
  model(): Model
}

/** Parameters are rates or probabilities. One that starts at zero stays there, which is how a family keeps its shape. */
export interface EmProblem<Model> {
  observations: number
  /** Must first rescale any probabilities to sum to 1: acceleration does not keep their sums. */
  step(parameters: Vector): EmStep<Model>
}

export interface EmSettings {
  maxSteps: number
  /** Converged means that two rounds in a row each gained less than this log-likelihood for each observation. */
  tolerance?: number
  accelerate?: boolean
  /** Called after each accepted step; throwing from it cancels the fit. */
  onStep?: (steps: number, likelihoods: number[]) => void
}

export interface EmRun<Model> {
  model: Model
  parameters: Vector
  /** The log-likelihood per observation after each accepted step. It never falls. */
  likelihoods: number[]
  /** The final log-likelihood per observation. */
  score: number
  steps: number
  converged: boolean
}

export class FitBreakdown extends Refusal {
  constructor() {
    super(
      'The fit broke down because the model gives some of the data no probability at all; try fewer phases, another seed or a window without long silences.',
    )
  }
}

const isUsable = ({ logLikelihood, next }: EmStep<unknown>): boolean =>
  Number.isFinite(logLikelihood) && next.every(Number.isFinite)

/**
 * SQUAREM (Varadhan and Roland 2008) on the logarithms, which keeps every parameter positive. The step length weighs
 * each parameter by its expected count, so that rates on their way to zero do not set it.
 */
function extrapolate(
  zero: Vector,
  one: Vector,
  { next: two, counts }: EmStep<unknown>,
  maxStepLength: number,
): { point: Vector; length: number } {
  const live = (i: number): boolean => zero[i] > 0 && one[i] > 0 && two[i] > 0
  const r = zero.map((value, i) => (live(i) ? Math.log(one[i] / value) : 0))
  const v = zero.map((_, i) => (live(i) ? Math.log(two[i] / one[i]) - r[i] : 0))
  const norm = (x: Vector): number => Math.sqrt(x.reduce((total, value, i) => total + counts[i] * value * value, 0))
  const length = clamp(norm(r) / norm(v) || 1, 1, maxStepLength)
  const move = (i: number): number =>
    clamp(2 * length * r[i] + length * length * v[i] - Math.log(two[i] / zero[i]), -4, 4)
  return { point: two.map((value, i) => (live(i) ? value * Math.exp(move(i)) : value)), length }
}

export function runEm<Model>(problem: EmProblem<Model>, start: Vector, settings: EmSettings): EmRun<Model> {
  const { maxSteps, tolerance = 1e-6, accelerate = true, onStep } = settings
  let best = problem.step(start)
  if (!isUsable(best)) throw new FitBreakdown()
  const likelihoods = [best.logLikelihood / problem.observations]
  let current = start
  let steps = 1
  let stalledRounds = 0
  let maxStepLength = 4

  /** Takes a step from `parameters`, and keeps it unless it broke down or lost likelihood. */
  function attempt(parameters: Vector): 'kept' | 'worse' | 'broken' {
    const step = problem.step(parameters)
    steps++
    if (!isUsable(step)) return 'broken'
    if (step.logLikelihood < best.logLikelihood)
      return best.logLikelihood - step.logLikelihood < tolerance * problem.observations ? 'worse' : 'broken'
    ;[best, current] = [step, parameters]
    likelihoods.push(step.logLikelihood / problem.observations)
    onStep?.(steps, likelihoods)
    return 'kept'
  }

  while (steps < maxSteps && stalledRounds < 2) {
    const origin = current
    const before = best.logLikelihood
    const plain = attempt(best.next)
    // A plain EM step cannot lose likelihood: a tiny loss is rounding at the maximum, a large one is a breakdown.
    if (plain === 'worse') stalledRounds = 2
    if (plain !== 'kept') break
    if (accelerate && steps < maxSteps) {
      const { point, length } = extrapolate(origin, current, best, maxStepLength)
      const kept = attempt(point) === 'kept'
      maxStepLength = kept ? (length === maxStepLength ? 4 * maxStepLength : maxStepLength) : Math.max(2, length / 4)
      if (steps < maxSteps) attempt(best.next)
    }
    stalledRounds = best.logLikelihood - before < tolerance * problem.observations ? stalledRounds + 1 : 0
  }
  const score = best.logLikelihood / problem.observations
  return { model: best.model(), parameters: best.next, likelihoods, score, steps, converged: stalledRounds >= 2 }
}

/** The minimum of a positive rate or probability, since EM can never bring back one that reaches zero. */
const minParameter = 1e-14

/** The M-step's quotient: events over exposure. A phase that the data never visits keeps its old value. */
export function estimate(old: number, events: number, exposure: number): number {
  if (old === 0) return 0
  return exposure > 1e-100 ? Math.max(minParameter, events / exposure) : old
}

/** Concatenates the parts of a model into one parameter vector. */
export function packParameters(...parts: ArrayLike<number>[]): Vector {
  const whole = new Float64Array(parts.reduce((length, part) => length + part.length, 0))
  parts.reduce<number>((at, part) => (whole.set(part, at), at + part.length), 0)
  return whole
}

/** Splits a parameter vector into views of the given lengths; the inverse of `packParameters`. */
export function unpackParameters(whole: Vector, ...lengths: number[]): Vector[] {
  let at = 0
  return lengths.map((length) => whole.subarray(at, (at += length)))
}
