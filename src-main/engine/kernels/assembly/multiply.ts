// The dense matrix product. multiplyPlain in ../multiply.ts does the same without SIMD.

const ROW_BLOCK: usize = 64

/** Copies B into panels four columns wide, so that the inner loop reads it in order. */
function pack(b: usize, panels: usize, inner: usize, cols: usize): void {
  for (let j: usize = 0; j < cols; j += 4) {
    for (let k: usize = 0; k < inner; k++) {
      const from = b + (k * cols + j) * 8
      v128.store(panels, v128.load(from))
      v128.store(panels, v128.load(from, 16), 16)
      panels += 32
    }
  }
}

/** Four rows of A times one panel of B, held in eight registers. */
function tile(a: usize, panel: usize, c: usize, aStride: usize, cStride: usize): void {
  const zero = f64x2.splat(0)
  let c00 = zero,
    c01 = zero,
    c10 = zero,
    c11 = zero,
    c20 = zero,
    c21 = zero,
    c30 = zero,
    c31 = zero
  const end = a + aStride
  let a1 = end,
    a2 = a1 + aStride,
    a3 = a2 + aStride
  do {
    const b0 = v128.load(panel)
    const b1 = v128.load(panel, 16)
    let x = v128.load64_splat(a)
    c00 = f64x2.add(c00, f64x2.mul(x, b0))
    c01 = f64x2.add(c01, f64x2.mul(x, b1))
    x = v128.load64_splat(a1)
    c10 = f64x2.add(c10, f64x2.mul(x, b0))
    c11 = f64x2.add(c11, f64x2.mul(x, b1))
    x = v128.load64_splat(a2)
    c20 = f64x2.add(c20, f64x2.mul(x, b0))
    c21 = f64x2.add(c21, f64x2.mul(x, b1))
    x = v128.load64_splat(a3)
    c30 = f64x2.add(c30, f64x2.mul(x, b0))
    c31 = f64x2.add(c31, f64x2.mul(x, b1))
    panel += 32
    a += 8
    a1 += 8
    a2 += 8
    a3 += 8
  } while (a < end)
  storeRow(c, c00, c01)
  storeRow(c + cStride, c10, c11)
  storeRow(c + 2 * cStride, c20, c21)
  storeRow(c + 3 * cStride, c30, c31)
}

function storeRow(at: usize, left: v128, right: v128): void {
  v128.store(at, left)
  v128.store(at, right, 16)
}

/**
 * C = A B, all row-major. A and C need space for three more rows. A tile at the right edge spills into the start of
 * the next row, so panels run right to left and the true values are written last.
 */
export function multiply(a: usize, b: usize, c: usize, panels: usize, rows: usize, inner: usize, cols: usize): void {
  pack(b, panels, inner, cols)
  for (let top: usize = 0; top < rows; top += ROW_BLOCK) {
    const bottom = min(rows, top + ROW_BLOCK)
    for (let p = (cols + 3) >> 2; p-- > 0;) {
      for (let i = top; i < bottom; i += 4) {
        tile(a + i * inner * 8, panels + p * inner * 32, c + (i * cols + p * 4) * 8, inner * 8, cols * 8)
      }
    }
  }
}
