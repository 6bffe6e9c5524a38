/**
 * The steady state of the G/G/m/N diffusion in closed form. With u = alpha f/2 and z = 2 beta/alpha, u' = z u - J on
 * each half unit, where the flux J is non-zero only between a barrier and its jump. All is kept as logarithms,
 * because exp(z N) overflows.
 */
import { clamp } from '@shared/clamp'
import { largest } from '../../linalg/vector'
import { capacityOrInfinity, type MomentStation } from '../station'
import { TooLarge } from './budget'
import { coefficients, type QueueLengthPmf } from './chain'
import { refuseOverloadedStation } from './transient-solver'

const mostRoom = 2_000_000

const logSum = (a: number, b: number): number =>
  a === -Infinity ? b : Math.max(a, b) + Math.log1p(Math.exp(-Math.abs(a - b)))

/** The logarithms of phi_k(y) = sum y^j/(j + k)! for k = 0 to 3. */
function logPhis(y: number): number[] {
  if (Math.abs(y) < 1) {
    let [third, term] = [0, 1 / 6]
    for (let j = 0; j < 20; j++) [third, term] = [third + term, (term * y) / (j + 4)]
    const second = 0.5 + y * third
    return [y, Math.log1p(y * second), Math.log(second), Math.log(third)]
  }
  const shift = Math.max(0, y)
  const phis = [Math.exp(y - shift)]
  for (const first of [1, 1, 0.5]) phis.push((phis[phis.length - 1] - first * Math.exp(-shift)) / y)
  return [y, ...phis.slice(1).map((phi) => Math.log(phi) + shift)]
}

/** The room beyond which a stable queue has no mass that a double could hold. */
function roomNeeded(station: MomentStation, rate: number, spread: number): number {
  const { alpha, beta } = coefficients(station, rate, spread, station.servers + 0.25)
  const needed = beta < 0 ? station.servers + 2 + Math.ceil((-350 * alpha) / beta) : Infinity
  const room = Math.min(capacityOrInfinity(station), needed)
  if (room <= mostRoom) return room
  if (needed < 17 * mostRoom) return mostRoom
  throw new TooLarge('This queue spreads over more than two million lengths; lower the load or the capacity.')
}

export function steadyDiffusion(station: MomentStation, rate: number, spread: number): QueueLengthPmf {
  refuseOverloadedStation(rate, station)
  const room = roomNeeded(station, rate, spread)
  const logMasses = new Float64Array(2 * room)
  const centres = new Float64Array(2 * room)
  const half = Math.log(0.5)

  /** Marches from a barrier over `count` half units; the flux acts on the first two. Gives log u at the end. */
  function march(first: number, direction: 1 | -1, count: number, logFlux: number): number {
    let logU = -Infinity
    let phis = [NaN]
    for (let k = 0, piece = first; k < count; k++, piece += direction) {
      const middle = (piece + 0.5) / 2
      const { alpha, beta } = coefficients(station, rate, spread, middle)
      if (phis[0] !== (direction * beta) / alpha) phis = logPhis((direction * beta) / alpha)
      const fed = k < 2 ? logFlux + half : -Infinity
      const [end, integral, moment] = [0, 1, 2].map((j) => logSum(logU + phis[j], fed + phis[j + 1]))
      logMasses[piece] = integral - Math.log(alpha)
      centres[piece] = middle + direction * (0.25 - 0.5 * Math.exp(moment - integral))
      logU = end
    }
    return logU
  }

  const fromBelow = march(0, 1, 2 * room - 2, Math.log(rate))
  const logFull = fromBelow - march(2 * room - 1, -1, 2, Math.log(station.servers * station.departureRate))
  for (const piece of [2 * room - 2, 2 * room - 1]) logMasses[piece] += logFull

  const scale = Math.max(0, logFull, largest(logMasses))
  const pmf = new Float64Array(room + 1)
  pmf[0] = Math.exp(-scale)
  pmf[room] = Math.exp(logFull - scale)
  let [total, moment] = [pmf[0] + pmf[room], room * pmf[room]]
  logMasses.forEach((logMass, piece) => {
    const mass = Math.exp(logMass - scale)
    pmf[clamp(Math.ceil(piece / 2), 1, room - 1)] += mass
    total += mass
    moment += mass * centres[piece]
  })
  return {
    pmf: pmf.map((mass) => mass / total),
    mean: moment / total,
    loss: room < capacityOrInfinity(station) ? 0 : pmf[room] / total,
  }
}
