/**
 * The stationary law of MAP/PH/c/K, first come first served. A level is the number of requests, and its states are
 * (arrival phase, state of the busy servers). Levels under c are censored one at a time, those from c up as a stretch.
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
import { dot, filled, kronVector, largest, normalized, range, sum, times, type Vector } from '../linalg/vector'
import { arrivalRate, prunedMap, spedUp, type MarkovArrivals } from '../models/map'
import { phMean, phSpedUp, prunedPh, type Ph } from '../models/ph'
import {
  innerRewards,
  joined,
  massAbove,
  oneStep,
  rewardColumn,
  type Crossing,
  type LevelBlocks,
  type Span,
} from './level-range'
import { refuseInaccurate, refuseUnstable } from './map-ph-1'
import type { PhStation } from './station'
import { busyWorkers, poolStateCount, type BusyWorkers } from './worker-pool'

/** Inside, and in every field here, the unit of time is the mean service time, which is `unit` seconds. */
export interface MapPhC extends PhStation {
  unit: number
  pool: BusyWorkers
  blocks: LevelBlocks
  /** The rates at which a level is left upward and reached again, with unlimited room; they lack `blocks.start`. */
  returns: Matrix
  /** The probabilities of the states of level c - 1. */
  lastLow: Vector
  /** From level c to the highest; null when there is no room to wait. */
  span: Span | null
  /** The rate of the requests that are admitted. */
  admitted: number
  utilization: number
  meanWaiting: number
  loss: number
  /** P(Q > x). */
  tail(x: number): number
}

/** The most states in one level, and the most matrix entries kept for the levels under c. */
export const stationLimits = { levelStates: 1000, entries: 3e7, capacity: 1e12 } as const

/** The states of the level in which `busy` servers are busy. */
export const levelStates = ({ arrivals, service, servers }: PhStation, busy = servers): number =>
  arrivals.D0.rows * poolStateCount(busy, service.alpha.length)

function refuseTooLarge(station: PhStation): void {
  const { arrivals, service, servers } = station
  const states = levelStates(station)
  if (states > stationLimits.levelStates) {
    const count = states < 1e100 ? formatNumber(states) : 'over 1e100'
    throw new Refusal(
      `This queue has ${count} states for each queue length (arrival phases: ${arrivals.D0.rows}, service phases: ${service.alpha.length}, servers: ${formatCount(servers)}) and the exact solver takes ${formatCount(stationLimits.levelStates)}; set "method" to "simulation"${servers > 1 ? ', or to "heavy-traffic" for an approximation' : ''}.`,
    )
  }
  if (
    sum(range(0, servers).map((n) => levelStates(station, n) * levelStates(station, n + 1))) > stationLimits.entries
  ) {
    throw new Refusal(
      `This queue has too many states for the exact solver, with up to ${formatCount(states)} for each queue length up to ${counted(servers, 'server')}; use fewer servers or set "method" to "simulation".`,
    )
  }
  if ((station.capacity ?? 0) > stationLimits.capacity)
    throw new Refusal('A capacity over 1e12 cannot be solved; lower it, or leave it out for unlimited room.')
}

/** Censors levels 0 to c - 1. The law of level n is that of level n + 1 times descents[n]; `loop` returns to level c. */
function censorLowLevels(
  { arrivals: { D0, D1 }, service, servers }: PhStation,
  report: OnProgress,
): { descents: Matrix[]; loop: Matrix; pool: BusyWorkers } {
  const descents: Matrix[] = []
  for (let busy = 1, within = D0; ; busy++) {
    report({ stage: 'Solving the queue', fraction: (0.3 * busy) / servers })
    const pool = busyWorkers(service, busy)
    const up = kron(D1, pool.start)
    const descent = multiply(kron(identity(D0.rows), pool.finish), occupancy(within, rowSums(up)))
    const loop = multiply(descent, up)
    descents.push(descent)
    if (busy === servers) return { descents, loop, pool }
    within = addInto(loop, kronSum(D0, pool.moves))
  }
}

