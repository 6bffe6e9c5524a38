/** Scores a given arrival model on a workload's interarrival times. */
import { isHeavy, isSilent, type Process } from '@shared/distributions'
import { limits } from '@shared/limits'
import { Refusal } from '@shared/refusal'
import type { ModelScore } from '@shared/studies/likelihood/schema'
import type { Workload } from '@shared/workload'
import { likelihoodOn } from '../../fitting/likelihood'
import { surrogateWarnings, toMap } from '../../models/convert'
import { arrivalRate, prunedMap, withRate } from '../../models/map'

interface ModelOnWorkload {
  workload: Workload
  arrival: Process
}

export function scoreModel({ workload, arrival, name }: ModelOnWorkload & { name: string }): ModelScore {
  if (isSilent(arrival)) throw new Refusal(`No request ever arrives in "${name}"; give the model a positive rate.`)
  if (isHeavy(arrival))
    throw new Refusal(`"${name}" is power-tailed, and so no MAP or PH; give a truncated power tail in its place.`)
  const map = prunedMap(toMap(arrival))
  const order = map.D0.rows
  if (order > limits.scoredOrder)
    throw new Refusal(
      `"${name}" has ${order} phases, too many to score; give a model of at most ${limits.scoredOrder}.`,
    )
  const asGiven = likelihoodOn(workload, map)
  const scaled = likelihoodOn(workload, withRate(map, workload.info.rate))
  return {
    order,
    rate: arrivalRate(map),
    logLikelihood: asGiven.logLikelihood,
    logLikelihoodAtTraceRate: scaled.logLikelihood,
    reasons: {
      ...(asGiven.logLikelihood === null && { logLikelihood: asGiven.reason }),
      ...(scaled.logLikelihood === null && { logLikelihoodAtTraceRate: scaled.reason }),
    },
    warnings: surrogateWarnings(arrival),
  }
}

/** The log-likelihood of a model that is scaled to the workload's mean rate, as every fitted model is; or null. */
export function likelihoodAtTraceRate({ workload, arrival }: ModelOnWorkload): number | null {
  const map = prunedMap(toMap(arrival))
  if (map.D0.rows > limits.scoredOrder) return null
  return likelihoodOn(workload, withRate(map, workload.info.rate)).logLikelihood
}

/** The number of interarrival times, and their log-likelihood as Poisson traffic at their own mean rate. */
export const poissonBaseline = ({ gaps, info }: Workload): { interarrivals: number; poissonLogLikelihood: number } => ({
  interarrivals: gaps.length,
  poissonLogLikelihood: gaps.length * (Math.log(info.rate) - 1),
})
