/**
 * Levenberg-Marquardt, for residuals that are costly and may fail to exist. The cost has narrow curved valleys, so each
 * parameter is damped by how much it moves the residuals, and one step may go uphill if the next ones make up for it.
 */
import { CholeskyDecomposition, Matrix } from 'ml-matrix'
import { fromRows, multiply, rightMultiply, scale, scaleRowsInto, toRows, transpose } from '../../linalg/matrix'
import { allocate, dot, largest, vectorOf, type Vector } from '../../linalg/vector'

export interface Evaluation {
  residuals: number[]
  /** One row a residual. It is asked for only at points that are accepted. */
  jacobian(): number[][]
  /** What is squared in the place of each residual; the residual itself when absent. */
  reshape?(residual: number, index: number): number
}

/** Null where the point cannot be evaluated. It may also give up with null once the cost is known to pass `ceiling`. */
export type Objective = (point: number[], ceiling?: number) => Evaluation | null

export interface LeastSquaresResult {
  point: number[]
  /** The sum of the squared residuals. */
  cost: number
  rounds: number
  /** Whether it converged before reaching the limit on rounds. */
  converged: boolean
}

/** The max change of any parameter in one round. */
const maxMove = 1.5
/** The first damping, as a share of the cost. */
const firstDamping = 0.002
/** A step from the best point so far is accepted if it multiplies the cost by less than this. */
const maxRise = 100
/** After so many rounds above the best point, the search goes back to it. */
const maxRoundsAbove = 3
/** The search stops when `progressWindow` rounds take less than this share off the cost. */
const minGain = 0.04
/** Progress is judged over this many rounds, because single ones are uneven. */
const progressWindow = 4
/** It also stops when the linearised residuals promise less than this share. */
const minPromise = 0.003

function reshaped(residuals: ArrayLike<number>, { reshape }: Evaluation): Vector {
  return vectorOf(residuals.length, (i) => (reshape ? reshape(residuals[i], i) : residuals[i]))
}

function costOf(at: Evaluation, residuals: ArrayLike<number> = at.residuals): number {
  const values = reshaped(residuals, at)
  return dot(values, values)
}

/**
 * Returns the function that gives the best move for a damping, and the cost that the linearised residuals have there.
 * Null if a derivative is not finite.
 */
function movesFrom(at: Evaluation): ((damping: number) => { move: Vector; promised: number }) | null {
  const J = fromRows(at.jacobian())
  if (!J.data.every(Number.isFinite)) return null
  const byParameter = toRows(transpose(J))
  const stiffness = byParameter.map((slopes) => 1 + (3 * dot(slopes, slopes)) / J.rows)
  return (damping) => {
    const move = allocate(J.cols)
    let residuals: Vector = Float64Array.from(at.residuals)
    // Only the residuals are linearised, and not their reshaping, which takes a few more Gauss-Newton steps.
    for (let step = 0; step < (at.reshape ? 3 : 1); step++) {
      const values = reshaped(residuals, at)
      const nudged = reshaped(
        residuals.map((residual) => residual + 1e-6),
        at,
      )
      const steep = scale(J, 1)
      scaleRowsInto(
        steep,
        nudged.map((value, i) => (value - values[i]) / 1e-6),
      )
      const transposed = transpose(steep)
      const normal = multiply(transposed, steep)
      const slope = rightMultiply(transposed, values).map((value, k) => value + damping * stiffness[k] * move[k])
      stiffness.forEach((value, k) => (normal.data[k * J.cols + k] += damping * value))
      const change = new CholeskyDecomposition(new Matrix(toRows(normal))).solve(Matrix.columnVector([...slope]))
      for (let k = 0; k < J.cols; k++) move[k] -= change.get(k, 0)
      residuals = rightMultiply(J, move).map((rise, i) => at.residuals[i] + rise)
    }
    return { move, promised: costOf(at, residuals) }
  }
}

interface Visit {
  point: number[]
  at: Evaluation
  cost: number
}

/** Minimises the sum of squared residuals. Stops once that is under `negligible`, or has almost ceased to fall. */
export function levenbergMarquardt(
  objective: Objective,
  start: number[],
  maxRounds: number,
  negligible: number,
): LeastSquaresResult {
  function visit(point: number[], ceiling: number): Visit | null {
    const at = objective(point, ceiling)
    return at && costOf(at) < ceiling ? { point, at, cost: costOf(at) } : null
  }
  const first = visit(start, Infinity)
  if (!first) return { point: start, cost: Infinity, rounds: 0, converged: false }
  let here = first
  let best = first
  let damping = firstDamping
  let roundsAbove = 0
  let converged = first.cost === 0
  const costs = [best.cost]
  while (costs.length <= maxRounds && !converged) {
    const moveFor = movesFrom(here.at)
    // A rise needs further rounds to pay off, and is not tried twice from one point.
    const mayRise = here === best && roundsAbove === 0 && costs.length < maxRounds
    let next: Visit | null = null
    for (let tries = 0; moveFor && tries < 6 && !next; tries++) {
      let step = moveFor(damping * here.cost)
      while (largest(step.move.map(Math.abs)) > maxMove) step = moveFor((damping *= 3) * here.cost)
      const { move, promised } = step
      if (!(promised < (1 - minPromise) * here.cost) && tries > 0) break
      next = visit(
        here.point.map((value, k) => value + move[k]),
        (mayRise ? maxRise : 1) * here.cost,
      )
      const realised = next ? (here.cost - next.cost) / (here.cost - promised) : 0
      damping *= !next ? 4 : realised > 0.5 ? 1 / 3 : realised > 0.15 ? 1 : 2
      damping = Math.max(damping, 1e-6)
    }
    const isStuck = !next && here === best
    if (next && next.cost < best.cost) best = next
    roundsAbove = next === best ? 0 : roundsAbove + 1
    here = next && roundsAbove <= maxRoundsAbove ? next : best
    costs.push(best.cost)
    const isSlow = roundsAbove === 0 && best.cost > (1 - minGain) * (costs.at(-1 - progressWindow) ?? Infinity)
    converged = isStuck || isSlow || best.cost < negligible
  }
  return { point: best.point, cost: best.cost, rounds: costs.length - 1, converged }
}