/** The rewards after time and height are the arrivals that find the servers in each state. */
function levelBlocks({ D0, D1 }: MarkovArrivals, { moves, finish, start }: BusyWorkers): LevelBlocks {
  const [phases, rates, size] = [identity(D0.rows), rowSums(D1), moves.rows]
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

/** Unlimited room is a stretch so long that the rate of crossing it is under 1e-150. */
function crossingOf(blocks: LevelBlocks, length: number | null, report: OnProgress): Crossing {
  let [power, whole]: [Crossing, Crossing | null] = [oneStep(blocks), null]
  for (let round = 0; round < 60; round++, power = joined(blocks, power, power)) {
    report({ stage: 'Solving the queue', fraction: 0.3 + (0.5 * round) / (round + 8) })
    if (length === null) {
      if (largest(power.up.data) === 0) return power
      continue
    }
    if (Math.floor(length / 2 ** round) % 2 === 1) whole = whole ? joined(blocks, power, whole) : power
    if (whole?.stretch.length === length) return whole
  }
  throw new Refusal('This queue is too close to saturation to solve reliably; lower the load a little.')
}

/** The laws of the two ends, up to one factor. The end that the queue drifts away from is censored first. */
function endLaws(blocks: LevelBlocks, loop: Matrix, crossing: Crossing, overloaded: boolean): [Vector, Vector] {
  const { up } = crossing
  const down = multiply(crossing.down, blocks.start)
  const low = addInto(addInto(multiply(crossing.lowLoop, blocks.start), loop), blocks.within)
  const high = addInto(add(crossing.highLoop, blocks.up), blocks.within)
  const [kept, censored, there, back] = overloaded ? [high, low, down, up] : [low, high, up, down]
  const visits = multiply(there, occupancy(censored, rowSums(back)))
  const law = stationary(addInto(multiply(visits, back), kept))
  return overloaded ? [leftMultiply(law, visits), law] : [law, leftMultiply(law, visits)]
}

/** Levels 0 to c - 1 from level c. Their masses can span thousands of orders, so each is a law and a logarithm. */
function descend(descents: Matrix[], top: Vector): { law: Vector; logMass: number }[] {
  let [law, logMass] = [top, 0]
  return descents
    .toReversed()
    .map((descent) => {
      const below = leftMultiply(law, descent)
      logMass += Math.log(sum(below))
      law = sum(below) > 0 ? normalized(below) : below
      return { law, logMass }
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
  const crossing = capacity === servers ? null : crossingOf(blocks, capacity && capacity - servers, report)
  const [first, last] = crossing
    ? endLaws(blocks, loop, crossing, rate > servers)
    : [new Float64Array(loop.rows), stationary(addInto(add(loop, blocks.up), blocks.within))]
  const lower = descend(descents, crossing ? first : last)

  const peak = lower.reduce((most, { logMass }) => Math.max(most, logMass), 0)
  const inner = crossing ? innerRewards({ stretch: crossing.stretch, low: first, high: last }) : filled(2, 0)
  const busyMass = sum(first) + inner[rewardColumn.time] + sum(last)
  const total = sum(lower.map(({ logMass }) => Math.exp(logMass - peak))) + busyMass * Math.exp(-peak)
  const factor = Math.exp(-peak) / total
  const lowLevels = lower.map(({ logMass }) => Math.exp(logMass - peak) / total)
  const [low, high] = [times(first, factor), times(last, factor)]
  const span = crossing && { stretch: crossing.stretch, low, high }

  const rates = rowSums(station.arrivals.D1)
  const flow = (law: Vector): number => dot(law, kronVector(rates, filled(law.length / rates.length, 1)))
  const unhindered = sum(lower.map(({ law }, n) => flow(law) * lowLevels[n]))
  const admitted = unhindered + flow(low) + factor * sum(inner.subarray(rewardColumn.others))
  const meanBusy = dot(lowLevels, range(0, servers)) + servers * factor * busyMass
  // Work is done as fast as it is admitted; the two sides come from different parts of the solution.
  refuseInaccurate(Math.abs(meanBusy / admitted - 1))
  const length = span?.stretch.length ?? 0
  return {
    ...station,
    unit,
    pool,
    blocks,
    returns: crossing?.lowLoop ?? blocks.finish,
    lastLow: times(lower[servers - 1].law, lowLevels[servers - 1]),
    span,
    admitted,
    utilization: Math.min(1, meanBusy / servers),
    meanWaiting: factor * inner[rewardColumn.height] + length * sum(high),
    loss: capacity === null ? 0 : Math.min(1, flow(high) / rate),
    tail(x) {
      if (x < servers) return Math.min(1, sum(lowLevels.slice(x + 1)) + factor * busyMass)
      return span && x < servers + length ? Math.min(1, massAbove(span, x - servers) + sum(high)) : 0
    },
  }
}
