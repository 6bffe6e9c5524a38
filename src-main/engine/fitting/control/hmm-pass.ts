/**
 * The forward-backward pass of the HMM in hmm.ts. It uses the structure of the pairs (state, sojourn phase), so a slot
 * costs states^2 + states x phases, not (states x phases)^2.
 */
import { gammaln } from 'simple-statistics'
import { zeros, type Matrix } from '../../linalg/matrix'
import { allocate, normalized, vectorOf, type Vector } from '../../linalg/vector'
import type { Slots } from './slots'

export interface ControlHmm {
  /** The mean count in a slot, for each state. */
  rates: Vector
  /** q, the probability of leaving after a slot: one row for each state, one column for each sojourn phase. */
  leave: Matrix
  /** p, the probability of entering each phase of a state, laid out like `leave`. */
  enter: Matrix
  /** The transition probabilities between states; zero on the diagonal. */
  P: Matrix
  /** The expected number of slots spent in each (state, phase). */
  occupancy: Matrix
}

/** Expected counts given the whole sequence. Pairs (i, h) are numbered i * phases + h. */
export interface Expectations {
  logLikelihood: number
  arrivals: Vector
  occupancy: Matrix
  stays: Vector
  leaves: Vector
  entries: Matrix
  moves: Matrix
  first: Vector
  last: Vector
}

export type Chain = Omit<ControlHmm, 'occupancy'>

/** The Poisson probability of each distinct count (rows) in each state, every row divided by exp(logScales[row]). */
function emissionsOf(values: readonly number[], rates: Vector): { emissions: Float64Array; logScales: Vector } {
  const m = rates.length
  const emissions = new Float64Array(values.length * m)
  const logRates = rates.map(Math.log)
  const logScales = vectorOf(values.length, (v) => {
    let max = -Infinity
    for (let i = 0; i < m; i++) max = Math.max(max, (emissions[v * m + i] = values[v] * logRates[i] - rates[i]))
    for (let i = 0; i < m; i++) emissions[v * m + i] = Math.exp(Math.max(-200, emissions[v * m + i] - max))
    return max - gammaln(values[v] + 1)
  })
  return { emissions, logScales }
}

/**
 * The scaled forward pass. Row t of `trail` becomes the distribution of the (state, phase) pair in slot t given the
 * counts so far; scales[t] is the factor that normalised it.
 */
function forward(
  { leave, enter, P }: Chain,
  initial: Vector,
  emissions: Float64Array,
  symbols: Uint32Array,
  trail: Float64Array,
  scales: Float64Array,
): void {
  const { rows: m, cols: phases, data: q } = leave
  const n = m * phases
  const p = enter.data
  const moves = P.data
  const inflow = new Float64Array(m)
  for (let t = 0; t < symbols.length; t++) {
    const before = (t - 1) * n
    for (let j = 0; j < m; j++) inflow[j] = 0
    for (let i = 0, s = 0; i < m && t > 0; i++) {
      let outflow = 0
      for (let h = 0; h < phases; h++, s++) outflow += trail[before + s] * q[s]
      for (let j = 0; j < m; j++) inflow[j] += outflow * moves[i * m + j]
    }
    let total = 0
    for (let j = 0, s = 0; j < m; j++) {
      const emission = emissions[symbols[t] * m + j]
      for (let h = 0; h < phases; h++, s++) {
        total += trail[t * n + s] =
          emission * (t === 0 ? initial[s] : trail[before + s] * (1 - q[s]) + inflow[j] * p[s])
      }
    }
    const scale = (scales[t] = 1 / total)
    for (let s = 0; s < n; s++) trail[t * n + s] *= scale
  }
}

/** The forward-backward pass. If `decoded` is given, it receives the likeliest state of each slot. */
export function expectations(
  chain: Chain,
  initial: Vector,
  { values, symbols }: Slots,
  trail: Float64Array,
  decoded?: Uint8Array,
): Expectations {
  const { rows: m, cols: phases, data: q } = chain.leave
  const n = m * phases
  const p = chain.enter.data
  const P = chain.P.data
  const { emissions, logScales } = emissionsOf(values, chain.rates)
  const scales = trail.subarray(symbols.length * n)
  forward(chain, initial, emissions, symbols, trail, scales)

  const arrivals = allocate(m)
  const occupancy = zeros(m, phases)
  const stays = allocate(n)
  const leaves = allocate(n)
  const entries = zeros(m, phases)
  const moves = zeros(m)
  const back = new Float64Array(n).fill(1)
  const ahead = new Float64Array(n)
  const onEntry = new Float64Array(m)
  const inflow = new Float64Array(m)
  let logLikelihood = 0
  for (let t = symbols.length - 1; t >= 0; t--) {
    logLikelihood += logScales[symbols[t]] - Math.log(scales[t])
    for (let j = 0, s = 0, likeliest = 0; j < m; j++) {
      const emission = emissions[symbols[t] * m + j] * scales[t]
      let share = 0
      let entering = 0
      for (let h = 0; h < phases; h++, s++) {
        const posterior = trail[t * n + s] * back[s]
        occupancy.data[s] += posterior
        share += posterior
        entering += p[s] * (ahead[s] = emission * back[s])
      }
      onEntry[j] = entering
      inflow[j] = 0
      arrivals[j] += share * values[symbols[t]]
      if (decoded && share > likeliest) [likeliest, decoded[t]] = [share, j]
    }
    if (t === 0) break
    const before = (t - 1) * n
    for (let i = 0; i < m; i++) {
      let outflow = 0
      let onLeaving = 0
      for (let s = i * phases; s < (i + 1) * phases; s++) outflow += trail[before + s] * q[s]
      for (let j = 0; j < m; j++) {
        const onward = P[i * m + j] * onEntry[j]
        onLeaving += onward
        moves.data[i * m + j] += outflow * onward
        inflow[j] += outflow * P[i * m + j]
      }
      for (let s = i * phases; s < (i + 1) * phases; s++) {
        const staying = (1 - q[s]) * ahead[s]
        stays[s] += trail[before + s] * staying
        leaves[s] += trail[before + s] * q[s] * onLeaving
        back[s] = staying + q[s] * onLeaving
      }
    }
    for (let j = 0, s = 0; j < m; j++)
      for (let h = 0; h < phases; h++, s++) entries.data[s] += inflow[j] * p[s] * ahead[s]
  }
  const first = back.map((value, s) => value * trail[s])
  const last = trail.slice((symbols.length - 1) * n, symbols.length * n)
  return { logLikelihood, arrivals, occupancy, stays, leaves, entries, moves, first, last }
}

/** Allocates the buffer for the forward vectors and their scale factors. */
export const forwardBufferFor = ({ symbols }: Slots, pairs: number): Float64Array =>
  new Float64Array(symbols.length * (pairs + 1))

/** The maximum a posteriori state of each slot. */
export function decode(hmm: ControlHmm, slots: Slots): Uint8Array {
  const decoded = new Uint8Array(slots.symbols.length)
  expectations(hmm, normalized(hmm.occupancy.data), slots, forwardBufferFor(slots, hmm.leave.data.length), decoded)
  return decoded
}
