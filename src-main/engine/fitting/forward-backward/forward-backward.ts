/**
 * The forward-backward pass. A long sequence is swept from both ends to the middle: read backwards with transposed
 * matrices, the second half is the same problem as the first, and each half's forward vector is the other's
 * backward one. The split depends on the length alone, so the numbers are the same with or without a second thread.
 */
import { addInto, asRow } from '../../linalg/matrix'
import { dot, filled, times } from '../../linalg/vector'
import type { PassResult, SymbolChain } from './plain'
import { shortPass, sweep, type BackwardResult, type ForwardResult } from './sweep'

/** Under this many symbols, handing half of them to another thread costs more than it saves. */
const minLengthToSplit = 60_000

/**
 * Sweeps the second half, given last symbol first, on this thread or another. Each call starts a step and returns a
 * function that waits for it.
 */
export interface HalfSweeper {
  forward(chain: SymbolChain, symbols: Uint16Array): () => ForwardResult
  backward(r: Float64Array): () => BackwardResult
}

function transposeEach(matrices: Float64Array, n: number): Float64Array {
  const result = new Float64Array(matrices.length)
  for (let corner = 0; corner < matrices.length; corner += n * n) {
    for (let i = 0; i < n; i++) for (let j = 0; j < n; j++) result[corner + j * n + i] = matrices[corner + i * n + j]
  }
  return result
}

/** Sweeps the second half on the calling thread, when its result is asked for. */
export function localSweeper(): HalfSweeper {
  let backward: (r: Float64Array) => BackwardResult
  return {
    forward({ order, matrices }, symbols) {
      const mirror = { order, matrices: transposeEach(matrices, order), initial: filled(order, 1) }
      const half = sweep(mirror, symbols)
      backward = (r) => {
        const { weights, start } = half.backward(r)
        return { weights: transposeEach(weights, order), start }
      }
      return half.forward
    },
    backward: (r) => () => backward(r),
  }
}

let findSweeper: () => HalfSweeper = localSweeper

/** Lets the host supply a sweeper on another thread. `find` is called before each long pass. */
export function setHalfSweeper(find: () => HalfSweeper): void {
  findSweeper = find
}

/** EM passes over one sequence many times, so its second half is reversed once. */
const reversedHalves = new WeakMap<Uint16Array, Uint16Array>()

/** `symbols` must not change between calls. */
export function forwardBackward(chain: SymbolChain, symbols: Uint16Array): PassResult {
  if (symbols.length < minLengthToSplit) return shortPass(chain, symbols)
  const sweeper = findSweeper()
  const middle = symbols.length >> 1
  const firstHalf = sweep(chain, symbols.subarray(0, middle))
  const reversed = reversedHalves.get(symbols) ?? symbols.slice(middle).reverse()
  reversedHalves.set(symbols, reversed)
  const secondForward = sweeper.forward(chain, reversed)
  const left = firstHalf.forward()
  const right = secondForward()
  const mass = dot(left.end, right.end)
  const secondBackward = sweeper.backward(times(left.end, 1 / mass))
  const back = firstHalf.backward(times(right.end, 1 / mass))
  const secondBack = secondBackward()
  return {
    logLikelihood: left.logScale + right.logScale + Math.log(mass),
    weights: addInto(asRow(back.weights), asRow(secondBack.weights)).data,
    first: back.start.map((value, i) => value * chain.initial[i]),
    last: secondBack.start,
  }
}
