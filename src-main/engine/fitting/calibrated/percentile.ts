/**
 * The p99 of a latency with the tail `left exp(K t) right`, to about 0.3%, from one matrix inverse and products with
 * vectors. A step of length h multiplies by a1 W + a2 W^2 + a3 W^3 with W = (I - gamma h K)^(-1). That agrees with
 * exp(K h) to third order and goes to zero for fast phases, so some twenty steps do whatever the spread of the rates.
 */
import { applierSimd } from '../../kernels/blocks'
import { occupancy } from '../../linalg/markov'
import { rowSums, scale, transpose, zeros, type Matrix } from '../../linalg/matrix'
import { allocate, dot, times, type Vector } from '../../linalg/vector'

export interface Tail {
  left: Vector
  K: Matrix
  right: Vector
}

/** The derivatives of a figure of a `Tail`: it changes by trace(rights lefts dK) + d(left) byLeft + byRight d(right). */
export interface TailSlopes {
  rights: Matrix
  lefts: Matrix
  byLeft: Vector
  byRight: Vector
}

/** The root of 6 x^3 - 18 x^2 + 9 x - 1 for which a step shrinks every decaying mode. */
const gamma = 0.435866521508459
const a3 = 1 - 2 / gamma + 1 / (2 * gamma * gamma)
const a2 = 1 / gamma - 1 - 2 * a3
const a1 = 1 - a2 - a3

/** The share of requests beyond the percentile. */
const beyond = 0.01
/** The steps that reach the percentile if it is where it was expected. */
const expectedSteps = 18
/** With fewer steps than this the answer is too rough, so the step is shortened. */
const minSteps = 11
/** A step overshoots on fast phases by up to 13%, and the tail is not read until that has died down. */
const settlingSteps = 4
/** With more steps than this, the step is lengthened. */
const maxSteps = 55

/** The vectors W x, W^2 x and W^3 x. */
type Powers = [Vector, Vector, Vector]

/** Takes steps from x, and returns the powers of each. `isLast` sees the vector after each step, and may change it. */
function march(W: Matrix, start: Vector, isLast: (x: Vector, steps: number) => boolean): Powers[] {
  const apply = applierSimd(W)
  const x = times(start, 1)
  const trail: Powers[] = []
  do {
    const [first, second, third] = [allocate(x.length), allocate(x.length), allocate(x.length)]
    apply(x, first)
    apply(first, second)
    apply(second, third)
    for (let i = 0; i < x.length; i++) x[i] = a1 * first[i] + a2 * second[i] + a3 * third[i]
    trail.push([first, second, third])
  } while (!isLast(x, trail.length))
  return trail
}

function stepMatrix(K: Matrix, step: number): Matrix {
  const exits = rowSums(K).map((growth) => 1 - gamma * step * growth)
  return occupancy(scale(K, gamma * step), exits)
}

/** A percentile, with the steps that reached it. */
export interface Percentile {
  time: number
  step: number
  count: number
  /** The derivatives of `time` by the tail before the last step, and by the tail after it. */
  weights: number[]
}

/** The logarithm of the tail is interpolated between the two steps round the percentile. Null if it is not found. */
export function p99Of({ left, K, right }: Tail, expected: number): Percentile | null {
  let step = expected / expectedSteps
  for (let tries = 0; tries < 30; tries++) {
    let before = 1
    let after = 1
    const count = march(stepMatrix(K, step), right, (x, steps) => {
      before = after
      after = dot(left, x)
      return (steps >= settlingSteps && !(after > beyond)) || steps === maxSteps
    }).length
    if (after > beyond) step *= (maxSteps - expectedSteps) / minSteps
    else if (count < minSteps) step *= count / expectedSteps
    else {
      const fall = Math.log(before / after)
      if (!(fall > 0)) return null
      const along = Math.log(before / beyond) / fall
      const weights = [(1 - along) / before, along / after].map((weight) => (weight * step) / fall)
      return { time: step * (count - 1 + along), step, count, weights }
    }
  }
  return null
}

/** The percentile's derivatives, by the adjoint of its steps. */
export function p99Slopes({ left, K, right }: Tail, { step, count, weights }: Percentile): TailSlopes {
  const n = left.length
  const W = stepMatrix(K, step)
  const trail = march(W, right, (_, steps) => steps === count)
  const byRight = allocate(n)
  const forward = march(transpose(W), times(left, weights[1]), (x, steps) => {
    if (steps === 1) for (let i = 0; i < n; i++) x[i] += weights[0] * left[i]
    if (steps === count) byRight.set(x)
    return steps === count
  })
  const lefts = zeros(3 * count, n)
  const rights = zeros(n, 3 * count)
  forward.forEach((powers, s) => {
    const [first, second, third] = trail[count - 1 - s]
    powers.forEach((power, k) => lefts.data.set(power, (3 * s + k) * n))
    for (let i = 0, at = 3 * s; i < n; i++, at += 3 * count) {
      rights.data[at] = gamma * step * (a1 * first[i] + a2 * second[i] + a3 * third[i])
      rights.data[at + 1] = gamma * step * (a2 * first[i] + a3 * second[i])
      rights.data[at + 2] = gamma * step * a3 * first[i]
    }
  })
  const byLeft = allocate(n)
  weights.forEach((weight, k) => {
    const [first, second, third] = trail[count - 2 + k]
    for (let i = 0; i < n; i++) byLeft[i] += weight * (a1 * first[i] + a2 * second[i] + a3 * third[i])
  })
  return { lefts, rights, byLeft, byRight }
}
