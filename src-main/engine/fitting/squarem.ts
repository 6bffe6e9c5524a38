/** Accelerates EM by extrapolating from two of its steps. It needs no gradient. */
import { clamp } from '@shared/clamp'
import type { Vector } from '../linalg/vector'
import type { Accelerator, EmStep } from './em-problem'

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

export function squarem(): Accelerator {
  let maxStepLength = 4
  return (ascent) => {
    const origin = ascent.parameters
    if (!ascent.plainStep() || !ascent.hasSteps()) return
    const { point, length } = extrapolate(origin, ascent.parameters, ascent.best, maxStepLength)
    const kept = ascent.attempt(point).outcome === 'kept'
    maxStepLength = kept ? (length === maxStepLength ? 4 * maxStepLength : maxStepLength) : Math.max(2, length / 4)
    if (ascent.hasSteps()) ascent.attempt(ascent.best.next)
  }
}
