/** The steady state of one worker with Boxma-Cohen or Pareto service, whose tail index lies between 1 and 2. */
import { isRenewal, tailIndexOf, type HeavyDistribution, type Process } from '@shared/distributions'
import { progressWithin, type OnProgress } from '@shared/progress'
import { Refusal } from '@shared/refusal'
import { quantilesFrom, type Quantiles, type Result, type Scenario } from '@shared/scenario'
import { exactHeavyPhases } from '@shared/scenario/heavy-tails'
import { formatNumber, formatSeconds } from '@shared/units'
import { processRate, refuseSilence, surrogateWarnings, toMap, toPh } from '../../models/convert'
import { nBurstStates } from '../../models/n-burst'
import { resultOf } from '../solver'
import { infiniteMeans } from './infinite-means'
import { mapG1Wait, refuseOverload } from './map-g-1'
import { burstLevels, mixtureWaitTail } from './mixture'
import { largestKappa, seriesStart, waitSeries } from './series'
import {
  serviceTransform,
  poissonQueueTail,
  quantileFinder,
  quantileRange,
  responseTail,
  waitTail,
  type Tail,
} from './tails'

type PartialResult = Partial<Result> & Pick<Result, 'solver' | 'approximate'>
type HeavyTailMethod = (scenario: Scenario, distribution: HeavyDistribution, report: OnProgress) => PartialResult

export const isSolvable = (distribution: HeavyDistribution): boolean =>
  tailIndexOf(distribution) > 1 && tailIndexOf(distribution) < 2

/** The number of phases of the process as a MAP, without building it. */
export function phasesOf(arrival: Process): number {
  if (isRenewal(arrival)) return toPh(arrival).alpha.length
  return arrival.kind === 'map' ? arrival.D0.length : nBurstStates(arrival)
}

const quantilesOf = (tail: Tail, distribution: HeavyDistribution): Quantiles =>
  quantilesFrom(quantileFinder(tail, serviceTransform(distribution).mean))

const exact: HeavyTailMethod = ({ arrival, at }, distribution, report) => {
  const phases = phasesOf(arrival)
  if (phases > exactHeavyPhases) {
    const remedy = arrival.kind === 'n-burst' ? 'set "heavyTail" to "mixture"' : 'use the method "simulation"'
    throw new Refusal(
      `The arrivals have ${formatNumber(phases)} states, and heavy-tailed service is solved exactly up to ${exactHeavyPhases}; use a smaller model, or ${remedy}.`,
    )
  }
  const service = serviceTransform(distribution)
  const wait = mapG1Wait(toMap(arrival), service, progressWithin(report, 0, 0.4))
  const expected = at.waits.length + at.responseTimes.length + 60
  let done = 0
  const [waits, responses] = [waitTail(wait), responseTail(wait, distribution)].map((tail): Tail => (t) => {
    report({ stage: 'Inverting the transform', fraction: 0.4 + 0.6 * Math.min(1, done++ / expected) })
    return tail(t)
  })
  const warnings = surrogateWarnings(arrival)
  return {
    solver: `${phases === 1 ? 'M' : arrival.kind === 'n-burst' ? 'N-Burst' : 'MAP'}/G/1, exact`,
    approximate: warnings.length > 0,
    queueTail: phases === 1 ? at.queueLengths.map(poissonQueueTail(service, processRate(arrival))) : null,
    waitTail: at.waits.map(waits),
    responseTail: at.responseTimes.map(responses),
    waitQuantiles: quantilesOf(waits, distribution),
    responseQuantiles: quantilesOf(responses, distribution),
    warnings,
  }
}

const mixture: HeavyTailMethod = ({ arrival, at }, distribution) => {
  if (arrival.kind !== 'n-burst')
    throw new Refusal('The mixture needs "n-burst" arrivals; set "heavyTail" to "auto" for any other kind.')
  const tail = mixtureWaitTail(arrival, serviceTransform(distribution))
  return {
    solver: 'N-Burst/G/1, approximated by a mixture of M/G/1 queues',
    approximate: true,
    waitTail: at.waits.map(tail),
    waitQuantiles: quantilesOf(tail, distribution),
    warnings: [
      `The mixture is an approximation, not a bound: on models small enough to solve exactly (${exactHeavyPhases} states) its tail was 0.4 to 2.4 times the true one, and worst for bursts of a few requests.`,
    ],
  }
}

const series: HeavyTailMethod = ({ arrival, at }, distribution) => {
  if (phasesOf(arrival) > 1 || distribution.kind !== 'boxma-cohen')
    throw new Refusal(
      'The series needs Poisson arrivals and Boxma-Cohen service; set "heavyTail" to "auto" for any other kind.',
    )
  const utilization = processRate(arrival) * serviceTransform(distribution).mean
  const tail = at.waits.map((t) => {
    const { value, kappa } = waitSeries(distribution, utilization, t)
    if (kappa <= largestKappa) return value
    const start = seriesStart(distribution, utilization)
    throw new Refusal(
      `The asymptotic series is not accurate at a wait of ${formatSeconds(t)}${start < 1e30 ? `, only from ${formatSeconds(start)} on` : ''}; set "heavyTail" to "exact", which holds for every wait.`,
    )
  })
  return { solver: 'M/G/1, asymptotic series', approximate: true, waitTail: tail }
}

export function solveHeavy(scenario: Scenario, distribution: HeavyDistribution, report: OnProgress): Result {
  const { arrival, at, heavyTail } = scenario
  refuseSilence(arrival)
  const { mean } = serviceTransform(distribution)
  const utilization = processRate(arrival) * mean
  refuseOverload(utilization)
  const phases = phasesOf(arrival)
  const auto = arrival.kind === 'n-burst' && phases > exactHeavyPhases ? mixture : exact
  const found = { auto, exact, mixture, series }[heavyTail](scenario, distribution, report)
  const means = infiniteMeans(scenario)
  const asymptote = (t: number): number | null => {
    if (distribution.kind !== 'boxma-cohen') return null
    const { value, kappa } = waitSeries(distribution, utilization, t)
    return kappa <= largestKappa ? value : null
  }
  const warnings = [...(found.warnings ?? [])]
  if ((found.waitQuantiles?.p999 ?? 0) > 0.99 * quantileRange * mean)
    warnings.push('The tail falls so slowly that its upper percentiles are cut off at 1e100 mean service times.')
  return resultOf({
    ...found,
    ...means,
    utilization,
    lossProbability: 0,
    heavyTail: {
      waitTailExponent: tailIndexOf(distribution) - 1,
      ...(phases === 1 && { asymptote: at.waits.map(asymptote) }),
      ...(arrival.kind === 'n-burst' && { bursts: burstLevels(arrival, mean) }),
    },
    warnings,
    reasons: {
      ...means.reasons,
      ...Object.fromEntries(
        ['caudal', 'caudalConstant'].map((field) => [field, "The queue's tail falls like a power, not geometrically."]),
      ),
    },
  })
}
