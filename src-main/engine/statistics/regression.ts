import { Matrix, pseudoInverse } from 'ml-matrix'
import { clamp } from '@shared/clamp'
import { range } from '../linalg/vector'

export interface Regression {
  intercept: number
  slopes: number[]
  /** The share of the variance that the fit explains. */
  explained: number
}

/**
 * Least squares with no negative coefficient, over the rows where `y` is a number. There are few columns, so every
 * subset of them is solved from the normal equations and the best feasible one is taken.
 */
export function nonNegativeRegression(xs: Float64Array[], y: Float64Array): Regression {
  const size = xs.length + 1
  const sums = range(0, size + 1).map(() => new Float64Array(size + 1))
  const row = new Float64Array(size + 1).fill(1)
  for (let k = 0; k < y.length; k++) {
    if (Number.isNaN((row[size] = y[k]))) continue
    for (let i = 1; i < size; i++) row[i] = xs[i - 1][k] || 0
    for (let i = 0; i <= size; i++) for (let j = 0; j <= size; j++) sums[i][j] += row[i] * row[j]
  }
  const norms = sums.map((products, i) => Math.sqrt(products[i]) || 1)
  let best = { gain: 0, coefficients: new Array<number>(size).fill(0) }
  for (let subset = 1; subset < 2 ** size; subset++) {
    const used = range(0, size).filter((i) => subset & (1 << i))
    const gram = new Matrix(used.map((i) => used.map((j) => sums[i][j] / norms[i] / norms[j])))
    const right = Matrix.columnVector(used.map((i) => sums[i][size] / norms[i]))
    const solution = pseudoInverse(gram, 1e-12).mmul(right)
    const gain = solution.dot(right)
    if (solution.min() < 0 || gain <= best.gain * (1 + 1e-12)) continue
    const coefficients = range(0, size).map((i) => (used.includes(i) ? solution.get(used.indexOf(i), 0) / norms[i] : 0))
    best = { gain, coefficients }
  }
  const ofMean = sums[0][size] ** 2 / sums[0][0]
  const total = sums[size][size] - ofMean
  const [intercept, ...slopes] = best.coefficients
  return { intercept, slopes, explained: total > 0 ? clamp((best.gain - ofMean) / total, 0, 1) : 1 }
}

/** The slope of the weighted least-squares line through points [x, y, weight]. */
export function weightedSlope(points: readonly (readonly [number, number, number])[]): number {
  const average = (of: (point: readonly number[]) => number): number =>
    points.reduce((total, point) => total + point[2] * of(point), 0) / points.reduce((total, [, , w]) => total + w, 0)
  const meanX = average(([x]) => x)
  const meanY = average(([, y]) => y)
  return average(([x, y]) => (x - meanX) * (y - meanY)) / average(([x]) => (x - meanX) ** 2)
}
