import { isTransient, occupancy } from '../linalg/markov'
import { add, diagonalOf, leftMultiply, rowSums } from '../linalg/matrix'
import { largest, sum, times } from '../linalg/vector'
import type { MarkovArrivals } from '../models/map'
import type { Ph } from '../models/ph'

/**
 * The caudal characteristic eta of a stable MAP/PH/1 queue: P(Q > x) falls like eta^x. Riska et al. (section 2.3)
 * solve chi(eta) = 0, where chi is the eigenvalue of largest real part (they print the spectral radius). Its Kronecker
 * structure splits that into eta = 1 / E[exp(d X)] for the service time X. Here d, the decay rate of the latency's
 * tail, is the largest for which every eigenvalue of D0 + E[exp(d X)] D1 - d I has a negative real part. Gaussian
 * elimination tests that, so d is found by bisection without computing an eigenvalue.
 */
export function caudalCharacteristic({ D0, D1 }: MarkovArrivals, service: Ph): number {
  const rates = rowSums(D1)
  /** E[exp(decay X)] - 1, or null where it is infinite. */
  const excessAt = (decay: number): number | null => {
    const exits = service.exits.map((rate) => rate - decay)
    return isTransient(service.S, exits) ? decay * sum(leftMultiply(service.alpha, occupancy(service.S, exits))) : null
  }
  let low = 0
  let high = largest(times(diagonalOf(service.S), -1))
  let excessAtLow = 0
  for (let round = 0; round < 200 && high - low > 1e-15 * high; round++) {
    const decay = (low + high) / 2
    const excess = excessAt(decay)
    if (
      excess !== null &&
      isTransient(
        add(D0, D1, 1 + excess),
        rates.map((rate) => decay - excess * rate),
      )
    ) {
      ;[low, excessAtLow] = [decay, excess]
    } else high = decay
  }
  return 1 / (1 + excessAtLow)
}
