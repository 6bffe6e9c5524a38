/** Levenberg-Marquardt, for residuals that are costly and may fail to exist. */
import { Matrix, solve } from 'ml-matrix'
import { dot } from '../../linalg/vector'

export interface Evaluation {
  residuals: number[]
  /** One row a residual. It is asked for only at points that are accepted. */
  jacobian(): number[][]
}

/** Null where the point cannot be evaluated. It may also give up with null once the cost is known to pass `ceiling`. */
export type Objective = (point: number[], ceiling?: number) => Evaluation | null

export interface LeastSquaresResult {
  point: number[]
  /** The sum of the squared residuals. */
  cost: number
  /** What the last round took off the cost. */
  lastGain: number
  rounds: number
  /** Whether it converged before reaching the limit on rounds. */
  converged: boolean
}

/** The maximum change of any parameter in one round. */
const maxMove = 1.5
/** Progress is judged over this many rounds, because single ones are uneven. */
const progressWindow = 4
/** The search stops when the cost falls by less than this share over `progressWindow` rounds. */
const minGain = 0.06

const costOf = (at: Evaluation | null): number => (at ? dot(at.residuals, at.residuals) : Infinity)

/**
 * Minimises the sum of squared residuals. Stops once that is under `negligible`, or has almost ceased to fall: by less
 * than `minGain` over the `progressWindow`, or by less than the share `noise` over two rounds.
 */
export function levenbergMarquardt(
  objective: Objective,
  start: number[],
  maxRounds: number,
  negligible: number,
  noise = 0,
): LeastSquaresResult {
  let point = start
  let here = objective(start)
  let damping = 0.1
  let converged = false
  const costs = [costOf(here)]
  while (here && costs.length <= maxRounds && !converged) {
    const transposed = new Matrix(here.jacobian()).transpose()
    const normal = transposed.mmul(transposed.transpose())
    const slope = transposed.mmul(Matrix.columnVector(here.residuals))
    const cost = costOf(here)
    for (let tries = 0; tries < 8 && costOf(here) === cost; tries++) {
      const damped = Matrix.eye(point.length, point.length, damping * (cost + 1e-9)).add(normal)
      const move: number[] = solve(damped, slope).to1DArray()
      const shrink = Math.min(1, maxMove / Math.max(...move.map(Math.abs)))
      const next = point.map((value, k) => value - shrink * move[k])
      const there = objective(next, cost)
      if (costOf(there) < cost) [point, here, damping] = [next, there, Math.max(1e-4, damping / 3)]
      else damping *= 5
    }
    costs.push(costOf(here))
    const gainedUnder = (share: number, rounds: number): boolean =>
      costOf(here) > (1 - share) * (costs.at(-1 - rounds) ?? Infinity)
    const isSlow = gainedUnder(minGain, progressWindow) || gainedUnder(noise, 2)
    converged = isSlow || costOf(here) === cost || costOf(here) < negligible
  }
  const lastGain = costs.length > 1 ? costs[costs.length - 2] - costOf(here) : 0
  return { point, cost: costOf(here), lastGain, rounds: costs.length - 1, converged }
}
