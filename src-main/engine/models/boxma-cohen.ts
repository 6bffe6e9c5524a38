/**
 * The service times B of Boxma and Cohen (1998): a finite mean, and a tail like t^(-nu) with 1 < nu < 2. Nossenson and
 * Attiya give the tail in their equation 1 and the transform in equation 6.
 */
import { gammaln } from 'simple-statistics'
import type { BoxmaCohenDistribution } from '@shared/distributions'
import { affine, complex, expm1, logarithm, minus, plus, product, quotient, type Complex } from '../linalg/complex'

/** P(B > t), written as a mixture of exponentials and summed by the trapezoidal rule in the logarithm of the rate. */
export function boxmaCohenTail({ nu, s, delta }: BoxmaCohenDistribution, t: number): number {
  const x = s * t
  if (x < 1e-300) return delta
  let total = 0
  for (let k = Math.floor(2 * (Math.min(0, -Math.log(x)) - 30)); k <= Math.ceil(2 * Math.log(50 / x)); k++) {
    const u = Math.exp(k / 2)
    total += Math.exp((nu * k) / 2 - 2 * Math.log1p(u) - x * u)
  }
  return delta * Math.min(1, total / (2 * Math.exp(gammaln(nu) + gammaln(2 - nu))))
}

/**
 * At z = rho/s: h = (1 - E exp(-rho B))/(mean rho), the transform of the remaining service time, and
 * g = 1 - h. Each is computed on its own where it is small, and by a series near the removable point z = 1.
 */
export function residualTransform(nu: number, z: Complex): { h: Complex; g: Complex } {
  const rest = affine(1, -1, z)
  if (Math.hypot(rest.re, rest.im) < 0.25) {
    let h = complex(0)
    let term = complex((nu - 1) / 2)
    for (let k = 0; k < 30; k++) [h, term] = [plus(h, term), product(term, affine(0, (k + 3 - nu) / (k + 3), rest))]
    return { h, g: affine(1, -1, h) }
  }
  const m = 2 - nu
  // (z^(nu - 1) - z)/(m (1 - z)), in a form that keeps its digits as m nears zero.
  const power = quotient(product(z, affine(0, 1 / m, expm1(affine(0, -m, logarithm(z))))), rest)
  return { h: quotient(affine(1, -1, power), rest), g: quotient(minus(power, z), rest) }
}
