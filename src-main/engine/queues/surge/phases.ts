/** Arrival streams as sparse phase processes, which can be merged without forming their Kronecker sum in full. */
import { isRenewal, type Distribution } from '@shared/distributions'
import { Refusal } from '@shared/refusal'
import { diagonalOf, entry, type Matrix } from '../../linalg/matrix'
import { range, times, vectorOf, type Vector } from '../../linalg/vector'
import { distributionMoments, toMap, toPh } from '../../models/convert'
import { phaseShares, prunedMap, type MarkovArrivals } from '../../models/map'
import type { Stream } from './timeline'

export interface Move {
  from: number
  to: number
  rate: number
}

export interface Phases {
  /** In each phase, the rate of the arrivals that leave the phase as it is. */
  rates: Vector
  /** In each phase, the variance of the number of those arrivals in a second: their rate times their SCV. */
  varianceRates: Vector
  /** Changes of phase without an arrival. */
  silent: Move[]
  /** Changes of phase with an arrival. */
  arriving: Move[]
}

export const onePhase = (rate: number, arrivalVariance: number): Phases => ({
  rates: Float64Array.of(rate),
  varianceRates: Float64Array.of(arrivalVariance),
  silent: [],
  arriving: [],
})

/** A renewal stream reduced to its first two moments, which are all that the diffusion uses. */
export function momentPhases(distribution: Distribution): Phases {
  const { mean, scv } = distributionMoments(distribution)
  return onePhase(1 / mean, scv / mean)
}

const movesOf = (matrix: Matrix): Move[] =>
  range(0, matrix.rows).flatMap((from) =>
    range(0, matrix.rows)
      .filter((to) => to !== from && entry(matrix, from, to) > 0)
      .map((to) => ({ from, to, rate: entry(matrix, from, to) })),
  )

export function phasesOfMap({ D0, D1 }: MarkovArrivals): Phases {
  const rates = diagonalOf(D1)
  return { rates, varianceRates: rates, silent: movesOf(D0), arriving: movesOf(D1) }
}

/**
 * The superposition of `a` and `b`, with `b` running at `speed`. The phase (i, j) has the index i * phases of b + j.
 */
export function merged(a: Phases, b: Phases, speed: number): Phases {
  const m = a.rates.length
  const n = b.rates.length
  const added = (x: Vector, y: Vector): Vector => vectorOf(m * n, (i) => x[Math.floor(i / n)] + speed * y[i % n])
  const moves = (x: Move[], y: Move[]): Move[] => [
    ...x.flatMap(({ from, to, rate }) => range(0, n).map((j) => ({ from: from * n + j, to: to * n + j, rate }))),
    ...(speed > 0 ? y : []).flatMap(({ from, to, rate }) =>
      range(0, m).map((i) => ({ from: i * n + from, to: i * n + to, rate: rate * speed })),
    ),
  ]
  return {
    rates: added(a.rates, b.rates),
    varianceRates: added(a.varianceRates, b.varianceRates),
    silent: moves(a.silent, b.silent),
    arriving: moves(a.arriving, b.arriving),
  }
}

/** The rate of all arrivals in each phase. */
export function arrivalRates({ rates, arriving }: Phases): Vector {
  const all = times(rates, 1)
  for (const { from, rate } of arriving) all[from] += rate
  return all
}

/** The distribution of the stream's phase when it is switched on. */
export function initialDistribution({ process, start }: Stream, map = toMap(process)): Vector {
  const order = map.D0.rows
  if (start === 'random') {
    // Throws a Refusal if the stream has no unique stationary distribution.
    prunedMap(map)
    return phaseShares(map)
  }
  if (start === 'fresh' && isRenewal(process)) return toPh(process).alpha
  const phase = start === 'fresh' ? 0 : start
  if (phase >= order) {
    throw new Refusal(
      `The arrivals have no phase ${phase} to start in; phases count from 0, so choose one from 0 to ${order - 1}.`,
    )
  }
  return vectorOf(order, (i) => (i === phase ? 1 : 0))
}
