// The two doubling iterations of the queue solvers, each run to its end without leaving the kernels' memory.
// ../doubling.ts describes them. Every matrix is row-major, and has the spare rows that `multiply` needs.
import { invert } from './invert'
import { multiply } from './multiply'

/** The start of the scratch space that has not been handed out. */
let free: usize = 0
/** Where `multiply` packs its right operand. */
let panels: usize = 0

function take(rows: usize, cols: usize): usize {
  const at = free
  free += (((rows + 3) * cols + 11) & ~7) * 8
  return at
}

function product(a: usize, b: usize, c: usize, rows: usize, inner: usize, cols: usize): void {
  multiply(a, b, c, panels, rows, inner, cols)
}

/** target = a + b. An odd count runs one entry into the spare rows. */
function add(target: usize, a: usize, b: usize, count: usize): void {
  for (let i: usize = 0; i < count * 8; i += 16) v128.store(target + i, f64x2.add(v128.load(a + i), v128.load(b + i)))
}

function total(pair: v128): f64 {
  return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1)
}

function sum(row: usize, count: usize): f64 {
  let pair = f64x2.splat(0)
  for (let j: usize = 0; j + 1 < count; j += 2) pair = f64x2.add(pair, v128.load(row + j * 8))
  return total(pair) + (count & 1 ? load<f64>(row + (count - 1) * 8) : 0)
}

/** y = M x. */
export function apply(M: usize, x: usize, y: usize, rows: usize, cols: usize): void {
  for (let i: usize = 0; i < rows; i++, M += cols * 8) {
    let even = f64x2.splat(0)
    let odd = even
    let j: usize = 0
    for (; j + 24 < cols * 8; j += 32) {
      even = f64x2.add(even, f64x2.mul(v128.load(M + j), v128.load(x + j)))
      odd = f64x2.add(odd, f64x2.mul(v128.load(M + j, 16), v128.load(x + j, 16)))
    }
    let value = total(f64x2.add(even, odd))
    for (; j < cols * 8; j += 8) value += load<f64>(M + j) * load<f64>(x + j)
    store<f64>(y + i * 8, value)
  }
}

/** Scales a row, zeroes the entries whose products would be subnormal, and returns the sum of the absolute values. */
function rescale(row: usize, count: usize, factor: f64): f64 {
  const by = f64x2.splat(factor)
  const tiny = f64x2.splat(1e-150)
  let norm = f64x2.splat(0)
  const end = row + (count & ~1) * 8
  for (; row < end; row += 16) {
    const pair = f64x2.mul(v128.load(row), by)
    const size = f64x2.abs(pair)
    v128.store(row, v128.andnot(pair, f64x2.lt(size, tiny)))
    norm = f64x2.add(norm, size)
  }
  if ((count & 1) === 0) return total(norm)
  const last = load<f64>(row) * factor
  store<f64>(row, abs(last) < 1e-150 ? 0 : last)
  return total(norm) + abs(last)
}

/** Makes each row of [square, beside] sum to 1, puts the row sums of `square` in `sums`, and returns its norm. */
function restoreRowSums(square: usize, beside: usize, sums: usize, rows: usize, cols: usize): f64 {
  let norm: f64 = 0
  for (let i: usize = 0; i < rows; i++, square += rows * 8, beside += cols * 8) {
    const own = sum(square, rows)
    const factor = 1 / (own + sum(beside, cols))
    store<f64>(sums + i * 8, own * factor)
    norm = max(norm, rescale(square, rows, factor))
    rescale(beside, cols, factor)
  }
  return norm
}

/** Replaces P by (I - P)^(-1), given `exits` = 1 - P 1. */
function visitsOf(P: usize, exits: usize, padded: usize, n: usize): void {
  const width = (n + 4) & ~3
  memory.fill(padded, 0, n * width * 8)
  for (let i: usize = 0; i < n; i++) {
    memory.copy(padded + i * width * 8, P + i * n * 8, n * 8)
    store<f64>(padded + (i * width + n) * 8, load<f64>(exits + i * 8))
  }
  invert(padded, n, width)
  for (let i: usize = 0; i < n; i++) memory.copy(P + i * n * 8, padded + i * width * 8, n * 8)
}

/** E is u by u and F is m by m. Leaves the limit in G, and returns whether it was reached. */
export function riccati(
  E: usize,
  F: usize,
  G: usize,
  H: usize,
  scratch: usize,
  u: usize,
  m: usize,
  tolerance: f64,
  maxRounds: i32,
): bool {
  const n = max(u, m)
  free = scratch
  panels = take(n, n + 3)
  const term = take(n, n)
  const EG = take(u, m)
  const HE = take(m, u)
  const up = take(m, u)
  const down = take(m, m)
  const visits = take(m, m)
  const padded = take(m, m + 4)
  const sumsE = take(1, n)
  const sumsF = take(1, n)
  const x = take(1, n)
  const y = take(1, n)
  for (let round = 0; round < maxRounds; round++) {
    const norm = restoreRowSums(E, G, sumsE, u, m)
    if (norm < tolerance) return true
    if (!isFinite(norm + restoreRowSums(F, H, sumsF, m, u))) return false
    apply(H, sumsE, x, m, u)
    add(y, sumsF, x, m)
    product(H, G, visits, m, u, m)
    visitsOf(visits, y, padded, m)
    product(E, G, EG, u, u, m)
    product(visits, F, down, m, m, m)
    product(EG, down, term, u, m, m)
    add(G, G, term, u * m)

    // The next E's row sums are what G still lacks. They need only vectors, which spares the last round's largest products.
    apply(visits, x, y, m, m)
    apply(EG, y, x, u, m)
    apply(E, sumsE, y, u, u)
    add(x, x, y, u)
    if (norm * norm < tolerance && rescale(x, u, 1) < tolerance) return true

    product(H, E, HE, m, u, u)
    product(visits, HE, up, m, m, u)
    product(F, up, term, m, m, u)
    add(H, H, term, m * u)
    product(F, down, term, m, m, m)
    memory.copy(F, term, m * m * 8)
    product(E, E, term, u, u, u)
    product(EG, up, E, u, m, u)
    add(E, E, term, u * u)
  }
  return false
}

/** A is m by m and B is u by u. X holds `count` matrices of m by u, one below the other, and receives their sums. */
export function smith(
  A: usize,
  B: usize,
  X: usize,
  scratch: usize,
  m: usize,
  u: usize,
  count: usize,
  tolerance: f64,
): void {
  const n = max(u, m)
  free = scratch
  panels = take(n, n + 3)
  const square = take(n, n)
  const XB = take(count * m, u)
  const term = take(count * m, u)
  for (let round = 0; round < 60; round++) {
    let norm: f64 = 0
    for (let i: usize = 0; i < u; i++) norm = max(norm, rescale(B + i * u * 8, u, 1))
    rescale(A, m * m, 1)
    product(X, B, XB, count * m, u, u)
    for (let at: usize = 0; at < count * m * u * 8; at += m * u * 8) product(A, XB + at, term + at, m, m, u)
    add(X, X, term, count * m * u)
    if (!(norm * norm > tolerance)) return
    product(A, A, square, m, m, m)
    memory.copy(A, square, m * m * 8)
    product(B, B, square, u, u, u)
    memory.copy(B, square, u * u * 8)
  }
}
