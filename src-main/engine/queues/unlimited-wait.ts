/**
 * The wait in MAP/PH/c with no queue limit is phase-type (Asmussen and Møller 2001). Each arrival that leaves all
 * workers busy adds one interdeparture time to the wait of the next. So the density is opening exp(K x) closing, with
 * K = I x moves + Psi (D1 x start), as for one worker (map-ph-1.ts). Reversed in time, K is a proper subgenerator.
 */
import { occupancy, stationary } from '../linalg/markov'
import {
  addInto,
  entry,
  identity,
  kron,
  leftMultiply,
  matrixOf,
  multiply,
  rightMultiply,
  rowSums,
  type Matrix,
} from '../linalg/matrix'
import { kronVector, pick, range, times, vectorOf, type Vector } from '../linalg/vector'
import { phaseShares } from '../models/map'
import { phOf, phSpedUp, type Ph } from '../models/ph'
import type { MapPhC } from './map-ph-c'
import { noWait } from './queue-times'
import { saturatedShares } from './worker-pool'

/** States with a smaller probability are left out, so that no ratio of two weights overflows. */
const minWeight = 1e-140

/** The time reversal of K, given weights with weights (-K) = inflow. States of negligible weight are dropped. */
function reversed(K: Matrix, weights: Vector, inflow: Vector): { kept: number[]; rates: Matrix; exits: Vector } {
  const kept = range(0, weights.length).filter((i) => weights[i] > minWeight)
  const size = kept.length
  return {
    kept,
    rates: matrixOf(size, size, (i, j) => (entry(K, kept[j], kept[i]) * weights[kept[j]]) / weights[kept[i]]),
    exits: vectorOf(size, (i) => inflow[kept[i]] / weights[kept[i]]),
  }
}

/** The wait in seconds. Its `alpha` sums to P(wait > 0). */
export function unlimitedWait({ arrivals, service, servers, unit, pool, blocks, ...queue }: MapPhC): Ph {
  const { D0, D1 } = arrivals
  const rate = queue.admitted
  const sojourn = occupancy(addInto(multiply(queue.returns, blocks.start), blocks.within), rowSums(blocks.finish))
  const Psi = multiply(sojourn, blocks.finish)
  const filling = kron(D1, pool.start)
  const K = addInto(multiply(Psi, filling), kron(identity(D0.rows), pool.moves))

  // The weights are opening (-K)^(-1), found without subtraction through an auxiliary queue whose workers are all
  // frozen while one is free. For that queue both the weights and the inflow are known in closed form.
  const frozenWeights = kronVector(
    leftMultiply(phaseShares(arrivals), D1),
    times(saturatedShares(service, servers), 1 / servers),
  )
  const frozenIdle = stationary(addInto(multiply(filling, Psi), kron(D0, identity(pool.start.rows))))
  const frozen = reversed(K, frozenWeights, leftMultiply(times(frozenIdle, 1 - rate / servers), filling))
  const opening = leftMultiply(queue.lastLow, filling)
  const ratios = rightMultiply(
    occupancy(frozen.rates, frozen.exits),
    frozen.kept.map((i) => opening[i] / frozenWeights[i]),
  )
  const weights = new Float64Array(opening.length)
  frozen.kept.forEach((state, i) => (weights[state] = ratios[i] * frozenWeights[state]))

  const { kept, rates, exits } = reversed(K, weights, opening)
  if (kept.length === 0) return noWait
  const closing = rightMultiply(Psi, rowSums(filling))
  const alpha = pick(weights, kept).map((weight, i) => (weight * closing[kept[i]]) / rate)
  return phSpedUp(phOf(alpha, rates, exits), 1 / unit)
}
