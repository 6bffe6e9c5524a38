/** What a model gives the EM driver, and what the driver gives an accelerator. */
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
  /**
   * That rescaling. A problem that has it is accelerated by quasi-Newton steps, for which each of its `next` must be
   * exactly its count over an exposure.
   */
  normalize?(parameters: Vector): Vector
}

/** A run of EM under way. */
export interface Ascent<Model = unknown> {
  /** The best parameters so far, and the step from them. */
  parameters: Vector
  best: EmStep<Model>
  hasSteps(): boolean
  /** Takes a step from `parameters`, and keeps it unless it broke down or lost likelihood. */
  attempt(parameters: Vector): { outcome: 'kept' | 'worse' | 'broken'; logLikelihood: number }
  /** Takes EM's own step. False if that was not kept, which ends the run. */
  plainStep(): boolean
}

/** Takes one round of about three steps. */
export type Accelerator = (ascent: Ascent) => void

/** The minimum of a positive rate or probability, since EM can never bring back one that reaches zero. */
export const minParameter = 1e-14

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
