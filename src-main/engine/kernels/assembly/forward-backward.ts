// The forward and backward passes of the EM algorithm over a sequence of symbols, in SIMD.
// engine/fitting/forward-backward/plain.ts does the same in plain TypeScript.
//
// A state vector is `pairs` SIMD pairs wide. Up to four pairs it lives in registers: each `Narrow` function is
// inlined with `pairs` constant, which unrolls it. Wider vectors, of an even number of pairs, live in memory.
// The forward vector is rescaled only when it drifts far from 1, which keeps the division off the critical path.
// The buffer `trail` holds, for each step, the vector before the step and then the factor applied after it.

const LOW: f64 = 1e-30
const HIGH: f64 = 1e30

function twoRows(at: usize, stride: usize, x: v128): v128 {
  const low = f64x2.mul(v128.shuffle<f64>(x, x, 0, 0), v128.load(at))
  return f64x2.add(low, f64x2.mul(v128.shuffle<f64>(x, x, 1, 1), v128.load(at + stride)))
}

/** One pair of the product of the row vector x with the matrix whose pair of columns starts at `at`. */
function columnPair(pairs: usize, at: usize, x0: v128, x1: v128, x2: v128, x3: v128): v128 {
  const stride = pairs * 16
  let sum = inline.always(twoRows(at, stride, x0))
  if (pairs > 1) sum = f64x2.add(sum, inline.always(twoRows(at + 2 * stride, stride, x1)))
  if (pairs > 2) sum = f64x2.add(sum, inline.always(twoRows(at + 4 * stride, stride, x2)))
  if (pairs > 3) sum = f64x2.add(sum, inline.always(twoRows(at + 6 * stride, stride, x3)))
  return sum
}

function storePairs(pairs: usize, at: usize, x0: v128, x1: v128, x2: v128, x3: v128): void {
  v128.store(at, x0)
  if (pairs > 1) v128.store(at, x1, 16)
  if (pairs > 2) v128.store(at, x2, 32)
  if (pairs > 3) v128.store(at, x3, 48)
}

function addScaled(pairs: usize, at: usize, by: v128, x0: v128, x1: v128, x2: v128, x3: v128): void {
  v128.store(at, f64x2.add(v128.load(at), f64x2.mul(by, x0)))
  if (pairs > 1) v128.store(at, f64x2.add(v128.load(at, 16), f64x2.mul(by, x1)), 16)
  if (pairs > 2) v128.store(at, f64x2.add(v128.load(at, 32), f64x2.mul(by, x2)), 32)
  if (pairs > 3) v128.store(at, f64x2.add(v128.load(at, 48), f64x2.mul(by, x3)), 48)
}

function exponentOf(value: f64): i64 {
  return (reinterpret<i64>(value) >> 52) - 1023
}

function powerOfTwo(exponent: i64): f64 {
  return reinterpret<f64>((exponent + 1023) << 52)
}

function forwardNarrow(
  pairs: usize,
  g: usize,
  symbols: usize,
  count: usize,
  f: usize,
  trail: usize,
  stride: usize,
): f64 {
  let f0 = v128.load(f),
    f1 = v128.load(f, 16),
    f2 = v128.load(f, 32),
    f3 = v128.load(f, 48)
  let exponent: i64 = 0
  for (const end = symbols + count * 2; symbols < end; symbols += 2) {
    inline.always(storePairs(pairs, trail, f0, f1, f2, f3))
    const matrix = g + load<u16>(symbols) * pairs * pairs * 32
    const x0 = f0,
      x1 = f1,
      x2 = f2,
      x3 = f3
    let both = (f0 = inline.always(columnPair(pairs, matrix, x0, x1, x2, x3)))
    if (pairs > 1) both = f64x2.add(both, (f1 = inline.always(columnPair(pairs, matrix + 16, x0, x1, x2, x3))))
    if (pairs > 2) both = f64x2.add(both, (f2 = inline.always(columnPair(pairs, matrix + 32, x0, x1, x2, x3))))
    if (pairs > 3) both = f64x2.add(both, (f3 = inline.always(columnPair(pairs, matrix + 48, x0, x1, x2, x3))))
    const total = f64x2.extract_lane(both, 0) + f64x2.extract_lane(both, 1)
    let factor: f64 = 1
    if (total < LOW || total > HIGH) {
      exponent += exponentOf(total)
      factor = powerOfTwo(-exponentOf(total))
      const by = f64x2.splat(factor)
      f0 = f64x2.mul(f0, by)
      if (pairs > 1) f1 = f64x2.mul(f1, by)
      if (pairs > 2) f2 = f64x2.mul(f2, by)
      if (pairs > 3) f3 = f64x2.mul(f3, by)
    }
    store<f64>(trail + pairs * 16, factor)
    trail += stride
  }
  inline.always(storePairs(pairs, f, f0, f1, f2, f3))
  return exponent as f64
}

