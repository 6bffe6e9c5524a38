/**
 * The forward-backward pass of the HMM in hmm.ts. It uses the structure of the pairs (state, sojourn phase), so a slot
 * costs states^2 + states x phases, not (states x phases)^2.
 */
import { gammaln } from 'simple-statistics'
import { borrow, kernels, type ControlPass } from '../../kernels/wasm'
import { entry, matrixOf, rowSums, type Matrix } from '../../linalg/matrix'
import { dot, filled, normalized, range, sum, times, vectorOf, type Vector } from '../../linalg/vector'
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

/** The number of slots between checkpoints of the forward vector. All but the last block are swept forward twice. */
const blockLength = 32_768

/**
 * Writes the Poisson probability of each distinct count (rows of `width`) in each state, every row divided by its
 * largest. Returns the logarithms of those.
 */
function writeEmissions(values: readonly number[], rates: Vector, emissions: Float64Array, width: number): Vector {
  const m = rates.length
  const logRates = rates.map(Math.log)
  const logScales = new Float64Array(values.length)
  for (let v = 0, row = 0; v < values.length; v++, row += width) {
    let max = -Infinity
    for (let i = 0; i < m; i++) max = Math.max(max, (emissions[row + i] = values[v] * logRates[i] - rates[i]))
    for (let i = 0; i < m; i++) emissions[row + i] = Math.exp(Math.max(-200, emissions[row + i] - max))
    logScales[v] = max - gammaln(values[v] + 1)
  }
  return logScales
}

/** The index of the largest of `count` values from `start` on. */
function likeliest(values: Float64Array, start: number, count: number): number {
  let best = 0
  for (let i = 1; i < count; i++) if (values[start + i] > values[start + best]) best = i
  return best
}

/** The forward-backward pass. If `decoded` is given, it receives the likeliest state of each slot. */
export function expectations(
  { rates, leave, enter, P }: Chain,
  initial: Vector,
  { values, uses, symbols }: Slots,
  decoded?: Uint8Array,
): Expectations {
  // The layout is that of kernels/assembly/control-hmm.ts.
  const { rows: m, cols: phases } = leave
  const width = m + (m % 2)
  const size = phases * width
  const stride = size + width + 2
  const longest = Math.min(blockLength, symbols.length)
  const { heap, at } = borrow(
    3 * size + 2 * width * width,
    values.length * width,
    3 * width,
    size,
    3 * size + width * width,
    values.length * width,
    (longest + 1) * stride,
    longest / 2,
  )
  const [chain, emissions, scratch, back, totals, shares, trail, counts] = at
  const places = range(0, m * phases).map((s) => (s % phases) * width + Math.floor(s / phases))
  const put = (start: number, vector: Vector): void => places.forEach((place, s) => (heap[start + place] = vector[s]))
  const get = (start: number): Vector => vectorOf(m * phases, (s) => heap[start + places[s]])
  heap.fill(0, chain, trail + size)
  put(chain, leave.data)
  put(
    chain + size,
    leave.data.map((q) => 1 - q),
  )
  put(chain + 2 * size, enter.data)
  for (let i = 0, corner = chain + 3 * size; i < m; i++)
    for (let j = 0; j < m; j++) heap[corner + i * width + j] = heap[corner + (width + j) * width + i] = entry(P, i, j)
  const logScales = writeEmissions(values, rates, heap.subarray(emissions), width)

  // The first slot follows no move, so it is done here.
  const opening = initial.map((share, s) => share * heap[emissions + symbols[0] * width + Math.floor(s / phases)])
  const blocks = range(0, Math.ceil((symbols.length - 1) / blockLength)).map((b) =>
    symbols.subarray(1 + b * blockLength, 1 + (b + 1) * blockLength),
  )
  const passOver = ({ length }: Uint32Array): ControlPass => [
    8 * width,
    8 * size,
    8 * chain,
    8 * emissions,
    8 * counts,
    length,
    8 * trail,
    8 * scratch,
  ]
  const checkpoints: Vector[] = [opening]
  function forward(b: number): number {
    put(trail, checkpoints[b])
    new Uint32Array(heap.buffer, 8 * counts, longest).set(blocks[b])
    const exponent = kernels.controlForward(...passOver(blocks[b]))
    checkpoints[b + 1] = get(trail + blocks[b].length * stride)
    return exponent
  }
  const exponent = sum(blocks.map((_, b) => forward(b)))
  const end = checkpoints[blocks.length]
  put(back, filled(m * phases, 1 / sum(end)))
  for (let b = blocks.length - 1; b >= 0; b--) {
    if (b < blocks.length - 1) forward(b)
    kernels.controlBackward(...passOver(blocks[b]), 8 * back, 8 * totals, 8 * shares)
    for (let t = 0; decoded && t < blocks[b].length; t++)
      decoded[1 + b * blockLength + t] = likeliest(heap, trail + t * stride + size, m)
  }

  const first = get(back).map((value, s) => value * opening[s])
  const firstStates = rowSums({ ...leave, data: first })
  if (decoded) decoded[0] = likeliest(firstStates, 0, m)
  const arrivals = times(firstStates, values[symbols[0]])
  for (let v = 0; v < values.length; v++)
    for (let i = 0; i < m; i++) arrivals[i] += values[v] * heap[shares + v * width + i]
  const stays = get(totals)
  const entries = get(totals + size)
  return {
    logLikelihood: dot(uses, logScales) + Math.LN2 * exponent + Math.log(sum(end)),
    arrivals,
    occupancy: { ...leave, data: first.map((share, s) => share + stays[s] + entries[s]) },
    stays,
    leaves: get(totals + 2 * size).map((value, s) => value * leave.data[s]),
    entries: { ...leave, data: entries },
    moves: matrixOf(m, m, (i, j) => entry(P, i, j) * heap[totals + 3 * size + i * width + j]),
    first,
    last: normalized(end),
  }
}

/** The maximum a posteriori state of each slot. */
export function decode(hmm: ControlHmm, slots: Slots): Uint8Array {
  const decoded = new Uint8Array(slots.symbols.length)
  expectations(hmm, normalized(hmm.occupancy.data), slots, decoded)
  return decoded
}
