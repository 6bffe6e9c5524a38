/**
 * The steady state of the G/G/m/N diffusion in closed form. For the density f, variance alpha and drift beta, let u =
 * alpha f/2 and z = 2 beta/alpha. Then u' = z u - J on each interval of half a request, where the flux J is non-zero
 * only within one request of a barrier. Values are kept as logarithms, because exp(z N) overflows.
 */
import { clamp } from '@shared/clamp'
import { largest } from '../../linalg/vector'
import { capacityOrInfinity, type MomentStation } from '../station'
import { TooLarge } from './budget'
import { coefficients, type QueueLengthPmf } from './chain'
import { refuseOverloadedStation } from './transient-solver'

/** The longest queue that is solved, in requests. */
const maxQueueLength = 2_000_000

const logSum = (a: number, b: number): number =>
  a === -Infinity ? b : Math.max(a, b) + Math.log1p(Math.exp(-Math.abs(a - b)))

/** The logarithms of phi_k(y) = sum y^j/(j + k)! for k = 0 to 3. */
function logPhis(y: number): number[] {
  if (Math.abs(y) < 1) {
    let third = 0
    let term = 1 / 6
    for (let j = 0; j < 20; j++) [third, term] = [third + term, (term * y) / (j + 4)]
    const second = 0.5 + y * third
    return [y, Math.log1p(y * second), Math.log(second), Math.log(third)]
  }
  const shift = Math.max(0, y)
  const phis = [Math.exp(y - shift)]
  for (const first of [1, 1, 0.5]) phis.push((phis[phis.length - 1] - first * Math.exp(-shift)) / y)
  return [y, ...phis.slice(1).map((phi) => Math.log(phi) + shift)]
}

/** The queue length at which to truncate: beyond it a stable queue's probability underflows a double. */
function truncationNeeded(station: MomentStation, rate: number, arrivalVariance: number): number {
  const { alpha, beta } = coefficients(station, rate, arrivalVariance, station.servers + 0.25)
  const needed = beta < 0 ? station.servers + 2 + Math.ceil((-350 * alpha) / beta) : Infinity
  const maxLength = Math.min(capacityOrInfinity(station), needed)
  if (maxLength <= maxQueueLength) return maxLength
  if (needed < 17 * maxQueueLength) return maxQueueLength
  throw new TooLarge('This queue can grow past two million requests; lower the utilisation or the queue limit.')
}

export function steadyDiffusion(station: MomentStation, rate: number, arrivalVariance: number): QueueLengthPmf {
  refuseOverloadedStation(rate, station)
  const maxLength = truncationNeeded(station, rate, arrivalVariance)
  const logMasses = new Float64Array(2 * maxLength)
  const centres = new Float64Array(2 * maxLength)
  const half = Math.log(0.5)

  /** Integrates from a barrier over `count` half requests, the first two with the flux. Returns log u at the end. */
  function integrate(first: number, direction: 1 | -1, count: number, logFlux: number): number {
    let logU = -Infinity
    let phis = [NaN]
    for (let k = 0, piece = first; k < count; k++, piece += direction) {
      const middle = (piece + 0.5) / 2
      const { alpha, beta } = coefficients(station, rate, arrivalVariance, middle)
      if (phis[0] !== (direction * beta) / alpha) phis = logPhis((direction * beta) / alpha)
      const fed = k < 2 ? logFlux + half : -Infinity
      const [end, integral, moment] = [0, 1, 2].map((j) => logSum(logU + phis[j], fed + phis[j + 1]))
      logMasses[piece] = integral - Math.log(alpha)
      centres[piece] = middle + direction * (0.25 - 0.5 * Math.exp(moment - integral))
      logU = end
    }
    return logU
  }

  const fromBelow = integrate(0, 1, 2 * maxLength - 2, Math.log(rate))
  const logFull = fromBelow - integrate(2 * maxLength - 1, -1, 2, Math.log(station.servers * station.departureRate))
  for (const piece of [2 * maxLength - 2, 2 * maxLength - 1]) logMasses[piece] += logFull

  const scale = Math.max(0, logFull, largest(logMasses))
  const pmf = new Float64Array(maxLength + 1)
  pmf[0] = Math.exp(-scale)
  pmf[maxLength] = Math.exp(logFull - scale)
  let total = pmf[0] + pmf[maxLength]
  let moment = maxLength * pmf[maxLength]
  logMasses.forEach((logMass, piece) => {
    const mass = Math.exp(logMass - scale)
    pmf[clamp(Math.ceil(piece / 2), 1, maxLength - 1)] += mass
    total += mass
    moment += mass * centres[piece]
  })
  return {
    pmf: pmf.map((mass) => mass / total),
    mean: moment / total,
    loss: maxLength < capacityOrInfinity(station) ? 0 : pmf[maxLength] / total,
  }
}
