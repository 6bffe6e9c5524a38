/**
 * Banded Markov chains in envelope (skyline) storage. Elimination forms each pivot as a sum of rates (Grassmann,
 * Taksar and Heyman 1985), so it needs no pivoting and subtracts nothing.
 */
import { sum, type Vector } from './vector'

/** Calls `move` for every rate between two different states. */
export type Moves = (move: (from: number, to: number, rate: number) => void) => void

/** The offsets `starts` of the rows: row k has `starts[k + 1] - starts[k]` entries after the diagonal, with fill-in. */
export function envelopeOf(size: number, moves: Moves): Int32Array {
  const furthest = new Int32Array(size)
  moves((from, to) => {
    const low = Math.min(from, to)
    furthest[low] = Math.max(furthest[low], from, to)
  })
  const starts = new Int32Array(size + 1)
  for (let k = 0, reach = 0; k < size; k++) {
    reach = Math.max(reach, furthest[k], k)
    starts[k + 1] = starts[k] + reach - k
  }
  return starts
}

/** Smaller values are dropped, because arithmetic on subnormal numbers is very slow. */
const tiny = 1e-200

/** The LU factors of `shift` I - A, for the generator A. */
export class EnvelopeFactors {
  private readonly upper: Float64Array
  private readonly lower: Float64Array
  private readonly pivots: Float64Array

  constructor(
    private readonly starts: Int32Array,
    moves: Moves,
    private readonly shift: number,
  ) {
    const size = starts.length - 1
    const upper = (this.upper = new Float64Array(starts[size]))
    const lower = (this.lower = new Float64Array(starts[size]))
    const pivots = (this.pivots = new Float64Array(size).fill(shift))
    moves((from, to, rate) => {
      if (from < to) upper[starts[from] + to - from - 1] += rate
      else lower[starts[to] + from - to - 1] += rate
    })
    for (let k = 0; k < size; k++) {
      const start = starts[k]
      const end = starts[k + 1]
      const exit = pivots[k]
      for (let a = start; a < end; a++) pivots[k] += upper[a]
      if (pivots[k] === 0) break
      for (let a = start; a < end; a++) lower[a] = lower[a] > tiny ? lower[a] / pivots[k] : 0
      for (let a = start, i = k + 1; a < end; a++, i++) {
        const into = lower[a]
        const out = upper[a]
        if (into === 0 && out === 0) continue
        pivots[i] += into * exit
        for (let b = a + 1, at = starts[i]; b < end; b++, at++) {
          upper[at] += into * upper[b]
          lower[at] += out * lower[b]
        }
      }
    }
  }

  /** Overwrites the row vector x with x (I - A/shift)^(-1): the distribution after an exponential time of that rate. */
  resolveInto(x: Vector): void {
    const { starts, upper, lower, pivots, shift } = this
    const size = pivots.length
    for (let k = 0; k < size; k++) {
      const value = Math.abs(x[k]) > tiny ? x[k] / pivots[k] : 0
      x[k] = value * shift
      if (value !== 0)
        for (let a = starts[k], end = starts[k + 1], j = k + 1; a < end; a++, j++) x[j] += value * upper[a]
    }
    for (let k = size - 2; k >= 0; k--) {
      let value = x[k]
      for (let a = starts[k], end = starts[k + 1], i = k + 1; a < end; a++, i++) value += x[i] * lower[a]
      x[k] = Math.abs(value) > tiny ? value : 0
    }
  }

  /** The stationary distribution of a chain with one closed class. `shift` must be zero. */
  stationary(): Vector {
    const { starts, lower, pivots } = this
    const last = pivots.indexOf(0)
    const pi = new Float64Array(pivots.length)
    pi[last] = 1
    for (let k = last - 1, top = last; k >= 0; k--) {
      for (let a = starts[k], i = k + 1; a < starts[k + 1] && i <= last; a++, i++) pi[k] += pi[i] * lower[a]
      if (pi[k] < 1e100) continue
      for (let i = k; i <= top; i++) pi[i] = pi[i] > tiny ? pi[i] * 1e-100 : 0
      while (pi[top] === 0) top--
    }
    const total = sum(pi)
    return pi.map((mass) => mass / total)
  }
}
