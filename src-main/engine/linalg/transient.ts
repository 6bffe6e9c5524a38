/** The matrix exponential of a subgenerator, by uniformization over one short step and repeated squaring. */
import { clamp } from '@shared/clamp'
import {
  addInto,
  diagonalOf,
  flushTinyInto,
  identity,
  leftMultiply,
  multiply,
  rightMultiply,
  rowSums,
  scale,
  scaleRowsInto,
  type Matrix,
} from './matrix'
import { dot, largest, sum, times, vectorOf, type Vector } from './vector'

/** The length of the short step, as the mean number of uniformized jumps in it. */
const events = 1 / 16
/** The number of terms of the Poisson series, which makes the short step exact in doubles. */
const terms = 9

interface Square {
  /** exp(S step 2^j), the j-th square. */
  staying: Matrix
  /** The probability of absorption within that time, kept apart because 1 - row sum would lose its digits. */
  absorbed: Vector
}

/** exp(S t) for any t, from the squares exp(S step 2^j), which are made as they are needed and then kept. */
export class MatrixExponential {
  readonly step: number
  private readonly rate: number
  private readonly jump: Matrix
  private readonly squares: Square[] = []

  constructor(
    S: Matrix,
    private readonly exits: Vector,
  ) {
    this.rate = largest(times(diagonalOf(S), -1))
    this.step = events / this.rate
    this.jump = addInto(identity(S.rows), S, 1 / this.rate)
  }

  /** x exp(S t). */
  advance(x: Vector, t: number): Vector {
    let steps = Math.floor(t / this.step)
    let y = this.advanceWithinStep(x, clamp(t - steps * this.step, 0, this.step))
    for (let level = 0; steps > 0; level++, steps = Math.floor(steps / 2)) {
      const { staying } = this.squareAt(level)
      if (largest(staying.data) === 0) return times(y, 0)
      if (steps % 2 === 1) y = leftMultiply(y, staying)
    }
    return y
  }

  /** The time at which the mass of x exp(S t) has fallen to `mass`, found one binary digit at a time. */
  timeUntil(x: Vector, mass: number): number {
    if (sum(x) <= mass) return 0
    let top = 0
    while (top < 1000 && sum(leftMultiply(x, this.squareAt(top).staying)) > mass) top++
    let t = 0
    for (let level = top - 1; level >= 0; level--) {
      const later = leftMultiply(x, this.squareAt(level).staying)
      if (sum(later) > mass) [x, t] = [later, t + this.step * 2 ** level]
    }
    const masses = this.jumps(x).map(sum)
    let rest = 0
    for (let width = this.step / 2; t + rest + width > t + rest && width > 1e-18 * this.step; width /= 2) {
      const weights = poissonWeights(this.rate * (rest + width))
      if (dot(weights, masses) > mass) rest += width
    }
    return t + rest
  }

  private jumps(x: Vector): Vector[] {
    const vectors = [x]
    for (let k = 1; k < terms; k++) vectors.push(leftMultiply(vectors[k - 1], this.jump))
    return vectors
  }

  private advanceWithinStep(x: Vector, t: number): Vector {
    const weights = poissonWeights(this.rate * t)
    const y = new Float64Array(x.length)
    this.jumps(x).forEach((vector, k) => vector.forEach((value, i) => (y[i] += weights[k] * value)))
    return y
  }

  private squareAt(level: number): Square {
    while (this.squares.length <= level) {
      const below = this.squares.at(-1)
      this.squares.push(renormalized(below ? squared(below) : this.shortStep()))
    }
    return this.squares[level]
  }

  /** The Poisson series by Horner's rule in the cube of the jump matrix, which halves the number of products. */
  private shortStep(): Square {
    const weights = poissonWeights(events)
    const square = multiply(this.jump, this.jump)
    const cube = multiply(square, this.jump)
    const unit = identity(cube.rows)
    const group = (k: number): Matrix =>
      addInto(addInto(scale(unit, weights[k]), this.jump, weights[k + 1]), square, weights[k + 2])
    const staying = addInto(multiply(addInto(multiply(group(6), cube), group(3)), cube), group(0))
    const absorbed = new Float64Array(cube.rows)
    let exitAtJump = times(this.exits, 1 / this.rate)
    for (let k = 1; k < terms; k++, exitAtJump = rightMultiply(this.jump, exitAtJump)) {
      const atLeastK = sum(weights.slice(k))
      exitAtJump.forEach((value, i) => (absorbed[i] += atLeastK * value))
    }
    return { staying, absorbed }
  }
}

function poissonWeights(mean: number): number[] {
  const weights = [Math.exp(-mean)]
  for (let k = 1; k < terms; k++) weights.push((weights[k - 1] * mean) / k)
  return weights
}

function squared({ staying, absorbed }: Square): Square {
  const later = rightMultiply(staying, absorbed)
  return {
    staying: flushTinyInto(multiply(staying, staying)),
    absorbed: vectorOf(later.length, (i) => absorbed[i] + later[i]),
  }
}

/** Rescales rows to sum to 1 - absorbed, so that rounding does not double with every squaring. */
function renormalized(square: Square): Square {
  const { staying, absorbed } = square
  const sums = rowSums(staying)
  scaleRowsInto(
    staying,
    vectorOf(sums.length, (i) => (absorbed[i] > 0.5 ? 1 : (1 - absorbed[i]) / sums[i])),
  )
  return square
}
