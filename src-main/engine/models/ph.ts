/** Phase-type distributions: the time until a Markov chain that starts in `alpha` and moves by `S` is absorbed. */
import { complex, type Complex } from '../linalg/complex'
import { resolventTimes } from '../linalg/complex-matrix'
import { occupancy, reachable, withExits } from '../linalg/markov'
import { asColumn, diagonal, leftMultiply, matrixOf, scale, submatrix, type Matrix } from '../linalg/matrix'
import { MatrixExponential } from '../linalg/transient'
import { dot, indicesOfPositive, normalized, pick, sum, times, vectorOf, type Vector } from '../linalg/vector'

export interface Ph {
  /** May sum to less than 1: the rest is a mass at zero. */
  readonly alpha: Vector
  readonly S: Matrix
  /** The exit rates -S 1, kept because recomputing them would lose the small ones. */
  readonly exits: Vector
}

/** Builds one from its off-diagonal rates and exit rates; the diagonal of `rates` is ignored. */
export const phOf = (alpha: Vector, rates: Matrix, exits: Vector): Ph => ({ alpha, S: withExits(rates, exits), exits })

export const hyperexponential = (weights: Vector, rates: Vector): Ph => ({
  alpha: weights,
  S: diagonal(times(rates, -1)),
  exits: rates,
})

export const exponential = (rate: number): Ph => hyperexponential(Float64Array.of(1), Float64Array.of(rate))

/** A mixture of Erlang distributions. Branch b has `shapes[b]` phases, each of rate `rates[b]`. */
export function hyperErlang(weights: ArrayLike<number>, shapes: readonly number[], rates: ArrayLike<number>): Ph {
  const phases = shapes.flatMap((shape, b) =>
    Array.from({ length: shape }, (_, k) => ({
      start: k === 0 ? weights[b] : 0,
      rate: rates[b],
      last: k === shape - 1,
    })),
  )
  const n = phases.length
  return phOf(
    vectorOf(n, (i) => phases[i].start),
    matrixOf(n, n, (i, j) => (j === i + 1 && !phases[i].last ? phases[i].rate : 0)),
    vectorOf(n, (i) => (phases[i].last ? phases[i].rate : 0)),
  )
}

/** The expected time spent in each phase. */
export const phaseTimes = (ph: Ph): Vector => leftMultiply(ph.alpha, occupancy(ph.S, ph.exits))

export const phMean = (ph: Ph): number => sum(phaseTimes(ph))

/** E[X], E[X^2], ... up to the given power. */
export function phMoments(ph: Ph, count: number): number[] {
  const inverse = occupancy(ph.S, ph.exits)
  let vector = ph.alpha
  return Array.from({ length: count }, (_, k) => sum((vector = times(leftMultiply(vector, inverse), k + 1))))
}

/** E[exp(-s X)] = alpha (s I - S)^(-1) exits. */
export function phTransform({ alpha, S, exits }: Ph, s: Complex): Complex {
  const { re, im } = resolventTimes(s, S, asColumn(exits))
  return complex(dot(alpha, re.data), dot(alpha, im.data))
}

/** The squared coefficient of variation. */
export function phScv(ph: Ph): number {
  const [mean, second] = phMoments(ph, 2)
  return second / mean ** 2 - 1
}

export const phSpedUp = (ph: Ph, factor: number): Ph => ({
  alpha: ph.alpha,
  S: scale(ph.S, factor),
  exits: times(ph.exits, factor),
})

export const phWithMean = (ph: Ph, mean: number): Ph => phSpedUp(ph, phMean(ph) / mean)

/** The same distribution without the phases that it never enters. */
export function prunedPh(ph: Ph): Ph {
  const kept = reachable(ph.S, indicesOfPositive(ph.alpha))
  return phOf(normalized(pick(ph.alpha, kept)), submatrix(ph.S, kept), pick(ph.exits, kept))
}

export interface PhCurves {
  /** P(X > t). */
  tail(t: number): number
  density(t: number): number
  quantile(level: number): number
}

/** The tail, density and quantiles. Distributions that differ only in `alpha` can share one `matrixExponential`. */
export const curvesFrom = ({ alpha, exits }: Omit<Ph, 'S'>, matrixExponential: MatrixExponential): PhCurves => ({
  tail: (t) => Math.min(1, sum(matrixExponential.advance(alpha, t))),
  density: (t) => dot(matrixExponential.advance(alpha, t), exits),
  quantile: (level) => matrixExponential.timeUntil(alpha, 1 - level),
})

export const phCurves = (ph: Ph): PhCurves => curvesFrom(ph, new MatrixExponential(ph.S, ph.exits))
