/**
 * The stationary distribution of MAP/PH/c/K, first come first served. A level is the number of requests present, and
 * its states are (arrival phase, state of the busy workers). Levels under c are censored one at a time, and those from
 * c up by cyclic reduction (level-range.ts).
 */
import { ignoreProgress, type OnProgress } from '@shared/progress'
import { Refusal } from '@shared/refusal'
import { formatCount, formatNumber } from '@shared/units'
import { counted } from '@shared/wording'
import { occupancy, stationary } from '../linalg/markov'
import {
  add,
  addInto,
  identity,
  kron,
  kronSum,
  leftMultiply,
  matrixOf,
  multiply,
  rowSums,
  type Matrix,
} from '../linalg/matrix'
import { sparseTimes, timesSparse } from '../linalg/sparse'
import { dot, filled, kronVector, largest, normalized, range, sum, times, type Vector } from '../linalg/vector'
import { arrivalRate, prunedMap, spedUp, type MarkovArrivals } from '../models/map'
import { phMean, phSpedUp, prunedPh } from '../models/ph'
import {
  innerRewards,
  joined,
  massAbove,
  oneStep,
  rewardColumn,
  type CensoredRange,
  type LevelBlocks,
  type SolvedRange,
} from './level-range'
import { refuseInaccurate, refuseUnstable } from './map-ph-1'
import type { PhStation } from './station'
import { busyWorkers, poolStateCount, type BusyWorkers } from './worker-pool'

/** A solved queue. In every field the unit of time is the mean service time, which is `unit` seconds. */
export interface MapPhC extends PhStation {
  unit: number
  pool: BusyWorkers
  blocks: LevelBlocks
  /** With no queue limit: the rates of leaving a level upward and coming back, before the factor `blocks.start`. */
  returns: Matrix
  /** The probabilities of the states of level c - 1. */
  lastLow: Vector
  /** The levels from c to the highest; null when no request can wait (K = c). */
  solvedRange: SolvedRange | null
  /** The rate of the requests that are admitted. */
  admitted: number
  utilization: number
  /** The mean number of requests that are waiting. */
  meanWaiting: number
  /** The share of requests that are rejected. */
  loss: number
  /** P(Q > x). */
  tail(x: number): number
}

export const stationLimits = {
  /** The most states in one level. */
  levelStates: 1000,
  /** The most matrix entries kept for the levels under c. */
  entries: 3e7,
  /** The largest K, in requests. */
  capacity: 1e12,
} as const

/** The number of states of a level in which `busy` workers are busy. */
export const levelStates = ({ arrivals, service, servers }: PhStation, busy = servers): number =>
  arrivals.D0.rows * poolStateCount(busy, service.alpha.length)

function refuseTooLarge(station: PhStation): void {
  const { arrivals, service, servers } = station
  const states = levelStates(station)
  if (states > stationLimits.levelStates) {
    const count = states < 1e100 ? formatNumber(states) : 'over 1e100'
    throw new Refusal(
      `This queue has ${count} states for each queue length (arrival phases: ${arrivals.D0.rows}, service phases: ${service.alpha.length}, workers: ${formatCount(servers)}) and the exact solver takes ${formatCount(stationLimits.levelStates)}; set "method" to "simulation"${servers > 1 ? ', or to "heavy-traffic" for an approximation' : ''}.`,
    )
  }
  if (
    sum(range(0, servers).map((n) => levelStates(station, n) * levelStates(station, n + 1))) > stationLimits.entries
  ) {
    throw new Refusal(
      `This queue has too many states for the exact solver, with up to ${formatCount(states)} for each queue length up to ${counted(servers, 'worker')}; use fewer workers or set "method" to "simulation".`,
    )
  }
  if ((station.capacity ?? 0) > stationLimits.capacity)
    throw new Refusal('A capacity over 1e12 requests cannot be solved; lower it, or leave it out for no queue limit.')
}

/**
 * Censors levels 0 to c - 1. The probabilities of level n are those of level n + 1 times descents[n]. `loop` holds the
 * rates of leaving level c downward and coming back.
 */
function censorLowLevels(
  { arrivals: { D0, D1 }, service, servers }: PhStation,
  report: OnProgress,
): { descents: Matrix[]; loop: Matrix; pool: BusyWorkers } {
  const descents: Matrix[] = []
  for (let busy = 1, within = D0; ; busy++) {
    report({ stage: 'Solving the queue', fraction: (0.3 * busy) / servers })
    const pool = busyWorkers(service, busy)
    const up = kron(D1, pool.start)
    const descent = sparseTimes(kron(identity(D0.rows), pool.finish), occupancy(within, rowSums(up)))
    const loop = multiply(descent, up)
    descents.push(descent)
    if (busy === servers) return { descents, loop, pool }
    within = addInto(loop, kronSum(D0, pool.moves))
  }
}

/** The QBD's blocks from level c up. The extra rewards count the arrivals that find the workers in each state. */
function levelBlocks({ D0, D1 }: MarkovArrivals, { moves, finish, start }: BusyWorkers): LevelBlocks {
  const phases = identity(D0.rows)
  const rates = rowSums(D1)
  const size = moves.rows
  return {
    up: kron(D1, identity(size)),
    within: kronSum(D0, moves),
    finish: kron(phases, finish),
    start: kron(phases, start),
    rewards: matrixOf(D0.rows * size, rewardColumn.others + size, (i, j) =>
      j === rewardColumn.time ? 1 : j - rewardColumn.others === i % size ? rates[Math.floor(i / size)] : 0,
    ),
  }
}

