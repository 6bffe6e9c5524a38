/**
 * Numerical inversion of a Laplace transform F by the Fourier-series method (Abate and Whitt 1992, 1995). For
 * 0 < t <= T, with a = damping / (2 T), the trapezoidal rule on the Bromwich integral gives
 *
 *     f(t) = (exp(a t) / T) sum over k of w_k Re[F(a + i y_k) exp(i y_k t)],   y_k = (k + offset) pi / T.
 *
 * The weights w_k are a filter that cuts the series off smoothly. Euler summation is one such filter.
 */
import { complex, type Complex } from './complex'
import { sum, type Vector } from './vector'

export type Transform = (s: Complex) => Complex

/** The same transform, keeping its values for another inversion at the same nodes. */
export function memoizedTransform(transform: Transform): Transform {
  const lines = new Map<number, Map<number, Complex>>()
  return (s) => {
    const line = lines.get(s.re) ?? new Map<number, Complex>()
    const value = line.get(s.im) ?? transform(s)
    lines.set(s.re, line.set(s.im, value))
    return value
  }
}

/** The aliasing error is exp(-damping) times the function at a later time; rounding grows as exp(damping / 2). */
const damping = 18.4

/** Weights that fall from 1 to 0: weight k is the share of `density` that lies at k or beyond. */
function filterOf(density: ArrayLike<number>): Vector {
  const total = sum(density)
  const filter = new Float64Array(density.length + 1)
  for (let k = density.length - 1; k >= 0; k--) filter[k] = filter[k + 1] + density[k] / total
  return filter.subarray(0, density.length)
}

/** Euler summation: the binomial average of the partial sums 20 to 31 of an alternating series. */
const eulerFilter = filterOf([...new Float64Array(20), 1, 11, 55, 165, 330, 462, 462, 330, 165, 55, 11, 1])

const gaussianFilters = new Map<number, Vector>()

/** Falls like the tail of a normal distribution, over 8.3 standard deviations each side of its middle. */
export function gaussianFilter(terms: number): Vector {
  const filter =
    gaussianFilters.get(terms) ??
    filterOf(Array.from({ length: terms }, (_, k) => Math.exp(-0.5 * ((16.6 * (k + 0.5)) / terms - 8.3) ** 2)))
  gaussianFilters.set(terms, filter)
  return filter
}

/** cos(pi x), exactly zero at the half-integers. */
const cosPi = (x: number): number => (Number.isInteger(x - 0.5) ? 0 : Math.cos(Math.PI * x))

/** The series above for one T, as a function of t and the filter. It keeps the values of the transform. */
function fourierSeries(transform: Transform, T: number, offset: 0 | 0.5): (t: number, filter: Vector) => number {
  const values: Complex[] = []
  return (t, filter) => {
    let total = 0
    for (let k = 0; k < filter.length; k++) {
      const node = k + offset
      const { re, im } = (values[k] ??= transform(complex(damping / (2 * T), (node * Math.PI) / T)))
      const x = node * (t / T)
      // The trapezoidal rule gives half weight to a node on the real axis.
      total += (node === 0 ? 0.5 : filter[k]) * (re * cosPi(x) - im * Math.sin(Math.PI * x))
    }
    return (Math.exp((damping * t) / (2 * T)) / T) * total
  }
}

/**
 * f(t) for a smooth f and t > 0, by Euler summation with T = t. The nodes are offset by a half (Hosono 1981), so that
 * none is on the real axis, where the transforms of queues have their removable singularities.
 */
export const invertLaplace = (transform: Transform, t: number): number =>
  fourierSeries(transform, t, 0.5)(t, eulerFilter)

/**
 * f(t) from any number of terms, for an f with steep edges or a costly transform. T is t rounded up to a power of
 * two, so that one set of transform values serves an octave of times.
 */
export function laplaceInverter(transform: Transform): (t: number, terms: number) => number {
  const octaves = new Map<number, ReturnType<typeof fourierSeries>>()
  return (t, terms) => {
    const T = 2 ** Math.ceil(Math.log2(t))
    const series = octaves.get(T) ?? fourierSeries(transform, T, 0)
    octaves.set(T, series)
    return series(t, gaussianFilter(terms))
  }
}

/**
 * The coefficient of z^n, for n >= 1, of a generating function that is given as a function of 1 - z. It is the same
 * trapezoidal rule on a circle, where the series has n terms; Euler summation shortens a long one.
 */
export function invertLattice(ofOneMinusZ: Transform, n: number): number {
  const radius = Math.exp(-damping / (2 * n))
  const filter = n > 2 * eulerFilter.length ? eulerFilter : new Float64Array(n).fill(1)
  const terms = filter.map((weight, k) => {
    const angle = ((k + 0.5) * Math.PI) / n
    const oneMinusZ = complex(
      -Math.expm1(-damping / (2 * n)) + 2 * radius * Math.sin(angle / 2) ** 2,
      -radius * Math.sin(angle),
    )
    return (k % 2 ? -weight : weight) * ofOneMinusZ(oneMinusZ).im
  })
  return (Math.exp(damping / 2) / n) * sum(terms)
}
