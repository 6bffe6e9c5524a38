// The forward and backward passes of the control-state HMM (engine/fitting/control/hmm-pass.ts), in SIMD.
//
// A row holds one value for each state, and is `bytes` long: the states are padded to an even number. A vector on the
// pairs (state, sojourn phase) is one row for each phase, `size` bytes in all.
// `chain` holds the vectors q, 1 - q and p, then the matrix P and its transpose.
// For each slot, `trail` holds the forward vector before it, the row of flows into each state, and the factor by which
// the vector was rescaled after it.

/** The forward vector is rescaled when its sum falls under this. It cannot rise. */
const LOW: f64 = 1e-30

/** target + a b. */
function plusProduct(target: v128, a: v128, b: v128): v128 {
  return f64x2.add(target, f64x2.mul(a, b))
}

/** y = x M, for rows x and y. */
function rowTimesMatrix(bytes: usize, x: usize, matrix: usize, y: usize): void {
  for (let j: usize = 0; j < bytes; j += 16) {
    let even = f64x2.splat(0)
    let odd = even
    for (let i: usize = 0, at = matrix + j; i < bytes; i += 16, at += 2 * bytes) {
      even = inline.always(plusProduct(even, v128.load64_splat(x + i), v128.load(at)))
      odd = inline.always(plusProduct(odd, v128.load64_splat(x + i, 8), v128.load(at + bytes)))
    }
    v128.store(y + j, f64x2.add(even, odd))
  }
}

/** The row y receives the sum of a b over each state's phases. */
function sumOverPhases(bytes: usize, size: usize, a: usize, b: usize, y: usize): void {
  for (let j: usize = 0; j < bytes; j += 16) {
    let total = f64x2.splat(0)
    for (let s = j; s < size; s += bytes) total = inline.always(plusProduct(total, v128.load(a + s), v128.load(b + s)))
    v128.store(y + j, total)
  }
}

/**
 * Advances the vector at the start of `trail` over the slots, and leaves the last one just past their entries. Returns
 * the power of two that was divided out of it. `scratch` is one row.
 */
export function controlForward(
  bytes: usize,
  size: usize,
  chain: usize,
  emissions: usize,
  symbols: usize,
  count: usize,
  trail: usize,
  scratch: usize,
): f64 {
  const stay = chain + size
  const enter = stay + size
  let exponent: i64 = 0
  for (const end = symbols + 4 * count; symbols < end; symbols += 4) {
    const inflow = trail + size
    const after = inflow + bytes + 16
    const emission = emissions + load<u32>(symbols) * bytes
    inline.always(sumOverPhases(bytes, size, trail, chain, scratch))
    inline.always(rowTimesMatrix(bytes, scratch, enter + size, inflow))
    let both = f64x2.splat(0)
    for (let j: usize = 0; j < bytes; j += 16) {
      const entering = v128.load(inflow + j)
      const emitted = v128.load(emission + j)
      for (let s = j; s < size; s += bytes) {
        const staying = f64x2.mul(v128.load(trail + s), v128.load(stay + s))
        const value = f64x2.mul(emitted, inline.always(plusProduct(staying, entering, v128.load(enter + s))))
        v128.store(after + s, value)
        both = f64x2.add(both, value)
      }
    }
    const total = f64x2.extract_lane(both, 0) + f64x2.extract_lane(both, 1)
    let factor: f64 = 1
    if (total < LOW) {
      const power = (reinterpret<i64>(total) >> 52) - 1023
      exponent += power
      factor = reinterpret<f64>((1023 - power) << 52)
      for (let s = after; s < after + size; s += 16) v128.store(s, f64x2.mul(v128.load(s), f64x2.splat(factor)))
    }
    store<f64>(inflow + bytes, factor)
    trail = after
  }
  return exponent as f64
}

function addAt(at: usize, term: v128): void {
  v128.store(at, f64x2.add(v128.load(at), term))
}

/**
 * Moves the vector `back` over the slots that `controlForward` last saw, and adds to `totals`: the vectors of stays,
 * entries and leaves, then the matrix of moves, the last two still to be multiplied by q and by P. Each slot's flows
 * in `trail` are replaced by the probability of each state in it, which is also added to the count's row of `shares`.
 * `scratch` is three rows.
 */
export function controlBackward(
  bytes: usize,
  size: usize,
  chain: usize,
  emissions: usize,
  symbols: usize,
  count: usize,
  trail: usize,
  scratch: usize,
  back: usize,
  totals: usize,
  shares: usize,
): void {
  const stay = chain + size
  const enter = stay + size
  const transposed = enter + size + bytes * (bytes >> 3)
  const onEntry = scratch
  const onLeaving = scratch + bytes
  const outflow = onLeaving + bytes
  for (let t = count; t-- > 0;) {
    const before = trail + t * (size + bytes + 16)
    const inflow = before + size
    const row = load<u32>(symbols + 4 * t) * bytes
    const factor = v128.load64_splat(inflow + bytes)
    for (let j: usize = 0; j < bytes; j += 16) {
      const emitted = f64x2.mul(v128.load(emissions + row + j), factor)
      const flow = v128.load(inflow + j)
      let entering = f64x2.splat(0)
      let leaving = entering
      let share = entering
      for (let s = j; s < size; s += bytes) {
        const ahead = f64x2.mul(emitted, v128.load(back + s))
        const byStaying = f64x2.mul(ahead, v128.load(stay + s))
        const byEntry = f64x2.mul(ahead, v128.load(enter + s))
        const forward = v128.load(before + s)
        const stays = f64x2.mul(forward, byStaying)
        const entries = f64x2.mul(flow, byEntry)
        v128.store(back + s, byStaying)
        inline.always(addAt(totals + s, stays))
        inline.always(addAt(totals + size + s, entries))
        entering = f64x2.add(entering, byEntry)
        leaving = inline.always(plusProduct(leaving, forward, v128.load(chain + s)))
        share = f64x2.add(share, f64x2.add(stays, entries))
      }
      v128.store(onEntry + j, entering)
      v128.store(outflow + j, leaving)
      v128.store(inflow + j, share)
      inline.always(addAt(shares + row + j, share))
    }
    inline.always(rowTimesMatrix(bytes, onEntry, transposed, onLeaving))
    for (let j: usize = 0; j < bytes; j += 16) {
      const onward = v128.load(onLeaving + j)
      for (let s = j; s < size; s += bytes) {
        inline.always(addAt(totals + 2 * size + s, f64x2.mul(v128.load(before + s), onward)))
        inline.always(addAt(back + s, f64x2.mul(v128.load(chain + s), onward)))
      }
      const entering = v128.load(onEntry + j)
      for (let i: usize = 0, at = totals + 3 * size + j; i < bytes; i += 16, at += 2 * bytes) {
        inline.always(addAt(at, f64x2.mul(v128.load64_splat(outflow + i), entering)))
        inline.always(addAt(at + bytes, f64x2.mul(v128.load64_splat(outflow + i, 8), entering)))
      }
    }
  }
}
