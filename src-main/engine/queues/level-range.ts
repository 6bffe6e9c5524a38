/**
 * A stretch of equal levels of a quasi-birth-death process, seen from its two end levels. Two stretches join by
 * censoring the level that they share, so a length of L costs about log L joins. That is cyclic reduction (Bini and
 * Meini 1995), here for any length and without subtraction, so it holds at every load and keeps tiny probabilities.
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
import { sum, type Vector } from '../linalg/vector'

export const plus = (a: Vector, b: Vector): Vector => addInto(asRow(a.slice()), asRow(b)).data

/** The blocks of one level. The rates to the level below are `finish` times `start`, which has few rows. */
export interface LevelBlocks {
  up: Matrix
  within: Matrix
  finish: Matrix
  start: Matrix
  /** What a unit of time in each state earns; the columns `time` and `height` hold ones and zeros. */
  rewards: Matrix
}

/** The columns that every matrix of rewards begins with. Height is counted from the low end. */
export const rewardColumn = { time: 0, height: 1, others: 2 } as const

export interface LevelRange {
  length: number
  /** What the inner levels earn, for each unit of time in a state of the low end, or of the high end. */
  lowRewards: Matrix
  highRewards: Matrix
  /** The law of the shared level is low fromLow + high finishing fromHigh. A stretch of length 1 has no parts. */
  parts?: { lower: LevelRange; upper: LevelRange; fromLow: Matrix; finishing: Matrix; fromHigh: Matrix }
}

/** Rates between the ends, through the inner levels. Those that arrive from above still lack the factor `start`. */
export interface Crossing {
  stretch: LevelRange
  up: Matrix
  down: Matrix
  lowLoop: Matrix
  highLoop: Matrix
}

export function oneStep({ up, finish, rewards }: LevelBlocks): Crossing {
  const none = zeros(rewards.rows, rewards.cols)
  return {
    stretch: { length: 1, lowRewards: none, highRewards: none },
    up,
    down: finish,
    lowLoop: zeros(finish.rows, finish.cols),
    highLoop: zeros(up.rows),
  }
}

function raised(rewards: Matrix, levels: number): Matrix {
  const result = { ...rewards, data: rewards.data.slice() }
  for (let i = 0; i < result.rows; i++) {
    const row = rowOf(result, i)
    row[rewardColumn.height] += levels * row[rewardColumn.time]
  }
  return result
}

export function joined({ within, start, rewards }: LevelBlocks, a: Crossing, b: Crossing): Crossing {
  const [lower, upper] = [a.stretch, b.stretch]
  const stay = occupancy(
    addInto(addInto(multiply(b.lowLoop, start), a.highLoop), within),
    plus(rowSums(a.down), rowSums(b.up)),
  )
  const [fromLow, fromHigh] = [flushTinyInto(multiply(a.up, stay)), multiply(start, stay)]
  const throughHigh = (next: Matrix): Matrix => flushTinyInto(multiply(b.down, multiply(fromHigh, next)))
  const earned = addInto(raised(add(rewards, upper.lowRewards), lower.length), lower.highRewards)
  return {
    stretch: {
      length: lower.length + upper.length,
      lowRewards: addInto(multiply(fromLow, earned), lower.lowRewards),
      highRewards: addInto(raised(upper.highRewards, lower.length), throughHigh(earned)),
      parts: { lower, upper, fromLow, finishing: b.down, fromHigh },
    },
    up: flushTinyInto(multiply(fromLow, b.up)),
    down: throughHigh(a.down),
    lowLoop: addInto(multiply(fromLow, a.down), a.lowLoop),
    highLoop: addInto(throughHigh(b.up), b.highLoop),
  }
}

/** A stretch with the stationary probabilities of its two end levels. */
export interface Span {
  stretch: LevelRange
  low: Vector
  high: Vector
}

export const innerRewards = ({ stretch, low, high }: Span): Vector =>
  plus(leftMultiply(low, stretch.lowRewards), leftMultiply(high, stretch.highRewards))

/** The two spans that meet at the shared level; null when there is no inner level. */
export function halves({ stretch: { parts }, low, high }: Span): [lower: Span, upper: Span] | null {
  if (!parts) return null
  const middle = plus(
    leftMultiply(low, parts.fromLow),
    leftMultiply(leftMultiply(high, parts.finishing), parts.fromHigh),
  )
  return [
    { stretch: parts.lower, low, high: middle },
    { stretch: parts.upper, low: middle, high },
  ]
}

/** The probability of the inner levels that lie more than `height` above the low end. */
export function massAbove(span: Span, height: number): number {
  if (height >= span.stretch.length - 1) return 0
  const parts = height > 0 && halves(span)
  if (!parts) return innerRewards(span)[rewardColumn.time]
  const [lower, upper] = parts
  const middle = lower.stretch.length
  if (height >= middle) return massAbove(upper, height - middle)
  return massAbove(lower, height) + sum(upper.low) + massAbove(upper, 0)
}
