/**
 * E_b = exp(D0 t_b) for every bin, and the E-step's integral, summed over the bins.
 *
 * Each t_b is a short remainder, done by uniformization, plus a sum of powers of two of one step, whose exponentials
 * all bins share. So an overnight silence costs a few more products, not billions of steps. The integral H is the
 * derivative of sum_b <A_b, E_b> with respect to D0, and is found by running the same products backwards. That takes
 * a fraction of the work of one block exponential for each bin, and adds only non-negative terms.
 */
import {
  addInto,
  diagonalOf,
  flushTinyInto,
  identity,
  matrixOf,
  multiply,
  rowOf,
  scale,
  transpose,
  zeros,
  type Matrix,
} from '../linalg/matrix'
import { largest, range, times, type Vector } from '../linalg/vector'

export interface BinExponentials {
  /** Every E_b, one under another, each divided by exp(logScales[b]) to keep it within range. */
  stack: Matrix
  logScales: Vector
  /** H for the weights A_b, which are laid out like `stack` and are overwritten. */
  integral(weights: Matrix): Matrix
}

/** The step, in mean uniformization events. */
const eventsPerStep = 0.25

interface Level {
  /** exp(D0 step 2^j) over exp(logScale), and the factor that took the square of the level below to it. */
  power: Matrix
  factor: number
  /** The bins whose times hold this power of two, their products before it, and the factors that rescaled them after. */
  bins: number[]
  before: Matrix
  binFactors: Vector
}

function gather({ cols: n, data }: Matrix, bins: readonly number[]): Matrix {
  const result = zeros(bins.length * n, n)
  let to = 0
  for (const bin of bins) for (let from = bin * n * n, end = from + n * n; from < end;) result.data[to++] = data[from++]
  return result
}

function scatterInto({ cols: n, data }: Matrix, blocks: Matrix, bins: readonly number[], factors: Vector): void {
  let from = 0
  bins.forEach((bin, index) => {
    for (let to = bin * n * n, end = to + n * n; to < end;) data[to++] = factors[index] * blocks.data[from++]
  })
}

function blockFactors({ rows, cols: n, data }: Matrix): Vector {
  const factors = new Float64Array(rows / n)
  for (let block = 0, at = 0; block < factors.length; block++) {
    let max = 0
    for (const end = at + n * n; at < end; at++) if (data[at] > max) max = data[at]
    factors[block] = 1 / max
  }
  return factors
}

function poissonRows(means: Vector, terms: number): Matrix {
  const rows = zeros(means.length, terms)
  means.forEach((mean, b) => {
    for (let k = 0, weight = Math.exp(-mean); k < terms; weight *= mean / ++k) rows.data[b * terms + k] = weight
  })
  return rows
}

export function binExponentials(D0: Matrix, gaps: Vector): BinExponentials {
  const n = D0.rows
  const rate = largest(times(diagonalOf(D0), -1))
  const jump = addInto(identity(n), D0, 1 / rate)
  // Twelve terms are exact for the step; a chain of n phases needs n more before its far corner appears.
  const terms = 12 + n
  const jumpPowers = [identity(n)]
  for (let k = 1; k < terms; k++) jumpPowers.push(multiply(jumpPowers[k - 1], jump))
  const square = (data: Vector): Matrix => ({ rows: n, cols: n, data })

  const steps = gaps.map((gap) => Math.floor((gap * rate) / eventsPerStep))
  const remainders = gaps.map((gap, b) => Math.max(0, gap * rate - steps[b] * eventsPerStep))
  // The last row is the whole step, from which the powers start.
  const poisson = poissonRows(Float64Array.of(...remainders, eventsPerStep), terms)
  const { data } = multiply(
    poisson,
    matrixOf(terms, n * n, (k, i) => jumpPowers[k].data[i]),
  )
  const stack = { rows: gaps.length * n, cols: n, data: data.subarray(0, gaps.length * n * n) }

  const logScales = new Float64Array(gaps.length)
  const levels: Level[] = []
  let power = square(data.subarray(stack.data.length))
  let logScale = 0
  let factor = 1
  for (let unit = 1, max = largest(steps); unit <= max && unit < 1e300; unit *= 2) {
    if (unit > 1) {
      const squared = multiply(power, power)
      factor = 1 / largest(squared.data)
      power = flushTinyInto(scale(squared, factor))
      logScale = 2 * logScale - Math.log(factor)
    }
    const bins = range(0, gaps.length).filter((b) => steps[b] >= unit && Math.floor(steps[b] / unit) % 2 === 1)
    const before = gather(stack, bins)
    const after = multiply(before, power)
    const binFactors = blockFactors(after)
    scatterInto(stack, after, bins, binFactors)
    bins.forEach((b, index) => (logScales[b] += logScale - Math.log(binFactors[index])))
    levels.push({ power, factor, bins, before, binFactors })
  }

  function integral(weights: Matrix): Matrix {
    let ofPower = zeros(n)
    for (let j = levels.length - 1; j >= 0; j--) {
      const { power, factor, bins, before, binFactors } = levels[j]
      const ofAfter = gather(weights, bins)
      scatterInto(ofAfter, ofAfter, range(0, bins.length), binFactors)
      addInto(ofPower, multiply(transpose(before), ofAfter))
      scatterInto(
        weights,
        multiply(ofAfter, transpose(power)),
        bins,
        binFactors.map(() => 1),
      )
      if (j === 0) break
      const below = transpose(levels[j - 1].power)
      ofPower = scale(addInto(multiply(ofPower, below), multiply(below, ofPower)), factor)
    }
    const ofRemainders = zeros(gaps.length + 1, n * n)
    ofRemainders.data.set(weights.data)
    ofRemainders.data.set(ofPower.data, weights.data.length)
    const ofJumpPowers = multiply(transpose(poisson), ofRemainders)
    const ofJump = zeros(n)
    const back = transpose(jump)
    let carried = zeros(n)
    for (let k = terms - 1; k >= 1; k--) {
      carried = addInto(multiply(carried, back), square(rowOf(ofJumpPowers, k)))
      addInto(ofJump, multiply(transpose(jumpPowers[k - 1]), carried))
    }
    return scale(ofJump, 1 / rate)
  }

  return { stack, logScales, integral }
}
