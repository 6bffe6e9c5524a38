// Gauss-Jordan inversion without subtraction. invertPlain in ../invert.ts does the same without SIMD.

/** Makes the four pivots from column `first` on, within their own rows. */
function eliminatePanel(panel: usize, first: usize, bytes: usize, exits: usize): void {
  for (let k = first, pivotRow = panel; k < first + 32; k += 8, pivotRow += bytes) {
    let pair = f64x2.splat(0)
    let j = k + 8
    for (; j < exits; j += 16) pair = f64x2.add(pair, v128.load(pivotRow + j))
    const odd = j === exits ? load<f64>(pivotRow + j) : 0
    const mean = f64x2.splat(1 / (f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1) + odd))
    store<f64>(pivotRow + k, 1)
    for (let at = pivotRow; at < pivotRow + bytes; at += 16) v128.store(at, f64x2.mul(v128.load(at), mean))
    for (let row = panel; row < panel + 4 * bytes; row += bytes) {
      const rate = load<f64>(row + k)
      if (row === pivotRow || rate === 0) continue
      const by = f64x2.splat(rate)
      for (let i: usize = 0; i < bytes; i += 16)
        v128.store(row + i, f64x2.add(v128.load(row + i), f64x2.mul(by, v128.load(pivotRow + i))))
      store<f64>(row + k, rate * load<f64>(pivotRow + k))
    }
  }
}

/** Adds to two rows the multiples of the panel's four rows that eliminate its columns. */
function eliminateFromPair(row: usize, panel: usize, first: usize, bytes: usize): void {
  let other = row + bytes
  const a0 = v128.load64_splat(row + first)
  const a1 = v128.load64_splat(row + first, 8)
  const a2 = v128.load64_splat(row + first, 16)
  const a3 = v128.load64_splat(row + first, 24)
  const b0 = v128.load64_splat(other + first)
  const b1 = v128.load64_splat(other + first, 8)
  const b2 = v128.load64_splat(other + first, 16)
  const b3 = v128.load64_splat(other + first, 24)
  const zero = f64x2.splat(0)
  v128.store(row + first, zero)
  v128.store(row + first, zero, 16)
  v128.store(other + first, zero)
  v128.store(other + first, zero, 16)
  for (const end = panel + bytes; panel < end; panel += 16, row += 16, other += 16) {
    const p0 = v128.load(panel)
    const p1 = v128.load(panel + bytes)
    let a = f64x2.add(f64x2.mul(a0, p0), f64x2.mul(a1, p1))
    let b = f64x2.add(f64x2.mul(b0, p0), f64x2.mul(b1, p1))
    const p2 = v128.load(panel + 2 * bytes)
    a = f64x2.add(a, f64x2.mul(a2, p2))
    b = f64x2.add(b, f64x2.mul(b2, p2))
    const p3 = v128.load(panel + 3 * bytes)
    v128.store(row, f64x2.add(f64x2.add(a, f64x2.mul(a3, p3)), v128.load(row)))
    v128.store(other, f64x2.add(f64x2.add(b, f64x2.mul(b3, p3)), v128.load(other)))
  }
}

/** Copies `count` doubles. For a short row it is quicker than memory.copy. */
function copyRow(to: usize, from: usize, count: usize): void {
  for (let j: usize = 0; j + 8 < count * 8; j += 16) v128.store(to + j, v128.load(from + j))
  if (count & 1) store<f64>(to + (count - 1) * 8, load<f64>(from + (count - 1) * 8))
}

/**
 * Replaces the n by n matrix of `rates` by (-S)^(-1), for the subgenerator S with those and the given exit rates.
 * `padded` needs n + 3 rows of n + 5 doubles. There the order is rounded up to a multiple of four, with states that only
 * exit, and the exit rates are one more column.
 */
export function invert(rates: usize, exits: usize, padded: usize, n: usize): void {
  const order = (n + 3) & ~3
  const bytes = (order + 2) * 8
  const end = padded + order * bytes
  memory.fill(padded, 0, order * bytes)
  for (let i: usize = 0; i < order; i++) {
    if (i < n) copyRow(padded + i * bytes, rates + i * n * 8, n)
    store<f64>(padded + i * bytes + order * 8, i < n ? load<f64>(exits + i * 8) : 1)
  }
  for (let panel = padded, first: usize = 0; panel < end; panel += 4 * bytes, first += 32) {
    eliminatePanel(panel, first, bytes, order * 8)
    for (let row = padded; row < end; row += 2 * bytes)
      if (row < panel || row >= panel + 4 * bytes) eliminateFromPair(row, panel, first, bytes)
  }
  for (let i: usize = 0; i < n; i++) copyRow(rates + i * n * 8, padded + i * bytes, n)
}
