/** N-Burst/G/1 as a mixture of M/G/1 queues, one for each number of sources in a long burst. */
import type { NBurstProcess } from '@shared/distributions'
import type { BurstLevels } from '@shared/scenario/heavy-tails'
import { range, sum, vectorOf } from '../../linalg/vector'
import { nBurstStates, onPeriod, onShare } from '../../models/n-burst'
import { refuseOverload, type ServiceTransform } from './map-g-1'
import { mG1Wait, waitTail, type Tail } from './tails'

/**
 * The utilisation while i sources are in a long burst (Nossenson and Attiya, section 4), and the smallest i that
 * overloads the worker: the blow-up index of Schwefel and Lipsky (2001).
 */
export function burstLevels(distribution: NBurstProcess, meanService: number): BurstLevels {
  const levelLoads = range(0, distribution.sources + 1).map(
    (i) => meanService * distribution.peakRate * (i + (distribution.sources - i) * onShare(distribution)),
  )
  const first = levelLoads.findIndex((utilization) => utilization > 1)
  return { states: nBurstStates(distribution), levelLoads, blowUpIndex: first < 0 ? null : first }
}

/** For each i, the chance that an arrival finds at least i sources, its own included, ON for longer than `age`. */
function longBursts(distribution: NBurstProcess): (age: number) => Float64Array {
  const { alpha, exits } = onPeriod(distribution)
  const others = distribution.sources - 1
  return (age) => {
    const own = Math.min(
      1,
      sum(alpha.map((weight, i) => (weight / exits[i]) * Math.exp(-exits[i] * age))) / distribution.meanOn,
    )
    const p = Math.min(1 - 1e-16, onShare(distribution) * own)
    let logTerm = others * Math.log1p(-p)
    const binomial = vectorOf(others + 1, (k) => {
      const term = Math.exp(logTerm)
      logTerm += Math.log(((others - k) * p) / ((k + 1) * (1 - p)))
      return term
    })
    const atLeast = new Float64Array(distribution.sources + 2)
    for (let i = distribution.sources; i >= 0; i--)
      atLeast[i] = atLeast[i + 1] + own * (binomial[i - 1] ?? 0) + (1 - own) * (binomial[i] ?? 0)
    return atLeast
  }
}

/**
 * P(wait > t) by Nossenson and Attiya's equation 4, with weights that sum to 1; as printed it gives "probabilities"
 * above 1. An overloaded level has no M/G/1 steady state. Its work grows at the rate utilization - 1, so a wait of t
 * needs bursts that have lasted t/(utilization - 1). A heuristic, not a bound.
 */
export function mixtureWaitTail(distribution: NBurstProcess, service: ServiceTransform): Tail {
  const { levelLoads } = burstLevels(distribution, service.mean)
  refuseOverload(levelLoads[0])
  const stable = levelLoads
    .filter((utilization) => utilization < 1)
    .map((utilization) => waitTail(mG1Wait(service, utilization)))
  const found = longBursts(distribution)
  return (t) => {
    const atLeast = found(t)
    let total = 0
    let below = 0
    stable.forEach((tail, i) => {
      if (atLeast[i] < 1e-18 * total) return
      const level = tail(t)
      total += atLeast[i] * (level - below)
      below = level
    })
    const ceiling = atLeast[stable.length - 1]
    let overloaded = 0
    for (const [i, utilization] of levelLoads.entries())
      if (utilization > 1 && overloaded < ceiling) overloaded = Math.max(overloaded, found(t / (utilization - 1))[i])
    return Math.min(1, total + Math.min(ceiling, overloaded) * (1 - below))
  }
}
