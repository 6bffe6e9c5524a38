// Gauss-Jordan inversion without subtraction. invertPlain in ../invert.ts does the same without SIMD.

/** `a` has n rows of `width` doubles, a multiple of four: the rates, then the exit rate, then zeros. */
export function invert(a: usize, n: usize, width: usize): void {
  const bytes = width * 8
  for (let k: usize = 0; k < n; k++) {
    const pivotRow = a + k * bytes
    let pivot: f64 = 0
    for (let j = k + 1; j <= n; j++) pivot += load<f64>(pivotRow + j * 8)
    store<f64>(pivotRow + k * 8, 1)
    const mean = f64x2.splat(1 / pivot)
    for (let at = pivotRow; at < pivotRow + bytes; at += 16) v128.store(at, f64x2.mul(v128.load(at), mean))
    for (let row = a; row < a + n * bytes; row += bytes) {
      const rate = load<f64>(row + k * 8)
      if (row === pivotRow || rate === 0) continue
      const by = f64x2.splat(rate)
      for (let j: usize = 0; j < bytes; j += 32) {
        v128.store(row + j, f64x2.add(v128.load(row + j), f64x2.mul(by, v128.load(pivotRow + j))))
        v128.store(row + j, f64x2.add(v128.load(row + j, 16), f64x2.mul(by, v128.load(pivotRow + j, 16))), 16)
      }
      store<f64>(row + k * 8, rate * load<f64>(pivotRow + k * 8))
    }
  }
}
