/**
 * A tail from its Laplace transform, by the Fourier series of Abate and Whitt (1995). Where they use Euler summation
 * at one time, the series is here cut off by a smooth filter, so that one set of transform values serves an octave of
 * times, and terms are added until the sum settles. That copes with the sharp edge that a full queue gives.
 */
import { complex, type Complex } from '../linalg/complex'
import { sum, vectorOf, type Vector } from '../linalg/vector'
import type { TimeDistribution } from './queue-times'

/** The aliasing error is exp(-damping) times the tail at a later time; rounding grows as exp(damping / 2). */
const damping = 18.4
const firstTerms = 80
/** Smaller tails are lost in rounding. */
const noise = 2e-12

/** Falls from 1 to 0 like a normal tail. */
function filterOf(terms: number): Vector {
  const bell = vectorOf(terms, (k) => Math.exp(-0.5 * ((16.6 * (k + 0.5)) / terms - 8.3) ** 2))
  const filter = new Float64Array(terms + 1)
  for (let k = terms - 1, total = sum(bell); k >= 0; k--) filter[k] = filter[k + 1] + bell[k] / total
  return filter
}

export interface InvertedDistribution {
  /** E[exp(-s X)]. */
  transform(s: Complex): Complex
  /** P(X > 0). */
  positive: number
  /** A time of the order of X, where the search for a quantile starts. */
  typical: number
  mostTerms: number
}

/** `doubt` is the largest error, of the tails found so far, that running out of terms left. */
export function invertedDistribution({
  transform,
  positive,
  typical,
  mostTerms,
}: InvertedDistribution): TimeDistribution & { doubt(): number } {
  const octaves = new Map<number, Complex[]>()
  const filters = new Map<number, Vector>()
  let doubt = 0

  function series(t: number, terms: number): number {
    const period = 2 ** Math.ceil(Math.log2(t))
    const [values, filter] = [octaves.get(period) ?? [], filters.get(terms) ?? filterOf(terms)]
    octaves.set(period, values)
    filters.set(terms, filter)
    for (let k = values.length; k < terms; k++) {
      const [x, y] = [damping / 2, Math.PI * k]
      const { re, im } = transform(complex(x / period, y / period))
      values.push(complex(((1 - re) * x - im * y) / (x * x + y * y), (-im * x - (1 - re) * y) / (x * x + y * y)))
    }
    let total = values[0].re / 2
    for (let k = 1; k < terms; k++) {
      const angle = (Math.PI * k * t) / period
      total += filter[k] * (values[k].re * Math.cos(angle) - values[k].im * Math.sin(angle))
    }
    return total * Math.exp((damping * t) / (2 * period))
  }

  function estimate(t: number, settled: (value: number, change: number) => boolean): [value: number, error: number] {
    for (let terms = firstTerms, before = series(t, terms); ;) {
      const value = series(t, (terms = Math.ceil(1.4 * terms)))
      const change = Math.abs(value - before)
      if (change < noise + 1e-9 * value || settled(value, change)) return [value, 0]
      if (terms >= mostTerms) return [value, change]
      before = value
    }
  }

  function tail(t: number): number {
    if (t <= 1e-100 * typical) return positive
    const [value, error] = estimate(t, () => false)
    doubt = Math.max(doubt, error)
    return value < noise ? 0 : Math.min(positive, value)
  }

  function quantile(level: number): number {
    const mass = 1 - level
    if (positive <= mass) return 0
    const beyond = (t: number): boolean =>
      estimate(t, (value, change) => change < 1e-3 * Math.abs(value - mass))[0] > mass
    let high = 2 ** Math.ceil(Math.log2(typical))
    while (beyond(high)) high *= 2
    while (high > 1e-30 * typical && !beyond(high / 2)) high /= 2
    let low = high / 2
    while (high - low > 1e-11 * high) {
      if (beyond((low + high) / 2)) low = (low + high) / 2
      else high = (low + high) / 2
    }
    tail(high)
    return high
  }

  return { tail, quantile, doubt: () => doubt }
}
