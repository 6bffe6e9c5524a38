/**
 * A station with feedback as a Markov chain on nodes and phases; the state (node, phase) has the index
 * node * phases + phase. The nodes are queue lengths in the exact chain, and `grid` to a request in the diffusion.
 */
import { clamp } from '@shared/clamp'
import { Refusal } from '@shared/refusal'
import type { Moves } from '../../linalg/envelope'
import type { Vector } from '../../linalg/vector'
import { capacityOrInfinity, type MomentStation } from '../station'
import { arrivalRates, type Phases } from './phases'

/** The drift and variance of the diffusion at a level x that is no multiple of one half. */
export function coefficients(
  station: MomentStation,
  rate: number,
  spread: number,
  x: number,
): { alpha: number; beta: number } {
  const busy = clamp(Math.floor(x + station.rounding), 1, station.servers)
  const alpha = spread + busy * station.varianceRate
  if (alpha === 0) {
    throw new Refusal(
      'With constant service times and no randomness in the arrivals (or a spell without any) the diffusion has no variance; give the service a small SCV such as 0.01, or use the method "simulation".',
    )
  }
  return { alpha, beta: rate - busy * station.departureRate }
}

export interface Chain {
  station: MomentStation
  phases: Phases
  /** Nodes for each request: 1 in the exact chain. */
  grid: number
  /** The highest queue length, which is under the capacity while the queue stays well short of it. */
  room: number
  size: number
  /** The rate of all arrivals in each phase. */
  offered: Vector
  moves: Moves
}

const bernoulli = (y: number): number => (y === 0 ? 1 : y / Math.expm1(y))

/**
 * The paper's equation 1 by exponentially fitted finite volumes (Scharfetter and Gummel 1969), between Gelenbe's
 * (1975) barriers: the process rests at 0 or at the top for an exponential time, and then jumps by one request.
 */
function diffusionMoves(station: MomentStation, { rates, spreads }: Phases, grid: number, room: number): Moves {
  const [n, top] = [rates.length, room * grid]
  return (move) => {
    for (let phase = 0; phase < n; phase++) {
      const cell = (i: number): { width: number; up: number; down: number } => {
        const { alpha, beta } = coefficients(station, rates[phase], spreads[phase], (i + 0.5) / grid)
        const y = (2 * beta) / (grid * alpha)
        return { width: 1 / (grid * grid * alpha), up: bernoulli(-y), down: bernoulli(y) }
      }
      move(phase, grid * n + phase, rates[phase])
      move(top * n + phase, (top - grid) * n + phase, station.servers * station.departureRate)
      for (let i = 1, below = cell(0); i < top; i++) {
        const above = i <= station.servers * grid ? cell(i) : below
        const width = below.width + above.width
        move(i * n + phase, (i + 1) * n + phase, above.up / width)
        move(i * n + phase, (i - 1) * n + phase, below.down / width)
        below = above
      }
    }
  }
}

function countMoves({ servers, departureRate }: MomentStation, { rates }: Phases, room: number): Moves {
  const n = rates.length
  return (move) => {
    for (let level = 1; level <= room; level++) {
      for (let phase = 0, at = level * n; phase < n; phase++, at++) {
        move(at - n, at, rates[phase])
        move(at, at - n, Math.min(level, servers) * departureRate)
      }
    }
  }
}

/** An arrival that changes the phase is a jump of one whole request on either grid, which keeps the two in step. */
export function chainOf(station: MomentStation, phases: Phases, grid: number, room: number): Chain {
  const [n, top] = [phases.rates.length, room * grid]
  const levelMoves = grid === 1 ? countMoves(station, phases, room) : diffusionMoves(station, phases, grid, room)
  const moves: Moves = (move) => {
    levelMoves(move)
    for (const { from, to, rate } of phases.silent) for (let i = 0; i <= top; i++) move(i * n + from, i * n + to, rate)
    for (const { from, to, rate } of phases.arriving)
      for (let i = 0; i <= top; i++) move(i * n + from, Math.min(top, i + grid) * n + to, rate)
  }
  return { station, phases, grid, room, size: (top + 1) * n, offered: arrivalRates(phases), moves }
}

/** About how many later states each state is linked with. */
export const bandOf = (order: number, jumps: boolean, grid: number): number => order * (jumps ? grid + 1 : 1)

/** The rates at which requests arrive, and are refused, while the chain has the law p. */
export function flows({ offered, size }: Chain, p: Vector): { arriving: number; refusing: number } {
  const n = offered.length
  let [arriving, refusing] = [0, 0]
  for (let phase = 0; phase < n; phase++) {
    let mass = 0
    for (let at = phase; at < size; at += n) mass += p[at]
    arriving += mass * offered[phase]
    refusing += p[size - n + phase] * offered[phase]
  }
  return { arriving, refusing }
}

export interface QueueLengthPmf {
  /** P(Q = x) for x = 0, 1, ... */
  pmf: Vector
  mean: number
  /** The share of arrivals that are refused. */
  loss: number
}

/** Between the barriers, a node counts for the nearest length from 1 to room - 1, and for both when it lies halfway. */
export function queueLengthPmfOf(chain: Chain, p: Vector): QueueLengthPmf {
  const { grid, room, offered } = chain
  const n = offered.length
  const pmf = new Float64Array(room + 1)
  const inside = (length: number): number => clamp(length, 1, room - 1)
  let mean = 0
  for (let i = 0; i <= room * grid; i++) {
    let mass = 0
    for (let at = i * n; at < (i + 1) * n; at++) mass += p[at]
    const x = i / grid
    mean += x * mass
    if (i % grid === 0) pmf[x] += mass
    else {
      pmf[inside(Math.floor(x + 0.5))] += mass / 2
      pmf[inside(Math.ceil(x - 0.5))] += mass / 2
    }
  }
  const { arriving, refusing } = flows(chain, p)
  const loss = room < capacityOrInfinity(chain.station) ? 0 : arriving > 0 ? refusing / arriving : pmf[room]
  return { pmf, mean: Math.max(0, mean), loss: clamp(loss, 0, 1) }
}
