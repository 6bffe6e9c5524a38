/**
 * A range of identical levels of a quasi-birth-death process (QBD), censored to its two end levels. Two ranges join by
 * censoring the level that they share, so a length of L costs about log L joins. That is cyclic reduction (Bini and
 * Meini 1995), here for any length and without subtraction, so it holds at every utilisation and keeps tiny
 * probabilities.
 */
import { occupancy } from '../linalg/markov'
import {
  add,
  addInto,
  asRow,
  flushTinyInto,
  leftMultiply,
  multiply,
  rowOf,
  rowSums,
  zeros,
  type Matrix,
} from '../linalg/matrix'
import { sparseTimes, timesSparse } from '../linalg/sparse'
import { sum, type Vector } from '../linalg/vector'

export const plus = (a: Vector, b: Vector): Vector => addInto(asRow(a.slice()), asRow(b)).data

/** The blocks of one level. The rates to the level below are `finish` times `start`, which has few rows. */
export interface LevelBlocks {
  up: Matrix
  within: Matrix
  finish: Matrix
  start: Matrix
  /** Markov reward rates: a row for each state, and the columns of `rewardColumn`. Here `time` is 1 and `height` 0. */
  rewards: Matrix
}

/**
 * The columns of a matrix of rewards: the time spent, that time weighted by the height above the range's low end, and
 * the first of the caller's own.
 */
export const rewardColumn = { time: 0, height: 1, others: 2 } as const

export interface LevelRange {
  length: number
  /** The rewards of the inner levels, for each unit of time in a state of the low end. */
  lowRewards: Matrix
  /** The same for each unit of time in a state of the high end. */
  highRewards: Matrix
  /**
   * The two ranges that were joined; absent at length 1. With `low` and `high` the probabilities of the end levels,
   * those of the shared level are low fromLow + high finishing fromHigh.
   */
  parts?: { lower: LevelRange; upper: LevelRange; fromLow: Matrix; finishing: Matrix; fromHigh: Matrix }
}

/**
 * A range with the transition rates between its end levels, through the inner ones. `down` and `lowLoop` must still be
 * multiplied by `LevelBlocks.start`.
 */
export interface CensoredRange {
  levelRange: LevelRange
  up: Matrix
  down: Matrix
  lowLoop: Matrix
  highLoop: Matrix
}

/** Two adjacent levels, with none between them. */
export function oneStep({ up, finish, rewards }: LevelBlocks): CensoredRange {
  const none = zeros(rewards.rows, rewards.cols)
  return {
    levelRange: { length: 1, lowRewards: none, highRewards: none },
    up,
    down: finish,
    lowLoop: zeros(finish.rows, finish.cols),
    highLoop: zeros(up.rows),
  }
}

/** The rewards when heights are counted from `levels` levels further down. */
function raised(rewards: Matrix, levels: number): Matrix {
  const result = { ...rewards, data: rewards.data.slice() }
  for (let i = 0; i < result.rows; i++) {
    const row = rowOf(result, i)
    row[rewardColumn.height] += levels * row[rewardColumn.time]
  }
  return result
}

/** The range `a` with `b` on top of it. */
export function joined({ within, start, rewards }: LevelBlocks, a: CensoredRange, b: CensoredRange): CensoredRange {
  const lower = a.levelRange
  const upper = b.levelRange
  const stay = occupancy(
    addInto(addInto(timesSparse(b.lowLoop, start), a.highLoop), within),
    plus(rowSums(a.down), rowSums(b.up)),
  )
  const fromLow = flushTinyInto(multiply(a.up, stay))
  const fromHigh = sparseTimes(start, stay)
  const throughHigh = (next: Matrix): Matrix => flushTinyInto(multiply(b.down, multiply(fromHigh, next)))
  const reward = addInto(raised(add(rewards, upper.lowRewards), lower.length), lower.highRewards)
  return {
    levelRange: {
      length: lower.length + upper.length,
      lowRewards: addInto(multiply(fromLow, reward), lower.lowRewards),
      highRewards: addInto(raised(upper.highRewards, lower.length), throughHigh(reward)),
      parts: { lower, upper, fromLow, finishing: b.down, fromHigh },
    },
    up: flushTinyInto(multiply(fromLow, b.up)),
    down: throughHigh(a.down),
    lowLoop: addInto(multiply(fromLow, a.down), a.lowLoop),
    highLoop: addInto(throughHigh(b.up), b.highLoop),
  }
}

/** A range with the stationary probabilities of its two end levels. */
export interface SolvedRange {
  levelRange: LevelRange
  low: Vector
  high: Vector
}

/** The stationary reward rates of the levels strictly between the ends. */
export const innerRewards = ({ levelRange, low, high }: SolvedRange): Vector =>
  plus(leftMultiply(low, levelRange.lowRewards), leftMultiply(high, levelRange.highRewards))

/** Splits a range at the level where it was joined; null when it has no inner level. */
export function halves({
  levelRange: { parts },
  low,
  high,
}: SolvedRange): [lower: SolvedRange, upper: SolvedRange] | null {
  if (!parts) return null
  const middle = plus(
    leftMultiply(low, parts.fromLow),
    leftMultiply(leftMultiply(high, parts.finishing), parts.fromHigh),
  )
  return [
    { levelRange: parts.lower, low, high: middle },
    { levelRange: parts.upper, low: middle, high },
  ]
}

/** The probability of the inner levels that lie more than `height` above the low end. */
export function massAbove(solvedRange: SolvedRange, height: number): number {
  if (height >= solvedRange.levelRange.length - 1) return 0
  const parts = height > 0 && halves(solvedRange)
  if (!parts) return innerRewards(solvedRange)[rewardColumn.time]
  const [lower, upper] = parts
  const middle = lower.levelRange.length
  if (height >= middle) return massAbove(upper, height - middle)
  return massAbove(lower, height) + sum(upper.low) + massAbove(upper, 0)
}
