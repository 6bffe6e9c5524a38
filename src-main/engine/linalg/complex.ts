/** Complex arithmetic, for Laplace transforms. */
export interface Complex {
  readonly re: number
  readonly im: number
}

export const complex = (re: number, im = 0): Complex => ({ re, im })
export const plus = (a: Complex, b: Complex): Complex => complex(a.re + b.re, a.im + b.im)
export const minus = (a: Complex, b: Complex): Complex => complex(a.re - b.re, a.im - b.im)
export const product = (a: Complex, b: Complex): Complex =>
  complex(a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re)

/** offset + factor * z. */
export const affine = (offset: number, factor: number, z: Complex): Complex =>
  complex(offset + factor * z.re, factor * z.im)

export function quotient(a: Complex, b: Complex): Complex {
  const size = Math.max(Math.abs(b.re), Math.abs(b.im))
  const re = b.re / size
  const im = b.im / size
  const norm = (re * re + im * im) * size
  return complex((a.re * re + a.im * im) / norm, (a.im * re - a.re * im) / norm)
}

/** The principal logarithm. */
export const logarithm = (z: Complex): Complex => complex(Math.log(Math.hypot(z.re, z.im)), Math.atan2(z.im, z.re))

/** exp(z) - 1, without cancellation near zero. */
export const expm1 = ({ re, im }: Complex): Complex =>
  complex(Math.expm1(re) * Math.cos(im) - 2 * Math.sin(im / 2) ** 2, Math.exp(re) * Math.sin(im))

export const exponential = (z: Complex): Complex => {
  const size = Math.exp(z.re)
  return complex(size * Math.cos(z.im), size * Math.sin(z.im))
}
