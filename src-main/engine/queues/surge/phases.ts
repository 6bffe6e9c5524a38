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
  /** The variance that those add to the queue in a second: their rate times their SCV. */
  spreads: Vector
  /** Changes of phase without an arrival, and with one. */
  silent: Move[]
  arriving: Move[]
}

export const onePhase = (rate: number, spread: number): Phases => ({
  rates: Float64Array.of(rate),
  spreads: Float64Array.of(spread),
  silent: [],
  arriving: [],
})

/** A renewal stream as the diffusion sees it: by two moments. */
export function momentPhases(law: Distribution): Phases {
  const { mean, scv } = distributionMoments(law)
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
  return { rates, spreads: rates, silent: movesOf(D0), arriving: movesOf(D1) }
}

/** `a` merged with `b` running at `speed`. The phase of `b` is the faster index. */
export function merged(a: Phases, b: Phases, speed: number): Phases {
  const [m, n] = [a.rates.length, b.rates.length]
  const added = (x: Vector, y: Vector): Vector => vectorOf(m * n, (i) => x[Math.floor(i / n)] + speed * y[i % n])
  const moves = (x: Move[], y: Move[]): Move[] => [
    ...x.flatMap(({ from, to, rate }) => range(0, n).map((j) => ({ from: from * n + j, to: to * n + j, rate }))),
    ...(speed > 0 ? y : []).flatMap(({ from, to, rate }) =>
      range(0, m).map((i) => ({ from: i * n + from, to: i * n + to, rate: rate * speed })),
    ),
  ]
  return {
    rates: added(a.rates, b.rates),
    spreads: added(a.spreads, b.spreads),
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

/** The law of the stream's phase when it is switched on. */
export function initialDistribution({ process, start }: Stream, map = toMap(process)): Vector {
  const order = map.D0.rows
  if (start === 'random') {
    // Refuses a stream that has no single long-run law.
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
