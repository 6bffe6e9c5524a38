/**
 * A station as a Markov chain on nodes and arrival phases; the state (node, phase) has the index node * phases +
 * phase. In the exact chain a node is a queue length. The diffusion is discretised with `grid` nodes for each request.
 * "The paper" is the G/G/m/N diffusion model of a Web server that docs/methods-queues.md describes.
 */
import { clamp } from '@shared/clamp'
import { Refusal } from '@shared/refusal'
import type { Moves } from '../../linalg/envelope'
import type { Vector } from '../../linalg/vector'
import { capacityOrInfinity, type MomentStation } from '../station'
import { arrivalRates, type Phases } from './phases'

/**
 * The diffusion's variance (alpha) and drift (beta) a second at the queue length x, which must be no multiple of one
 * half. `rate` and `arrivalVariance` are the mean and variance of the arrivals in a second.
 */
export function coefficients(
  station: MomentStation,
  rate: number,
  arrivalVariance: number,
  x: number,
): { alpha: number; beta: number } {
  const busy = clamp(Math.floor(x + station.rounding), 1, station.servers)
  const alpha = arrivalVariance + busy * station.varianceRate
  if (alpha === 0) {
    throw new Refusal(
      'With constant service times and no randomness in the arrivals (or a period without any) the diffusion has no variance; give the service a small SCV such as 0.01, or use the method "simulation".',
    )
  }
  return { alpha, beta: rate - busy * station.departureRate }
}

export interface Chain {
  station: MomentStation
  phases: Phases
  /** Nodes for each request: 1 in the exact chain. */
  grid: number
  /** The longest queue in the chain. It is under the station's capacity when the chain is truncated. */
  maxLength: number
  size: number
  /** The rate of all arrivals in each phase. */
  offered: Vector
  moves: Moves
}

/** The Bernoulli function y / (exp(y) - 1). */
const bernoulli = (y: number): number => (y === 0 ? 1 : y / Math.expm1(y))

/**
 * The diffusion equation (the paper's equation 1) by exponentially fitted finite volumes (Scharfetter and Gummel
 * 1969). The barriers are Gelenbe's (1975): the process rests at 0 or at the top for an exponential time, and then
 * jumps by one request.
 */
function diffusionMoves(
  station: MomentStation,
  { rates, varianceRates }: Phases,
  grid: number,
  maxLength: number,
): Moves {
  const n = rates.length
  const top = maxLength * grid
  return (move) => {
    for (let phase = 0; phase < n; phase++) {
      const cell = (i: number): { width: number; up: number; down: number } => {
        const { alpha, beta } = coefficients(station, rates[phase], varianceRates[phase], (i + 0.5) / grid)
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

/** The birth-death rates of the exact chain, in each phase. */
function countMoves({ servers, departureRate }: MomentStation, { rates }: Phases, maxLength: number): Moves {
  const n = rates.length
  return (move) => {
    for (let level = 1; level <= maxLength; level++) {
      for (let phase = 0, at = level * n; phase < n; phase++, at++) {
        move(at - n, at, rates[phase])
        move(at, at - n, Math.min(level, servers) * departureRate)
      }
    }
  }
}

/** An arrival that changes the phase is a jump of one whole request, in the exact chain and the diffusion alike. */
export function chainOf(station: MomentStation, phases: Phases, grid: number, maxLength: number): Chain {
  const n = phases.rates.length
  const top = maxLength * grid
  const levelMoves =
    grid === 1 ? countMoves(station, phases, maxLength) : diffusionMoves(station, phases, grid, maxLength)
  const moves: Moves = (move) => {
    levelMoves(move)
    for (const { from, to, rate } of phases.silent) for (let i = 0; i <= top; i++) move(i * n + from, i * n + to, rate)
    for (const { from, to, rate } of phases.arriving)
      for (let i = 0; i <= top; i++) move(i * n + from, Math.min(top, i + grid) * n + to, rate)
  }
  return { station, phases, grid, maxLength, size: (top + 1) * n, offered: arrivalRates(phases), moves }
}

/** The approximate bandwidth of the generator, for `order` phases. `jumps` says whether arrivals change the phase. */
export const bandOf = (order: number, jumps: boolean, grid: number): number => order * (jumps ? grid + 1 : 1)

/** Requests a second that arrive, and that are rejected, while the chain's state probabilities are p. */
export function flows({ offered, size }: Chain, p: Vector): { arriving: number; rejecting: number } {
  const n = offered.length
  let arriving = 0
  let rejecting = 0
  for (let phase = 0; phase < n; phase++) {
    let mass = 0
    for (let at = phase; at < size; at += n) mass += p[at]
    arriving += mass * offered[phase]
    rejecting += p[size - n + phase] * offered[phase]
  }
  return { arriving, rejecting }
}

export interface QueueLengthPmf {
  /** P(Q = x) for x = 0, 1, ... */
  pmf: Vector
  mean: number
  /** The share of arrivals that are rejected. */
  loss: number
}

/**
 * The queue-length distribution for the state probabilities p. A node between the barriers counts for the nearest
 * length from 1 to maxLength - 1, and half for each when it lies halfway between two.
 */
export function queueLengthPmfOf(chain: Chain, p: Vector): QueueLengthPmf {
  const { grid, maxLength, offered } = chain
  const n = offered.length
  const pmf = new Float64Array(maxLength + 1)
  const inside = (length: number): number => clamp(length, 1, maxLength - 1)
  let mean = 0
  for (let i = 0; i <= maxLength * grid; i++) {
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
  const { arriving, rejecting } = flows(chain, p)
  const loss = maxLength < capacityOrInfinity(chain.station) ? 0 : arriving > 0 ? rejecting / arriving : pmf[maxLength]
  return { pmf, mean: Math.max(0, mean), loss: clamp(loss, 0, 1) }
}
