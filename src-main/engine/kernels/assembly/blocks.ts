// What the iterations that stay in the kernels' memory share. Every matrix is row-major, and has the spare rows that
// `multiply` needs.
import { multiply } from './multiply'

/** The start of the scratch space that has not been handed out. */
let free: usize = 0
/** Where `multiply` packs its right operand. */
let panels: usize = 0

/**
 * Begins to hand out the space at `scratch`. `packed` is the max of rows (cols + 3) over the right operands of
 * products.
 */
export function useScratch(scratch: usize, packed: usize): void {
  panels = free = scratch
  free += ((packed + 7) & ~7) * 8
}

export function take(rows: usize, cols: usize): usize {
  const at = free
  free += (((rows + 3) * cols + 11) & ~7) * 8
  return at
}

export function product(a: usize, b: usize, c: usize, rows: usize, inner: usize, cols: usize): void {
  multiply(a, b, c, panels, rows, inner, cols)
}

/** target = a + b. An odd count runs one entry into the spare rows. */
export function add(target: usize, a: usize, b: usize, count: usize): void {
  for (let i: usize = 0; i < count * 8; i += 16) v128.store(target + i, f64x2.add(v128.load(a + i), v128.load(b + i)))
}

function total(pair: v128): f64 {
  return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1)
}

export function sum(row: usize, count: usize): f64 {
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
export function rescale(row: usize, count: usize, factor: f64): f64 {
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
