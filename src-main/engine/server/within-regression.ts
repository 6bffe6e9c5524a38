/**
 * Least squares with an intercept of its own for each run of rows (the within estimator of panel data). Whatever is
 * constant over a run, such as the server's speed in that minute, drops out.
 */

/** The lower Cholesky factor of a symmetric matrix, of which the lower triangle is read. Both are row-major. */
export function cholesky(matrix: Float64Array, size: number): Float64Array {
  const factor = new Float64Array(size * size)
  for (let i = 0; i < size; i++)
    for (let j = 0; j <= i; j++) {
      let rest = matrix[i * size + j]
      for (let k = 0; k < j; k++) rest -= factor[i * size + k] * factor[j * size + k]
      // A column that the earlier ones explain gets a huge pivot, and so a coefficient of zero.
      if (i === j) factor[i * size + i] = rest > 1e-9 * matrix[i * size + i] + 1e-18 ? Math.sqrt(rest) : 1e100
      else factor[i * size + j] = rest / factor[j * size + j]
    }
  return factor
}

/** Solves L x = b in place. */
export function solveLower(factor: Float64Array, b: Float64Array): Float64Array {
  const size = b.length
  for (let i = 0; i < size; i++) {
    for (let k = 0; k < i; k++) b[i] -= factor[i * size + k] * b[k]
    b[i] /= factor[i * size + i]
  }
  return b
}

/** Solves L L' x = b in place. */
export function solveFactored(factor: Float64Array, b: Float64Array): Float64Array {
  const size = solveLower(factor, b).length
  for (let i = size - 1; i >= 0; i--) {
    for (let k = i + 1; k < size; k++) b[i] -= factor[k * size + i] * b[k]
    b[i] /= factor[i * size + i]
  }
  return b
}

/** Adds score' score to the lower triangle of `sums`, with the entries off the diagonal multiplied by `kept`. */
function addProducts(sums: Float64Array, score: Float64Array, kept: number): void {
  const size = score.length
  for (let i = 0; i < size; i++)
    for (let j = 0; j <= i; j++) sums[i * size + j] += score[i] * score[j] * (i === j ? 1 : kept)
}

/**
 * The Cholesky factor of the sandwich covariance, from sums of scores over blocks. Correlations are shrunk the more, the
 * fewer the blocks. The sandwich is too small where a few rows carry a coefficient, so the plain variances are its floor.
 */
export function sandwichFactor({
  scores,
  plainVariances,
}: {
  scores: Float64Array[]
  plainVariances: number[]
}): Float64Array {
  const size = plainVariances.length
  const kept = Math.min(0.9, scores.length / (scores.length + 1.5 * size))
  const covariance = new Float64Array(size * size)
  for (const score of scores) addProducts(covariance, score, kept)
  plainVariances.forEach((floor, i) => (covariance[i * size + i] = Math.max(floor, covariance[i * size + i])))
  return cholesky(covariance, size)
}

/** Sums of products of rows that hold the regressors and then the responses. */
export class WithinRegression {
  private readonly width: number
  private readonly products: Float64Array
  private readonly runSums: Float64Array
  private runLength = 0

  constructor(
    private readonly regressors: number,
    responses: number,
  ) {
    this.width = regressors + responses
    this.products = new Float64Array(regressors * this.width)
    this.runSums = new Float64Array(this.width)
  }

  /** Adds the row that starts at `offset`. */
  add(rows: Float64Array, offset = 0): void {
    const { regressors, width, products, runSums } = this
    for (let i = 0; i < regressors; i++) {
      const value = rows[offset + i]
      if (value !== 0) for (let j = i; j < width; j++) products[i * width + j] += value * rows[offset + j]
    }
    for (let j = 0; j < width; j++) runSums[j] += rows[offset + j]
    this.runLength++
  }

  /** Ends a run, and returns the means of its columns. */
  endRun(): Float64Array {
    const { regressors, width, products, runSums } = this
    const means = runSums.map((total) => total / Math.max(1, this.runLength))
    for (let i = 0; i < regressors; i++)
      for (let j = i; j < width; j++) products[i * width + j] -= runSums[i] * means[j]
    runSums.fill(0)
    this.runLength = 0
    return means
  }

  /** X'X. */
  gram(): Float64Array {
    const { regressors, width, products } = this
    return new Float64Array(regressors * regressors).map((_, at) => {
      const [i, j] = [Math.floor(at / regressors), at % regressors]
      return products[Math.min(i, j) * width + Math.max(i, j)]
    })
  }

  /** X'y for one response. */
  moments(response: number): Float64Array {
    return new Float64Array(this.regressors).map((_, i) => this.products[i * this.width + this.regressors + response])
  }

  coefficients(response = 0): Float64Array {
    return solveFactored(cholesky(this.gram(), this.regressors), this.moments(response))
  }
}
