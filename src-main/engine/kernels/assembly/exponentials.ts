// The matrix exponentials of engine/fitting/bin-exponentials.ts, and their derivative.
//
// Matrices are n x n and row-major, `size` bytes each. `multiply` writes past a product's end, so the matrices of a list
// are made in order, and each list ends with spare space. Derivatives are held transposed, which spares every other
// transposition.
import { multiply } from './multiply'

/** Entries under this are flushed to zero, since their products would be subnormal. */
const TINY: f64 = 1e-150

let n: usize = 0
let size: usize = 0
/** Space for one product, and for the panels of `multiply`. */
let spare: usize = 0
let panels: usize = 0

/** Sets the order and the scratch space for the calls below. */
export function exponentialsOfOrder(order: usize, spareAt: usize, panelsAt: usize): void {
  n = order
  size = 8 * order * order
  spare = spareAt
  panels = panelsAt
}

function copyScaled(from: usize, to: usize, factor: f64): void {
  let i: usize = 0
  for (; i + 8 < size; i += 16) v128.store(to + i, f64x2.mul(v128.load(from + i), f64x2.splat(factor)))
  if (i < size) store<f64>(to + i, load<f64>(from + i) * factor)
}

/** to += factor a b. */
function addProduct(a: usize, b: usize, to: usize, factor: f64): void {
  multiply(a, b, spare, panels, n, n, n)
  let i: usize = 0
  for (; i + 8 < size; i += 16)
    v128.store(to + i, f64x2.add(v128.load(to + i), f64x2.mul(v128.load(spare + i), f64x2.splat(factor))))
  if (i < size) store<f64>(to + i, load<f64>(to + i) + load<f64>(spare + i) * factor)
}

/** 2 to the power -exponent. */
function factorOf(exponent: f64): f64 {
  return reinterpret<f64>((1023 - (exponent as i64)) << 52)
}

/** to = a b, divided by the power of two that brings its largest entry near 1. Returns that exponent. */
function scaledProduct(a: usize, b: usize, to: usize): f64 {
  multiply(a, b, spare, panels, n, n, n)
  let largest = v128.load64_splat(spare + size - 8)
  for (let i: usize = 0; i + 8 < size; i += 16) largest = f64x2.pmax(largest, v128.load(spare + i))
  const bits = reinterpret<i64>(max(f64x2.extract_lane(largest, 0), f64x2.extract_lane(largest, 1)))
  const exponent = (((bits >> 52) & 2047) - 1023) as f64
  copyScaled(spare, to, factorOf(exponent))
  return exponent
}

/** Given the first two of `count` matrices, I and J, makes the others the further powers of J. */
export function risingPowers(list: usize, count: usize): void {
  for (let k: usize = 2; k < count; k++) multiply(list + (k - 1) * size, list + size, list + k * size, panels, n, n, n)
}

/** Given the first of `levels` matrices, makes each other the scaled square of the one before, and lists the exponents. */
export function squares(list: usize, levels: usize, exponents: usize): void {
  store<f64>(exponents, 0)
  for (let j: usize = 1; j < levels; j++) {
    const power = list + j * size
    store<f64>(exponents + 8 * j, scaledProduct(power - size, power - size, power))
    for (let at = power; at < power + size; at += 8) if (load<f64>(at) < TINY) store<f64>(at, 0)
  }
}

/**
 * Multiplies each of the `bins` matrices in `stack` by the squares that its whole number in `steps` has bits for.
 * `scales` receives the exponent of two that was divided out of each.
 */
export function raise(
  stack: usize,
  bins: usize,
  steps: usize,
  list: usize,
  levels: usize,
  exponents: usize,
  scales: usize,
): void {
  for (let b: usize = 0; b < bins; b++, stack += size) {
    let rest = load<f64>(steps + 8 * b)
    let ofSquare: f64 = 0
    let scale: f64 = 0
    for (let j: usize = 0; j < levels && rest > 0; j++) {
      const half = floor(rest / 2)
      ofSquare = 2 * ofSquare + load<f64>(exponents + 8 * j)
      if (rest > 2 * half) scale += ofSquare + scaledProduct(stack, list + j * size, stack)
      rest = half
    }
    store<f64>(scales + 8 * b, scale)
  }
}

/**
 * `raise` and `squares` backwards. `weights` holds the derivatives with respect to what `raise` makes of `stack`, and
 * ends with those with respect to `stack` itself. `ofSquares` starts as zeros, and its first matrix ends as the
 * derivative with respect to the first of `list`. `trail` has space for `levels` matrices and one more, and `path` for
 * two numbers a level.
 */
export function raiseBackwards(
  stack: usize,
  bins: usize,
  steps: usize,
  list: usize,
  levels: usize,
  exponents: usize,
  weights: usize,
  ofSquares: usize,
  trail: usize,
  path: usize,
): void {
  for (let b: usize = 0; b < bins; b++, stack += size, weights += size) {
    let rest = load<f64>(steps + 8 * b)
    let length: usize = 0
    copyScaled(stack, trail, 1)
    for (let j: usize = 0; j < levels && rest > 0; j++) {
      const half = floor(rest / 2)
      if (rest > 2 * half) {
        const before = trail + length * size
        store<f64>(path + 16 * length, factorOf(scaledProduct(before, list + j * size, before + size)))
        store<usize>(path + 16 * length++, j * size, 8)
      }
      rest = half
    }
    while (length-- > 0) {
      const factor = load<f64>(path + 16 * length)
      const level = load<usize>(path + 16 * length, 8)
      addProduct(weights, trail + length * size, ofSquares + level, factor)
      multiply(list + level, weights, spare, panels, n, n, n)
      copyScaled(spare, weights, factor)
    }
  }
  for (let j = levels; j-- > 1;) {
    const factor = factorOf(load<f64>(exponents + 8 * j))
    const below = (j - 1) * size
    addProduct(list + below, ofSquares + j * size, ofSquares + below, factor)
    addProduct(ofSquares + j * size, list + below, ofSquares + below, factor)
  }
}

/** `risingPowers` backwards: from the derivatives with respect to the powers, adds that with respect to J to `total`. */
export function risingPowersBackwards(list: usize, count: usize, ofPowers: usize, total: usize): void {
  for (let k = count - 1; k >= 1; k--) {
    addProduct(ofPowers + k * size, list + (k - 1) * size, total, 1)
    addProduct(list + size, ofPowers + k * size, ofPowers + (k - 1) * size, 1)
  }
}

/** Writes the first `terms` Poisson probabilities for each of `count` means, as rows and also as columns. */
export function poissonTerms(means: usize, count: usize, terms: usize, rows: usize, columns: usize): void {
  for (let b: usize = 0; b < count; b++) {
    const mean = load<f64>(means + 8 * b)
    let weight = Math.exp(-mean)
    for (let k: usize = 0; k < terms; k++) {
      store<f64>(rows + 8 * (b * terms + k), weight)
      store<f64>(columns + 8 * (k * count + b), weight)
      weight *= mean / ((k + 1) as f64)
    }
  }
}

/** Transposes each of `count` matrices in place. */
export function transposeEach(list: usize, count: usize): void {
  for (const end = list + count * size; list < end; list += size) {
    for (let i: usize = 1; i < n; i++) {
      for (let j: usize = 0; j < i; j++) {
        const held = load<f64>(list + 8 * (i * n + j))
        store<f64>(list + 8 * (i * n + j), load<f64>(list + 8 * (j * n + i)))
        store<f64>(list + 8 * (j * n + i), held)
      }
    }
  }
}
