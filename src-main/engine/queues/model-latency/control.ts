/**
 * The control queue: the model's arrivals at one worker that is as fast as the whole server (MAP/PH/1). Its waits are
 * cut into levels, and each level's share of the requests is solved exactly. Times are in that worker's mean service
 * times.
 */
import { withExits } from '../../linalg/markov'
import {
  addInto,
  diagonalOf,
  flushTinyInto,
  identity,
  leftMultiply,
  multiply,
  scale,
  type Matrix,
} from '../../linalg/matrix'
import { largest, sum, times, vectorOf, withScratch } from '../../linalg/vector'
import type { ImplicitPh } from '../../models/implicit-ph'
import { spedUp } from '../../models/map'
import { solveMapPh1 } from '../map-ph-1'
import type { ModelStream } from './stream'

/** Level 0 is a wait under 1. From there on, each interval between two powers of two is cut into four levels. */
export const levelCount = 128

const float = new Float32Array(1)
const bits = new Int32Array(float.buffer)

/** A float's exponent and the first two bits of its fraction count these levels. */
export function levelOf(wait: number): number {
  float[0] = wait
  const level = (bits[0] >> 21) - 507
  return level < 0 ? 0 : level < levelCount ? level : levelCount - 1
}

const startOf = (level: number): number => (level === 0 ? 0 : 2 ** ((level - 1) >> 2) * (1 + ((level - 1) & 3) / 4))

/** Each array is indexed by level, up to the last that matters. */
export interface ControlLevels {
  shares: Float64Array
  meanWaits: Float64Array
  widths: Float64Array
}

/** The levels end where under this share of the requests waits longer. */
const negligibleTail = 1e-6

/** exp(S t), by three terms of its series over a short step, and squaring. It is good to about four digits. */
function roughExponential(S: Matrix, t: number): Matrix {
  const squarings = Math.max(0, Math.ceil(Math.log2(8 * t * largest(times(diagonalOf(S), -1)))))
  const step = scale(S, t / 2 ** squarings)
  const square = multiply(step, step)
  let result = addInto(addInto(addInto(identity(S.rows), step), square, 1 / 2), multiply(square, step), 1 / 6)
  for (let k = 0; k < squarings; k++) result = multiply(result, result)
  return result
}

/** Where the mean of an interval lies, from 0 to 1, if the tail falls exponentially from `before` to `after` over it. */
function centreOf(before: number, after: number): number {
  const decay = Math.log(before / after)
  return decay > 1e-3 ? 1 / decay - 1 / Math.expm1(decay) : 0.5
}

/** P(wait is at least the start of each level), for as long as that is not negligible. */
function tailsOf({ alpha, rates, exits }: ImplicitPh): number[] {
  // `advance` spans one level, and the levels' width doubles after every four.
  let advance = roughExponential(withExits(rates(), exits), 1 / 4)
  let staying = alpha
  for (let quarter = 1; quarter < 4; quarter++) staying = leftMultiply(staying, advance)
  const tails = [1]
  for (let level = 1; level < levelCount && tails[level - 1] > negligibleTail; level++) {
    if (level > 2 && level % 4 === 2) advance = flushTinyInto(multiply(advance, advance))
    staying = leftMultiply(staying, advance)
    tails.push(Math.max(0, sum(staying)))
  }
  return tails
}

export function controlLevels({ arrivals, drawn }: ModelStream, utilization: number): ControlLevels {
  const tails = withScratch(() => tailsOf(solveMapPh1(spedUp(arrivals, utilization), drawn.control).wait))
  const after = (level: number): number => tails[level + 1] ?? 0
  const widths = vectorOf(tails.length, (level) => startOf(level + 1) - startOf(level))
  return {
    shares: vectorOf(tails.length, (level) => Math.max(0, tails[level] - after(level))),
    meanWaits: widths.map((width, level) => startOf(level) + width * centreOf(tails[level], after(level))),
    widths,
  }
}
