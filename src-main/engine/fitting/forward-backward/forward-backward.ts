/**
 * The forward-backward pass. A long sequence is swept from both ends to the middle: read backwards with transposed
 * matrices, the second half is the same problem as the first, and each half's forward vector is the other's
 * backward one. The split depends on the length alone, so the numbers are the same with or without a second thread.
 */
import { addInto, asRow } from '../../linalg/matrix'
import { dot, filled, sum, times } from '../../linalg/vector'
import type { PassResult, SymbolChain } from './plain'
import { sweep, type Homeward, type Outward } from './sweep'

/** Under this many symbols, handing half of them to another thread costs more than it saves. */
const leastToSplit = 60_000

/** Whoever sweeps the second half. Each call begins a step, and returns the function that waits for its result. */
export interface Partner {
  outward(chain: SymbolChain, symbols: Uint16Array): () => Outward
  homeward(r: Float64Array): () => Homeward
}

function transposeEach(matrices: Float64Array, n: number): Float64Array {
  const result = new Float64Array(matrices.length)
  for (let corner = 0; corner < matrices.length; corner += n * n) {
    for (let i = 0; i < n; i++) for (let j = 0; j < n; j++) result[corner + j * n + i] = matrices[corner + i * n + j]
  }
  return result
}

/** Sweeps the second half on the calling thread, when its result is asked for. */
export function localPartner(): Partner {
  let homeward: (r: Float64Array) => Homeward
  return {
    outward({ order, matrices }, symbols) {
      const mirror = { order, matrices: transposeEach(matrices, order), initial: filled(order, 1) }
      const half = sweep(mirror, symbols.toReversed())
      homeward = (r) => {
        const { weights, start } = half.homeward(r)
        return { weights: transposeEach(weights, order), start }
      }
      return half.outward
    },
    homeward: (r) => () => homeward(r),
  }
}

let findPartner: () => Partner = localPartner

/** Lets a host lend a thread. `find` is asked before each long pass. */
export function sweepWith(find: () => Partner): void {
  findPartner = find
}

const firstLaw = ({ initial }: SymbolChain, { start }: Homeward): Float64Array =>
  start.map((value, i) => value * initial[i])

function wholePass(chain: SymbolChain, symbols: Uint16Array): PassResult {
  const whole = sweep(chain, symbols)
  const { end, logScale } = whole.outward()
  const mass = sum(end)
  const home = whole.homeward(filled(chain.order, 1 / mass))
  return {
    logLikelihood: logScale + Math.log(mass),
    weights: home.weights,
    first: firstLaw(chain, home),
    last: times(end, 1 / mass),
  }
}

export function forwardBackward(chain: SymbolChain, symbols: Uint16Array): PassResult {
  if (symbols.length < leastToSplit) return wholePass(chain, symbols)
  const [partner, middle] = [findPartner(), symbols.length >> 1]
  const near = sweep(chain, symbols.subarray(0, middle))
  const farOutward = partner.outward(chain, symbols.subarray(middle))
  const [left, right] = [near.outward(), farOutward()]
  const mass = dot(left.end, right.end)
  const farHomeward = partner.homeward(times(left.end, 1 / mass))
  const [home, far] = [near.homeward(times(right.end, 1 / mass)), farHomeward()]
  return {
    logLikelihood: left.logScale + right.logScale + Math.log(mass),
    weights: addInto(asRow(home.weights), asRow(far.weights)).data,
    first: firstLaw(chain, home),
    last: far.start,
  }
}
