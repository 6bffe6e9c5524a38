/** The Laplace transform of a Pareto distribution with a shape between 1 and 2, in units of its location. */
import { gammaln } from 'simple-statistics'
import {
  affine,
  complex,
  expm1,
  exponential,
  logarithm,
  minus,
  plus,
  product,
  quotient,
  type Complex,
} from '../linalg/complex'

/** exp(z) E_shape(z) by its continued fraction (Abramowitz and Stegun, 5.1.22), evaluated from the bottom up. */
function scaledIntegral(shape: number, z: Complex): Complex {
  let rest = complex(0)
  for (let k = Math.ceil(6 + 250 / Math.hypot(z.re, z.im)); k > 0; k--)
    rest = quotient(complex(k * (shape + k - 1)), minus(affine(shape + 2 * k, 1, z), rest))
  return quotient(complex(1), minus(affine(shape, 1, z), rest))
}

/**
 * At z = s location: h = (1 - E exp(-s B))/(mean s) and g = 1 - h, and the transform `excess` of the tail of
 * B - location. Near zero g comes from the series of the exponential integral, without its constant term.
 */
export function paretoTransform(shape: number, z: Complex): { h: Complex; g: Complex; excess: Complex } {
  const mean = shape / (shape - 1)
  const backwards = affine(0, -1, z)
  const flat = quotient(expm1(backwards), backwards)
  if (Math.hypot(z.re, z.im) > 3) {
    const excess = scaledIntegral(shape, z)
    const h = affine(0, 1 / mean, plus(flat, product(exponential(backwards), excess)))
    return { h, g: affine(1, -1, h), excess }
  }
  const gamma = Math.exp(gammaln(3 - shape)) / ((1 - shape) * (2 - shape))
  let total = affine(0, gamma, exponential(affine(0, shape - 1, logarithm(z))))
  let term = complex(1)
  for (let k = 1; k < 30; k++) {
    term = affine(0, 1 / k, product(term, backwards))
    total = plus(total, affine(0, 1 / (k + 1) - 1 / (k + 1 - shape), term))
  }
  const g = affine(0, -1 / mean, total)
  return { h: affine(1, -1, g), g, excess: product(exponential(z), minus(affine(mean, 1, total), flat)) }
}
