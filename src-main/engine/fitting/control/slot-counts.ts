/**
 * The probability of a slot's count, given the levels at its start and at its end. With one level the count is Poisson.
 * With two, the switch came at a uniform moment, so the Poisson mean is uniform between the two rates a < b:
 *
 *     G(n) = integral from a to b of Poisson(n; x) dx = F(n; a) - F(n; b),   P(n) = G(n) / (b - a),
 *
 * where F is the Poisson distribution function. Riska et al. give each slot one state. Such a model explains the slots
 * that hold a switch by further states in between, and any criterion of fit then counts those as levels.
 */
import { gammaln } from 'simple-statistics'
import { clamp } from '@shared/clamp'
import { vectorOf, type Vector } from '../../linalg/vector'

/** Each table has the entry (v, i, j), for the v-th distinct count and the levels i then j, at (v * m + i) * m + j. */
export interface SlotCounts {
  /** Divided by exp(logScales[v]). */
  probabilities: Float64Array
  logScales: Vector
  /** The expected share of the slot that was spent at level i. */
  timeAtFirst: Float64Array
  /** The expected number of the slot's arrivals that came at level i. */
  arrivalsAtFirst: Float64Array
}

/** No count is taken as impossible, or the pass over the slots would break down. */
const minProbability = 1e-60

/** F(n; rate) / Poisson(n; rate) if n <= rate, and else (F - 1) / Poisson: the smaller tail, which loses no digits. */
function tailRatio(n: number, rate: number): number {
  let total = n <= rate ? 1 : 0
  let term = 1
  if (n <= rate) for (let k = n; k > 0 && term > 1e-16 * total; k--) total += term *= k / rate
  else for (let k = n + 1; term > 1e-16 * total; k++) total += term *= rate / k
  return n <= rate ? total : -total
}

export function slotCounts(values: readonly number[], rates: Vector): SlotCounts {
  const m = rates.length
  const [probabilities, timeAtFirst, arrivalsAtFirst] = [0, 1, 2].map(() => new Float64Array(values.length * m * m))
  const logScales = vectorOf(values.length, (v) => {
    const n = values[v]
    const logFactorial = gammaln(n + 1)
    const logs = rates.map((rate) => n * Math.log(rate) - rate - logFactorial)
    // Between two rates a count is never improbable, so it needs no scale.
    const isBetween = rates.some((rate) => n > rate) && rates.some((rate) => n <= rate)
    const logScale = isBetween ? 0 : Math.max(...logs)
    const poisson = logs.map((log) => Math.exp(log - logScale))
    const tails = poisson.map((value, i) => value * tailRatio(n, rates[i]))
    const set = (i: number, j: number, probability: number, time: number, arrivals: number): void => {
      const at = (v * m + i) * m + j
      probabilities[at] = Math.max(minProbability, probability)
      timeAtFirst[at] = time
      arrivalsAtFirst[at] = arrivals
    }
    for (let i = 0; i < m; i++) {
      set(i, i, poisson[i], 1, n)
      for (let j = 0; j < i; j++) {
        const [low, high] = rates[i] < rates[j] ? [i, j] : [j, i]
        const [a, b] = [rates[low], rates[high]]
        const G = tails[low] - tails[high] + Number(n > a) - Number(n > b)
        // Rates this close leave the differences below without digits.
        const isFlat = b - a < 1e-4 * Math.sqrt(b) || !(G > minProbability)
        const above = G + (poisson[low] * a - poisson[high] * b) / (n + 1)
        const below = G - poisson[low] + poisson[high]
        // Given n, the slot's Poisson mean x has E[x] = (n + 1) G(n + 1) / G(n) and E[n / x] = G(n - 1) / G(n).
        const time = isFlat ? 0.5 : clamp((b - ((n + 1) * above) / G) / (b - a), 0, 1)
        const arrivals = isFlat ? (n * a) / (a + b) : clamp((a * ((b * below) / G - n)) / (b - a), 0, n)
        const probability = isFlat ? (poisson[low] + poisson[high]) / 2 : G / (b - a)
        set(low, high, probability, time, arrivals)
        set(high, low, probability, 1 - time, n - arrivals)
      }
    }
    return logScale
  })
  return { probabilities, logScales, timeAtFirst, arrivalsAtFirst }
}
