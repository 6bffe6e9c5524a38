/**
 * Accelerates EM by limited-memory BFGS, with EM's own step in place of the first guess at the inverse Hessian.
 *
 * A rate x with N expected events in the exposure Z has the gradient N / x - Z, and the M-step gives N / Z, so an E-step
 * yields the gradient for nothing. The search runs on square roots. Many rates of a fitted model are zero, which a
 * logarithm only creeps towards, while for the root it is an ordinary maximum.
 */
import { clamp } from '@shared/clamp'
import { dot, times, type Vector } from '../linalg/vector'
import { minParameter, type Accelerator, type EmStep } from './em-problem'

/** The number of past steps that the curvature is learned from. */
const memory = 30
/** The max factor by which EM's step is lengthened in the directions that no past step took. */
const maxLengthening = 30
/** A step along which the slope fell by less than this share says too little about the curvature. */
const minSlopeDrop = 0.02
/** The number of accepted steps in a round. */
const stepsPerRound = 3

/** A point of the search, its gradient, and EM's step from it. Or else the differences of these over one step. */
interface Point {
  roots: Vector
  gradient: Vector
  emStep: Vector
}

function pointOf(roots: Vector, { next, counts }: EmStep<unknown>): Point {
  return {
    roots,
    gradient: roots.map((root, i) => root && (2 * counts[i] * (1 - (root * root) / next[i])) / root),
    emStep: roots.map((root, i) => Math.sign(root) * Math.sqrt(next[i]) - root),
  }
}

function addTo(target: Vector, term: Vector, factor: number): Vector {
  for (let i = 0; i < target.length; i++) target[i] += factor * term[i]
  return target
}

/** The step from `from` to `to`, and how far the gradient and EM's step fell over it. */
const changeBetween = (from: Point, to: Point): Point => ({
  roots: addTo(to.roots.slice(), from.roots, -1),
  gradient: addTo(from.gradient.slice(), to.gradient, -1),
  emStep: addTo(from.emStep.slice(), to.emStep, -1),
})

/** The two-loop recursion of BFGS. Between the loops, the gradient that is left is replaced by its EM step. */
function directionFrom(point: Point, changes: readonly Point[]): Vector {
  const gradient = point.gradient.slice()
  const emStep = point.emStep.slice()
  const curvatures = changes.map((change) => dot(change.roots, change.gradient))
  const weights: number[] = []
  for (let k = changes.length - 1; k >= 0; k--) {
    weights[k] = dot(changes[k].roots, gradient) / curvatures[k]
    addTo(gradient, changes[k].gradient, -weights[k])
    addTo(emStep, changes[k].emStep, -weights[k])
  }
  const last = changes.at(-1)
  const lengthening = last
    ? clamp(dot(last.roots, last.gradient) / dot(last.gradient, last.emStep), 1, maxLengthening)
    : 1
  const direction = times(emStep, lengthening)
  changes.forEach((change, k) =>
    addTo(direction, change.roots, weights[k] - dot(change.gradient, direction) / curvatures[k]),
  )
  return direction
}

export function quasiNewton(normalize: (parameters: Vector) => Vector): Accelerator {
  let point: Point | undefined
  let changes: Point[] = []
  /** The next step, as a multiple of the direction. */
  let length = 1

  return (ascent) => {
    /** Moves to where the ascent now stands. A root may have passed through zero, so it keeps the sign of `signs`. */
    function follow(from: Point, signs: Vector): void {
      point = pointOf(
        ascent.parameters.map((value, i) => (signs[i] < 0 ? -1 : 1) * Math.sqrt(value)),
        ascent.best,
      )
      const change = changeBetween(from, point)
      if (dot(change.roots, change.gradient) > minSlopeDrop * Math.abs(dot(change.roots, from.gradient))) {
        changes = [...changes.slice(1 - memory), change]
        length = 1
      } else length *= 4
    }

    /** Tries the quasi-Newton step, and up to two shorter ones. */
    function advance(from: Point): boolean {
      const direction = directionFrom(from, changes)
      const slope = dot(direction, from.gradient)
      for (let tries = 0; tries < 3 && slope > 0 && ascent.hasSteps(); tries++) {
        const roots = addTo(from.roots.slice(), direction, length)
        const before = ascent.best.logLikelihood
        const { outcome, logLikelihood } = ascent.attempt(
          normalize(roots.map((root, i) => from.roots[i] && Math.max(minParameter, root * root))),
        )
        if (outcome === 'kept') {
          follow(from, roots)
          return true
        }
        // The top of the parabola through both likelihoods and the slope.
        length *= clamp((slope * length) / (2 * (before + slope * length - logLikelihood)) || 0, 0.1, 0.5)
      }
      return false
    }

    for (let k = 0; k < stepsPerRound && ascent.hasSteps(); k++) {
      const from = (point ??= pointOf(normalize(ascent.parameters).map(Math.sqrt), ascent.best))
      if (advance(from) || !ascent.hasSteps()) continue
      changes = []
      length = 1
      if (!ascent.plainStep()) return
      follow(from, from.roots)
    }
  }
}
