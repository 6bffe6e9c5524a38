/** The exact chain by uniformization (Jensen 1953), which needs no factorisation and so suits many phases. */
import { largest, normalized, sum, vectorOf } from '../../linalg/vector'
import type { Budget, ChainState, Stepper } from './budget'
import { queueLengthPmfOf, type Chain } from './chain'

/** The mean number of uniformized jumps in one pass. The chain is tested for a steady state after each pass. */
const eventsInPass = 600
/** A pass runs on through the Poisson distribution's upper tail, so it takes this many jumps for each one expected. */
const jumpsPerEvent = 1.3
/** The chain has settled once all the passes left can move less probability than this. */
const settledChange = 1e-9
/** Poisson probabilities under this are dropped. */
const negligible = 1e-14

/** The rate of leaving each phase, by any move. */
function leavingRates({ phases, offered }: Chain): Float64Array {
  const leaving = offered.slice()
  for (const { from, rate } of phases.silent) leaving[from] += rate
  return leaving
}

const eventRate = (chain: Chain): number =>
  largest(leavingRates(chain)) + Math.min(chain.maxLength, chain.station.servers) * chain.station.departureRate

function jumpWork({ size, phases, offered }: Chain): number {
  return size * (4 + (0.7 * (phases.silent.length + 2 * phases.arriving.length)) / offered.length)
}

/** The work, in `Budget` units, of `duration` seconds with `stops` snapshots, if no steady state is reached. */
export function uniformizationWork(chain: Chain, duration: number, stops: number): number {
  const events = eventRate(chain) * duration
  return (jumpsPerEvent * events + 8 * Math.sqrt(events * (stops + 1))) * jumpWork(chain)
}

/** The least work of `duration` seconds in which the queue does not settle. */
export const minUniformizationWork = (chain: Chain, duration: number): number =>
  jumpsPerEvent * eventRate(chain) * duration * jumpWork(chain)

/** Poisson probabilities from 0 up to where they become negligible, with the negligible ones below set to zero. */
function poissonWeights(mean: number): Float64Array {
  const weights = [Math.exp(-mean)]
  for (let k = 1; k < mean + 2 || weights[k - 1] > negligible; k++) weights.push((weights[k - 1] * mean) / k)
  return normalized(Float64Array.from(weights, (weight, k) => (k < mean && weight < negligible ? 0 : weight)))
}

function transposed(values: Float64Array, rows: number): Float64Array {
  const cols = values.length / rows
  const result = new Float64Array(values.length)
  for (let i = 0; i < rows; i++) for (let j = 0; j < cols; j++) result[j * rows + i] = values[i * cols + j]
  return result
}

/** One jump of the uniformized chain, on vectors that hold each phase's levels side by side. */
function jumpOf(chain: Chain, rate: number): (x: Float64Array, y: Float64Array) => void {
  const { phases, station, maxLength } = chain
  const n = phases.rates.length
  const levels = maxLength + 1
  const down = vectorOf(levels + 1, (level) =>
    level > maxLength ? 0 : (Math.min(level, station.servers) * station.departureRate) / rate,
  )
  const leaving = leavingRates(chain)
  // The moves without an arrival into each phase, padded to a multiple of four so that one loop takes four of them.
  const inflows = Array.from({ length: n }, () => ({ rows: [] as number[], shares: [] as number[] }))
  for (const move of phases.silent) {
    inflows[move.to].rows.push(move.from * levels)
    inflows[move.to].shares.push(move.rate / rate)
  }
  for (const { rows, shares } of inflows) {
    while (rows.length % 4 > 0) {
      rows.push(rows[0])
      shares.push(0)
    }
  }
  return (x, y) => {
    for (let phase = 0; phase < n; phase++) {
      const row = phase * levels
      const up = phases.rates[phase] / rate
      const stay = 1 - leaving[phase] / rate
      let rising = 0
      let here = x[row]
      let falling = 0
      for (let level = 0; level < maxLength; level++) {
        const above = x[row + level + 1]
        const fallingIn = down[level + 1] * above
        const value = rising + stay * here - falling + fallingIn
        // Subnormal numbers would slow the arithmetic a hundredfold.
        y[row + level] = value > 1e-200 ? value : 0
        rising = up * here
        here = above
        falling = fallingIn
      }
      y[row + maxLength] = rising + (stay + up) * here - falling
      const { rows, shares } = inflows[phase]
      for (let k = 0; k < rows.length; k += 4) {
        const a = rows[k] - row
        const b = rows[k + 1] - row
        const c = rows[k + 2] - row
        const d = rows[k + 3] - row
        const p = shares[k]
        const q = shares[k + 1]
        const r = shares[k + 2]
        const s = shares[k + 3]
        for (let at = row, end = row + levels; at < end; at++)
          y[at] += p * x[at + a] + q * x[at + b] + r * x[at + c] + s * x[at + d]
      }
    }
    for (const move of phases.arriving) {
      const from = move.from * levels
      const to = move.to * levels
      const share = move.rate / rate
      for (let level = 0; level < maxLength; level++) y[to + level + 1] += share * x[from + level]
      y[to + maxLength] += share * x[from + maxLength]
    }
  }
}

