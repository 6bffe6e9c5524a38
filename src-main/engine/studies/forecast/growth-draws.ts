/**
 * The uncertainty of a trend, as draws from its posterior distribution. The noise of the days is taken to be AR(1): a
 * busy day tends to follow a busy day. A few weeks say little about that correlation, so no single value is used. Each
 * on a grid is weighed by its restricted likelihood,
 *
 *     |R|^(-1/2) |X' R^-1 X|^(-1/2) S^(-(n - p)/2),
 *
 * where R is the days' correlation matrix, X the design and S the generalised sum of squared residuals. Given the
 * correlation, the coefficients have a multivariate t distribution.
 */
import { CholeskyDecomposition, inverse, Matrix } from 'ml-matrix'
import { dot, range, sum } from '../../linalg/vector'
import type { Random } from '../../simulation/random'
import { mean } from '../../statistics/moments'
import { designOf, type Day, type Trend } from '../../statistics/trend'

export interface GrowthDraw {
  /** The growth of the log of the rate in a day. */
  slope: number
  /** The error of the log of the level at the log's end. */
  level: number
}

export const drawCount = 2000
const correlations = [0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9]
/** The standard deviation of the log level when the days are too few to show it. */
const unseenSpread = 0.1
const minSpread = 0.03

/** Student's t. */
export function studentDraw(degrees: number, random: Random): number {
  return random.normal() * tailFactor(degrees, random)
}

const tailFactor = (degrees: number, random: Random): number =>
  Math.sqrt(degrees / sum(range(0, degrees).map(() => random.normal() ** 2)))

interface Posterior {
  correlation: number
  logWeight: number
  slope: number
  /** The Cholesky factor of the scale matrix of the slope and the level. */
  factor: [slope: number, shared: number, level: number]
}

function posteriorAt(days: Day[], design: number[][], levelRow: number[], correlation: number): Posterior {
  // Prais and Winsten's transformation, for days that need not be successive, makes the noise independent.
  const carried = days.map((day, k) => (k === 0 ? 0 : correlation ** (day.number - days[k - 1].number)))
  const whitened = (rows: number[][]): Matrix =>
    new Matrix(
      rows.map((row, k) =>
        row.map((value, j) => (value - carried[k] * (rows[k - 1]?.[j] ?? 0)) / Math.sqrt(1 - carried[k] ** 2)),
      ),
    )
  const X = whitened(design)
  const y = whitened(days.map(({ level }) => [level]))
  const information = X.transpose().mmul(X)
  const covariance = inverse(information)
  const coefficients = covariance.mmul(X.transpose().mmul(y))
  const squares = Math.max(1e-18, Matrix.sub(y, X.mmul(coefficients)).norm() ** 2)
  const degrees = X.rows - X.columns
  const logWeight =
    -0.5 * sum(carried.map((share) => Math.log(1 - share ** 2))) -
    sum(new CholeskyDecomposition(information).lowerTriangularMatrix.diag().map(Math.log)) -
    0.5 * degrees * Math.log(squares)
  const scale = covariance.mul(squares / degrees)
  const withLevel = scale.mmul(Matrix.columnVector(levelRow)).to1DArray()
  const ofSlope = Math.sqrt(scale.get(0, 0))
  const shared = withLevel[0] / ofSlope
  const ofLevel = Math.sqrt(Math.max(0, dot(levelRow, withLevel) - shared ** 2))
  return { correlation, logWeight, slope: coefficients.get(0, 0), factor: [ofSlope, shared, ofLevel] }
}

/** Without a slope, the level is as uncertain as the busier days differ from one another. */
function levelDraws({ fitted }: Trend, random: Random): GrowthDraw[] {
  const busier = fitted
    .map(({ level }) => level)
    .sort((a, b) => b - a)
    .slice(0, Math.ceil(fitted.length / 2))
  const spread = busier.length < 3 ? unseenSpread : Math.max(minSpread, (busier[0] - busier[busier.length - 1]) / 2)
  return range(0, drawCount).map(() => ({ slope: 0, level: spread * random.normal() }))
}

export function growthDraws(trend: Trend, random: Random): { draws: GrowthDraw[]; correlation: number } {
  if (trend.slope === null) return { draws: levelDraws(trend, random), correlation: 0 }
  const { fitted, step } = trend
  const design = designOf(fitted, step)
  // The level at the log's end is the mean over the weekdays, at time 0 and after any step.
  const levelRow = design[0].map((_, j) => (j < (step ? 2 : 1) ? 0 : mean(design.map((row) => row[j]))))
  const posteriors = correlations.map((correlation) => posteriorAt(fitted, design, levelRow, correlation))
  const top = Math.max(...posteriors.map(({ logWeight }) => logWeight))
  // The prior falls in a straight line to 0 at a correlation of 1.
  const weights = posteriors.map(({ logWeight, correlation }) => (1 - correlation) * Math.exp(logWeight - top))
  const shares = weights.map((_, k) => sum(weights.slice(0, k + 1)) / sum(weights))
  const draws = range(0, drawCount).map((k) => {
    const { slope, factor } = posteriors[shares.findIndex((share) => share >= (k + 0.5) / drawCount)]
    const tail = tailFactor(design.length - design[0].length, random)
    const [first, second] = [tail * random.normal(), tail * random.normal()]
    return { slope: slope + factor[0] * first, level: factor[1] * first + factor[2] * second }
  })
  return { draws, correlation: dot(weights, correlations) / sum(weights) }
}

/** The middle 95% of some draws, widened to hold `estimate`. */
export function intervalOf(values: number[], estimate: number): [low: number, high: number] {
  const sorted = Float64Array.from(values).sort()
  const outside = Math.floor(0.025 * sorted.length)
  return [Math.min(estimate, sorted[outside]), Math.max(estimate, sorted[sorted.length - 1 - outside])]
}