function backwardNarrow(pairs: usize, gt: usize, symbols: usize, count: usize, r: usize, trail: usize, c: usize): void {
  let r0 = v128.load(r),
    r1 = v128.load(r, 16),
    r2 = v128.load(r, 32),
    r3 = v128.load(r, 48)
  const stride = pairs * 16
  trail += count * (stride + 16)
  for (let at = symbols + count * 2; at > symbols;) {
    at -= 2
    trail -= stride + 16
    const by = v128.load64_splat(trail + stride)
    const x0 = f64x2.mul(r0, by),
      x1 = f64x2.mul(r1, by),
      x2 = f64x2.mul(r2, by),
      x3 = f64x2.mul(r3, by)
    const offset = load<u16>(at) * pairs * pairs * 32
    r0 = inline.always(columnPair(pairs, gt + offset, x0, x1, x2, x3))
    if (pairs > 1) r1 = inline.always(columnPair(pairs, gt + offset + 16, x0, x1, x2, x3))
    if (pairs > 2) r2 = inline.always(columnPair(pairs, gt + offset + 32, x0, x1, x2, x3))
    if (pairs > 3) r3 = inline.always(columnPair(pairs, gt + offset + 48, x0, x1, x2, x3))
    inline.always(addTwoRows(pairs, c + offset, trail, x0, x1, x2, x3))
    if (pairs > 1) inline.always(addTwoRows(pairs, c + offset + 2 * stride, trail + 16, x0, x1, x2, x3))
    if (pairs > 2) inline.always(addTwoRows(pairs, c + offset + 4 * stride, trail + 32, x0, x1, x2, x3))
    if (pairs > 3) inline.always(addTwoRows(pairs, c + offset + 6 * stride, trail + 48, x0, x1, x2, x3))
  }
  inline.always(storePairs(pairs, r, r0, r1, r2, r3))
}

function addTwoRows(pairs: usize, at: usize, f: usize, x0: v128, x1: v128, x2: v128, x3: v128): void {
  inline.always(addScaled(pairs, at, v128.load64_splat(f), x0, x1, x2, x3))
  inline.always(addScaled(pairs, at + pairs * 16, v128.load64_splat(f, 8), x0, x1, x2, x3))
}

/** y = x M for vectors `bytes` long; returns the sum of y. */
function vectorTimesMatrix(bytes: usize, x: usize, matrix: usize, y: usize): f64 {
  let total = f64x2.splat(0)
  for (let column: usize = 0; column < bytes; column += 32) {
    let left = f64x2.splat(0),
      right = left
    for (let i: usize = 0, at = matrix + column; i < bytes; i += 16, at += 2 * bytes) {
      const pair = v128.load(x + i)
      left = f64x2.add(left, inline.always(twoRows(at, bytes, pair)))
      right = f64x2.add(right, inline.always(twoRows(at + 16, bytes, pair)))
    }
    inline.always(storePairs(2, y + column, left, right, left, left))
    total = f64x2.add(total, f64x2.add(left, right))
  }
  return f64x2.extract_lane(total, 0) + f64x2.extract_lane(total, 1)
}

function copyScaled(bytes: usize, from: usize, to: usize, factor: f64): void {
  for (let i: usize = 0; i < bytes; i += 16) v128.store(to + i, f64x2.mul(v128.load(from + i), f64x2.splat(factor)))
}

function forwardWide(bytes: usize, g: usize, symbols: usize, count: usize, f: usize, trail: usize, stride: usize): f64 {
  let exponent: i64 = 0
  for (let k: usize = 0; k < count; k++, trail += stride) {
    copyScaled(bytes, f, trail, 1)
    const total = vectorTimesMatrix(bytes, trail, g + load<u16>(symbols + 2 * k) * bytes * (bytes >> 3), f)
    let factor: f64 = 1
    if (total < LOW || total > HIGH) {
      exponent += exponentOf(total)
      factor = powerOfTwo(-exponentOf(total))
      copyScaled(bytes, f, f, factor)
    }
    store<f64>(trail + bytes, factor)
  }
  return exponent as f64
}

function backwardWide(bytes: usize, gt: usize, symbols: usize, count: usize, r: usize, trail: usize, c: usize): void {
  const x = r + bytes
  for (let k = count; k-- > 0;) {
    const f = trail + k * (bytes + 16)
    const offset = load<u16>(symbols + 2 * k) * bytes * (bytes >> 3)
    copyScaled(bytes, r, x, load<f64>(f + bytes))
    vectorTimesMatrix(bytes, x, gt + offset, r)
    for (let column: usize = 0; column < bytes; column += 32) {
      const left = v128.load(x + column),
        right = v128.load(x + column, 16)
      for (let i: usize = 0, at = c + offset + column; i < bytes; i += 8, at += bytes) {
        inline.always(addScaled(2, at, v128.load64_splat(f + i), left, right, left, left))
      }
    }
  }
}

/**
 * Advances the vector at `f` over the symbols. Returns the power of two that was divided out of it. Unless `keep` is
 * set, every step overwrites the trail's first entry, which leaves the cache to the matrices.
 */
export function forward(pairs: usize, g: usize, symbols: usize, count: usize, f: usize, trail: usize, keep: bool): f64 {
  const stride = keep ? pairs * 16 + 16 : 0
  if (pairs === 1) return inline.always(forwardNarrow(1, g, symbols, count, f, trail, stride))
  if (pairs === 2) return inline.always(forwardNarrow(2, g, symbols, count, f, trail, stride))
  if (pairs === 3) return inline.always(forwardNarrow(3, g, symbols, count, f, trail, stride))
  if (pairs === 4) return inline.always(forwardNarrow(4, g, symbols, count, f, trail, stride))
  return forwardWide(pairs * 16, g, symbols, count, f, trail, stride)
}

/**
 * The backward pass: moves the vector at `r` back over the symbols, and adds f^T r to each symbol's matrix C. `r`
 * needs space for two vectors.
 */
export function backward(
  pairs: usize,
  gt: usize,
  symbols: usize,
  count: usize,
  r: usize,
  trail: usize,
  c: usize,
): void {
  if (pairs === 1) inline.always(backwardNarrow(1, gt, symbols, count, r, trail, c))
  else if (pairs === 2) inline.always(backwardNarrow(2, gt, symbols, count, r, trail, c))
  else if (pairs === 3) inline.always(backwardNarrow(3, gt, symbols, count, r, trail, c))
  else if (pairs === 4) inline.always(backwardNarrow(4, gt, symbols, count, r, trail, c))
  else backwardWide(pairs * 16, gt, symbols, count, r, trail, c)
}
