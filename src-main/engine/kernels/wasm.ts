/** Loads the WebAssembly kernels and manages their memory. They use no relaxed SIMD, so every processor agrees. */
import built from '../../../resources/kernels/kernels.json'

/** The arguments that both passes of assembly/control-hmm.ts begin with. */
export type ControlPass = [
  bytes: number,
  size: number,
  chain: number,
  emissions: number,
  symbols: number,
  count: number,
  trail: number,
  scratch: number,
]

/** The arguments that `raise` and `raiseBackwards` of assembly/exponentials.ts begin with. */
export type Raising = [stack: number, bins: number, steps: number, list: number, levels: number, exponents: number]

interface Kernels {
  memory: WebAssembly.Memory
  workspace(): number
  invert(rates: number, exits: number, padded: number, n: number): void
  multiply(a: number, b: number, c: number, panels: number, rows: number, inner: number, cols: number): void
  apply(matrix: number, x: number, y: number, rows: number, cols: number): void
  riccati(
    E: number,
    F: number,
    G: number,
    H: number,
    scratch: number,
    u: number,
    m: number,
    tolerance: number,
    maxRounds: number,
  ): number
  /** assembly/cayley-steps.ts names its ten addresses and four sizes. */
  cayleySteps(...addressesAndSizes: number[]): void
  smith(A: number, B: number, X: number, scratch: number, m: number, u: number, count: number, tolerance: number): void
  forward(pairs: number, g: number, symbols: number, count: number, f: number, trail: number, keep: boolean): number
  backward(pairs: number, gt: number, symbols: number, count: number, r: number, trail: number, c: number): void
  exponentialsOfOrder(order: number, spare: number, panels: number): void
  poissonTerms(means: number, count: number, terms: number, rows: number, columns: number): void
  risingPowers(list: number, count: number): void
  risingPowersBackwards(list: number, count: number, ofPowers: number, total: number): void
  squares(list: number, levels: number, exponents: number): void
  raise(...raising: [...Raising, scales: number]): void
  raiseBackwards(...raising: [...Raising, weights: number, ofSquares: number, trail: number, path: number]): void
  transposeEach(list: number, count: number): void
  controlForward(...pass: ControlPass): number
  controlBackward(...pass: [...ControlPass, back: number, totals: number, shares: number]): void
}

const compiled = new WebAssembly.Module(Uint8Array.from(atob(built.wasm), (letter) => letter.charCodeAt(0)))

export const kernels = new WebAssembly.Instance(compiled).exports as unknown as Kernels

const firstFree = kernels.workspace() / 8
let lastLoan: number[] = []
let view = new Float64Array(kernels.memory.buffer)

/**
 * Lays out regions of the given numbers of doubles in the kernels' memory. `at` holds their indices in `heap`;
 * a kernel takes eight times that. The regions hold stale values, and last until the next call.
 */
export function borrow(...sizes: number[]): { heap: Float64Array; at: number[] } {
  let end = firstFree
  const at = sizes.map((size) => {
    const start = end
    end += 8 * Math.ceil(size / 8)
    return start
  })
  if (end > view.length) {
    kernels.memory.grow(Math.ceil((end - view.length) / 8192))
    view = new Float64Array(kernels.memory.buffer)
  }
  lastLoan = at
  return { heap: view, at }
}

/** Whether the regions `at` from `borrow` still hold what was left in them. */
export const isStillLent = (at: number[]): boolean => at === lastLoan
