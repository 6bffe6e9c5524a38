/**
 * A sweep forward over a sequence and back again, in WebAssembly SIMD. The forward vectors are kept only at block
 * boundaries and recomputed one block at a time, so memory stays in the processor's cache however long the trace is.
 */
import { borrow, kernels } from '../../kernels/wasm'
import { sum, times } from '../../linalg/vector'
import type { PassResult, SymbolChain } from './plain'

/** The number of symbols between checkpoints of the forward vector. */
const blockLength = 4096

/** A chain copied into the kernels' memory, with rows padded to a width that the kernels take. */
class LoadedChain {
  private readonly order: number
  private readonly width: number
  private readonly heap: Float64Array
  private readonly symbols: Uint16Array
  private readonly at: Record<'g' | 'gt' | 'c' | 'f' | 'r' | 'trail' | 'symbols', number>

  constructor(
    { order: n, matrices, initial }: SymbolChain,
    private readonly withBackward: boolean,
    maxBlock = blockLength,
  ) {
    const width = n <= 8 ? n + (n % 2) : 4 * Math.ceil(n / 4)
    const count = matrices.length / (n * n)
    const size = count * width * width
    const back = withBackward ? size : 0
    const { heap, at } = borrow(size, back, back, width, 2 * width, maxBlock * (width + 2), maxBlock / 4)
    const [g, gt, c, f, r, trail, symbols] = at
    heap.fill(0, g, trail)
    for (let b = 0, from = 0; b < count; b++) {
      const corner = b * width * width
      for (let i = 0; i < n; i++) {
        for (let j = 0; j < n; j++, from++) {
          heap[g + corner + i * width + j] = matrices[from]
          if (withBackward) heap[gt + corner + j * width + i] = matrices[from]
        }
      }
    }
    heap.set(initial, f)
    this.order = n
    this.width = width
    this.heap = heap
    this.at = { g, gt, c, f, r, trail, symbols }
    this.symbols = new Uint16Array(heap.buffer, 8 * symbols, maxBlock)
  }

  vector(name: 'f' | 'r'): Float64Array {
    return this.heap.subarray(this.at[name], this.at[name] + this.order)
  }

  /** Advances f over one block, and returns the logarithm of what was divided out of it. */
  forward(block: Uint16Array): number {
    const { g, symbols, f, trail } = this.at
    this.symbols.set(block)
    return (
      Math.LN2 * kernels.forward(this.width / 2, 8 * g, 8 * symbols, block.length, 8 * f, 8 * trail, this.withBackward)
    )
  }

  /** Takes r back over the block that `forward` last saw. */
  backward(length: number): void {
    const { gt, symbols, r, trail, c } = this.at
    kernels.backward(this.width / 2, 8 * gt, 8 * symbols, length, 8 * r, 8 * trail, 8 * c)
  }

  weights(size: number): Float64Array {
    const { order: n, width, heap } = this
    if (width === n) return heap.slice(this.at.c, this.at.c + size)
    const weights = new Float64Array(size)
    for (let to = 0, corner = this.at.c; to < size; corner += width * width) {
      for (let i = 0; i < n; i++) for (let j = 0; j < n; j++) weights[to++] = heap[corner + i * width + j]
    }
    return weights
  }
}

function* blocksOf(symbols: Uint16Array): Generator<Uint16Array> {
  for (let start = 0; start < symbols.length; start += blockLength) yield symbols.subarray(start, start + blockLength)
}

/** The log-likelihood alone, of a sequence given in pieces. Making a piece must not call another kernel. */
export function forwardOnly(chain: SymbolChain, pieces: Iterable<Uint16Array>): number {
  const loaded = new LoadedChain(chain, false)
  let logScale = 0
  for (const piece of pieces) for (const block of blocksOf(piece)) logScale += loaded.forward(block)
  return logScale + Math.log(sum(loaded.vector('f')))
}

/** The whole pass over a short sequence. Every forward vector is kept, so none is computed twice. */
export function shortPass(chain: SymbolChain, symbols: Uint16Array): PassResult {
  const loaded = new LoadedChain(chain, true, symbols.length)
  const logScale = loaded.forward(symbols)
  const mass = sum(loaded.vector('f'))
  loaded.vector('r').fill(1 / mass)
  loaded.backward(symbols.length)
  return {
    logLikelihood: logScale + Math.log(mass),
    weights: loaded.weights(chain.matrices.length),
    first: loaded.vector('r').map((value, i) => value * chain.initial[i]),
    last: times(loaded.vector('f'), 1 / mass),
  }
}

/** The forward vector after the last symbol, divided by exp(logScale). */
export interface ForwardResult {
  end: Float64Array
  logScale: number
}

/** C_b for each symbol, and the backward vector before the first symbol. */
export interface BackwardResult {
  weights: Float64Array
  start: Float64Array
}

/** A pass in two steps: call `forward`, then `backward`. Other kernels may run between them. */
export interface Sweep {
  forward(): ForwardResult
  backward(r: Float64Array): BackwardResult
}

export function sweep(chain: SymbolChain, symbols: Uint16Array): Sweep {
  const n = chain.order
  const blocks = [...blocksOf(symbols)]
  const checkpoints = new Float64Array(blocks.length * n)
  return {
    forward() {
      const loaded = new LoadedChain(chain, false)
      let logScale = 0
      blocks.forEach((block, index) => {
        checkpoints.set(loaded.vector('f'), index * n)
        logScale += loaded.forward(block)
      })
      return { end: loaded.vector('f').slice(), logScale }
    },
    backward(r) {
      const loaded = new LoadedChain(chain, true)
      loaded.vector('r').set(r)
      for (let index = blocks.length - 1; index >= 0; index--) {
        loaded.vector('f').set(checkpoints.subarray(index * n, (index + 1) * n))
        loaded.forward(blocks[index])
        loaded.backward(blocks[index].length)
      }
      return { weights: loaded.weights(chain.matrices.length), start: loaded.vector('r').slice() }
    },
  }
}