/**
 * A range of `length` levels, by repeated doubling. With no limit (null), it is doubled until the rate of crossing it
 * is under 1e-150.
 */
function censoredRangeOf(blocks: LevelBlocks, length: number | null, report: OnProgress): CensoredRange {
  let power = oneStep(blocks)
  let whole: CensoredRange | null = null
  for (let round = 0; round < 60; round++, power = joined(blocks, power, power)) {
    report({ stage: 'Solving the queue', fraction: 0.3 + (0.5 * round) / (round + 8) })
    if (length === null) {
      if (largest(power.up.data) === 0) return power
      continue
    }
    if (Math.floor(length / 2 ** round) % 2 === 1) whole = whole ? joined(blocks, power, whole) : power
    if (whole?.levelRange.length === length) return whole
  }
  throw new Refusal('This queue is too close to saturation to solve reliably; lower the utilisation a little.')
}

/** The stationary probabilities of the two end levels, up to a common factor. The less likely end is censored first. */
function endProbabilities(
  blocks: LevelBlocks,
  loop: Matrix,
  censoredRange: CensoredRange,
  overloaded: boolean,
): [Vector, Vector] {
  const { up } = censoredRange
  const down = timesSparse(censoredRange.down, blocks.start)
  const low = addInto(addInto(timesSparse(censoredRange.lowLoop, blocks.start), loop), blocks.within)
  const high = addInto(add(censoredRange.highLoop, blocks.up), blocks.within)
  const [kept, censored, there, back] = overloaded ? [high, low, down, up] : [low, high, up, down]
  const visits = multiply(there, occupancy(censored, rowSums(back)))
  const distribution = stationary(addInto(multiply(visits, back), kept))
  return overloaded
    ? [leftMultiply(distribution, visits), distribution]
    : [distribution, leftMultiply(distribution, visits)]
}

/**
 * Levels 0 to c - 1, from level c. Their probabilities can span thousands of orders of magnitude, so each is given as
 * a distribution over its states and the logarithm of its total.
 */
function descend(descents: Matrix[], top: Vector): { distribution: Vector; logMass: number }[] {
  let distribution = top
  let logMass = 0
  return descents
    .toReversed()
    .map((descent) => {
      const below = leftMultiply(distribution, descent)
      logMass += Math.log(sum(below))
      distribution = sum(below) > 0 ? normalized(below) : below
      return { distribution, logMass }
    })
    .reverse()
}

export function solveMapPhC(given: PhStation, report: OnProgress = ignoreProgress): MapPhC {
  const { servers, capacity } = given
  const pruned = { ...given, arrivals: prunedMap(given.arrivals), service: prunedPh(given.service) }
  const unit = phMean(pruned.service)
  const station = { ...given, arrivals: spedUp(pruned.arrivals, unit), service: phSpedUp(pruned.service, unit) }
  const rate = arrivalRate(station.arrivals)
  if (capacity === null) refuseUnstable(rate / servers)
  refuseTooLarge(station)

  const { descents, loop, pool } = censorLowLevels(station, report)
  const blocks = levelBlocks(station.arrivals, pool)
  const censoredRange = capacity === servers ? null : censoredRangeOf(blocks, capacity && capacity - servers, report)
  const [first, last] = censoredRange
    ? endProbabilities(blocks, loop, censoredRange, rate > servers)
    : [new Float64Array(loop.rows), stationary(addInto(add(loop, blocks.up), blocks.within))]
  const lower = descend(descents, censoredRange ? first : last)

  const peak = lower.reduce((max, { logMass }) => Math.max(max, logMass), 0)
  const inner = censoredRange
    ? innerRewards({ levelRange: censoredRange.levelRange, low: first, high: last })
    : filled(2, 0)
  const busyMass = sum(first) + inner[rewardColumn.time] + sum(last)
  const total = sum(lower.map(({ logMass }) => Math.exp(logMass - peak))) + busyMass * Math.exp(-peak)
  const factor = Math.exp(-peak) / total
  const lowLevels = lower.map(({ logMass }) => Math.exp(logMass - peak) / total)
  const low = times(first, factor)
  const high = times(last, factor)
  const solvedRange = censoredRange && { levelRange: censoredRange.levelRange, low, high }

  const rates = rowSums(station.arrivals.D1)
  const flow = (distribution: Vector): number =>
    dot(distribution, kronVector(rates, filled(distribution.length / rates.length, 1)))
  const admittedAtOnce = sum(lower.map(({ distribution }, n) => flow(distribution) * lowLevels[n]))
  const admitted = admittedAtOnce + flow(low) + factor * sum(inner.subarray(rewardColumn.others))
  const meanBusy = dot(lowLevels, range(0, servers)) + servers * factor * busyMass
  // Little's law for the workers checks the solution: its two sides come from different parts of it.
  refuseInaccurate(Math.abs(meanBusy / admitted - 1))
  const length = solvedRange?.levelRange.length ?? 0
  return {
    ...station,
    unit,
    pool,
    blocks,
    returns: censoredRange?.lowLoop ?? blocks.finish,
    lastLow: times(lower[servers - 1].distribution, lowLevels[servers - 1]),
    solvedRange,
    admitted,
    utilization: Math.min(1, meanBusy / servers),
    meanWaiting: factor * inner[rewardColumn.height] + length * sum(high),
    loss: capacity === null ? 0 : Math.min(1, flow(high) / rate),
    tail(x) {
      if (x < servers) return Math.min(1, sum(lowLevels.slice(x + 1)) + factor * busyMass)
      return solvedRange && x < servers + length ? Math.min(1, massAbove(solvedRange, x - servers) + sum(high)) : 0
    },
  }
}
