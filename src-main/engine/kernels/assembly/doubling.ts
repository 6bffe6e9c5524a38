// The two doubling iterations of the queue solvers, each run to its end. ../doubling.ts describes them.
import { add, apply, product, rescale, sum, take, useScratch } from './blocks'
import { invert } from './invert'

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
  useScratch(scratch, n * (n + 3))
  const term = take(n, n)
  const EG = take(u, m)
  const HE = take(m, u)
  const up = take(m, u)
  const down = take(m, m)
  const visits = take(m, m)
  const padded = take(m, m + 5)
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
    invert(visits, y, padded, m)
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
  useScratch(scratch, n * (n + 3))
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