export function uniformizationStepper(chain: Chain, budget: Budget): Stepper {
  const { offered, maxLength, phases } = chain
  const n = offered.length
  const levels = maxLength + 1
  const rate = eventRate(chain)
  const jump = jumpOf(chain, rate)
  const phaseMoves = [...phases.silent, ...phases.arriving]

  function pass({ p, arrived, rejected }: ChainState, duration: number): ChainState {
    const weights = poissonWeights(rate * duration)
    budget.spend(weights.length * jumpWork(chain))
    let x = transposed(p, levels)
    let y = new Float64Array(p.length) as Float64Array
    // The arrival phase does not depend on the queue, so its own small chain gives the arrival rate.
    const shares = vectorOf(n, (phase) => sum(x.subarray(phase * levels, (phase + 1) * levels)))
    const before = new Float64Array(n)
    const mixed = new Float64Array(p.length)
    let later = 1
    for (const weight of weights) {
      if (weight > 0) for (let i = 0; i < mixed.length; i++) mixed[i] += weight * x[i]
      later -= weight
      for (let phase = 0; phase < n; phase++) {
        arrived += (later / rate) * offered[phase] * shares[phase]
        rejected += (later / rate) * offered[phase] * x[phase * levels + maxLength]
      }
      before.set(shares)
      for (const move of phaseMoves) {
        const flow = (before[move.from] * move.rate) / rate
        shares[move.from] -= flow
        shares[move.to] += flow
      }
      jump(x, y)
      ;[x, y] = [y, x]
    }
    return { p: transposed(mixed, n), arrived, rejected }
  }

  const meanLength = (p: Float64Array): number => queueLengthPmfOf(chain, p).mean

  /**
   * A low guess at the passes until the change in one has fallen by the factor `shortfall`. It is multiplied by `decay`
   * in each, and may fall faster once the mean length, which one pass took from `before` to `after`, meets a barrier.
   */
  function passesToSettle(shortfall: number, decay: number, before: number, after: number): number {
    const toBarrier = (after > before ? maxLength - after : after) / Math.abs(after - before)
    return Math.min(decay < 1 ? Math.log(shortfall) / -Math.log(decay) : Infinity, toBarrier || 0)
  }

  let lastChange = Infinity
  let settled: { arriving: number; rejecting: number } | undefined
  return (state, duration, remaining) => {
    for (let left = duration; left > 0;) {
      if (settled) {
        const { p, arrived, rejected } = state
        return { p, arrived: arrived + left * settled.arriving, rejected: rejected + left * settled.rejecting }
      }
      const span = Math.min(left, eventsInPass / rate)
      const next = pass(state, span)
      left -= span
      // A Markov chain never increases the distance between two distributions, so no later pass changes more.
      let change = 1e-16
      for (let i = 0; i < next.p.length; i++) change += Math.abs(next.p[i] - state.p[i])
      const passesLeft = (left + remaining) / span
      const shortfall = (change * (1 + passesLeft)) / settledChange
      if (shortfall < 1) {
        settled = {
          arriving: (next.arrived - state.arrived) / span,
          rejecting: (next.rejected - state.rejected) / span,
        }
      } else if (left > 0) {
        const passes = passesToSettle(shortfall, change / lastChange, meanLength(state.p), meanLength(next.p))
        budget.project(minUniformizationWork(chain, span * Math.min(passesLeft, passes)))
        lastChange = change
      }
      state = next
    }
    return state
  }
}
