/** Phrases that every kind of capacity answer uses. */
import { metricName, targetText, unitOf, type Target } from '../../target'
import { formatCount, formatNumber, formatPercent, formatValue } from '../../units'
import { counted, listed } from '../../wording'
import { rangeText, unitNameOf } from '../server/wording'
import { targetsOf, type SolvedSetup, type CapacityAnswer, type Plan, type WhatIf } from './schema'

/** What the setup's `servers` are: workers, cores or slots. */
export const unitNameIn = ({ server }: Plan): string => (server ? unitNameOf(server.limit) : 'worker')

export const queueLimitText = (limit: number): string => `a queue limit of ${formatCount(limit)}`

/** Such as "p99 under 500 ms and mean latency under 100 ms". */
export const goalText = (plan: Plan): string => listed(targetsOf(plan).map(targetText))

/** Such as "The target of p99 under 500 ms holds". */
export const goalHolds = ({ plan, assumed }: Pick<CapacityAnswer, 'plan' | 'assumed'>): string =>
  targetsOf(plan).length > 1
    ? `The targets of ${goalText(plan)} hold`
    : `${assumed?.target ? 'A proposed' : 'The'} target of ${goalText(plan)} holds`

export const theTarget = (plan: Plan): string => (targetsOf(plan).length > 1 ? 'the targets' : 'the target')

/** Says which of several targets sets a boundary; empty for one target. */
export function bindingText(plan: Plan, { binding = 0 }: SolvedSetup): string {
  const targets = targetsOf(plan)
  return targets.length > 1 ? ` The one that binds is ${targetText(targets[binding])}.` : ''
}

export function headroomText({ traffic }: Pick<SolvedSetup, 'traffic'>): string {
  if (traffic >= 2) return `${formatNumber(traffic)} times today's traffic`
  return `${formatPercent(Math.abs(traffic - 1))} ${traffic >= 1 ? 'more' : 'less'} than today's traffic`
}

export const growthText = ({ growth, traffic }: Plan): string =>
  growth === 'faster' || traffic === 1 ? '' : traffic > 1 ? ', with independent traffic added' : ', thinned at random'

/** Such as "p99 is 379 ms (range 350 ms to 420 ms)", for every target. */
export function valuesText(plan: Plan, { value, values = [value], range }: SolvedSetup, withRange = false): string {
  const text = (target: Target, i: number): string => {
    const ends = withRange && range?.values[i]
    const spread = ends && formatValue(ends[0], unitOf(target)) !== formatValue(ends[1], unitOf(target))
    return `${target.metric === 'loss' ? 'the ' : ''}${metricName(target)} is ${formatValue(values[i], unitOf(target))}${spread ? ` (range ${rangeText(ends, unitOf(target))})` : ''}`
  }
  return listed(targetsOf(plan).map(text))
}

export const missedText = (plan: Plan, { values = [] }: SolvedSetup): string =>
  listed(
    targetsOf(plan)
      .filter(({ limit }, i) => (values[i] ?? Infinity) > limit)
      .map(targetText),
  )

/** Such as "meets the target", or with several targets "misses p99 under 500 ms". */
export function verdictText(plan: Plan, setup: SolvedSetup): string {
  if (setup.meets) return `meets ${theTarget(plan)}`
  return targetsOf(plan).length === 1 ? 'misses the target' : `misses ${missedText(plan, setup)}`
}

export const rejectedText = (plan: Plan, { loss }: SolvedSetup): string =>
  loss && targetsOf(plan).every(({ metric }) => metric !== 'loss')
    ? `; the share of requests rejected is ${formatNumber(loss)}`
    : ''

/** Where the arrivals come from, with stated or assumed service times. */
export const trafficNote = ({ workload, fromReplay, modelName }: WhatIf): string | false =>
  workload !== null &&
  (fromReplay
    ? `The requests of ${workload.traceName} are replayed, faster or slower. Added traffic is made of copies of them.`
    : `The traffic is the model ${modelName} of ${workload.traceName}.`)

const tunedFor = 'The traffic model was tuned for'

export const tuningText = (tuned: number, planned: number): string =>
  `${tunedFor} ${counted(tuned, 'worker')}, so its figures for ${counted(planned, 'worker')} may be far off.`

export const isTuningWarning = (text: string): boolean => text.startsWith(tunedFor)

/** What a result lacks of the full answer, which is on its way. */
export function stillToCome({ fromReplay, replay }: WhatIf): string {
  if (!fromReplay) return 'Still to come: the max traffic, and what it takes to meet the target.'
  return `From replay of the log. Still to come: ${replay?.highest ? '' : 'the max, '}what it takes to meet the target, and a traffic model to check against replay.`
}

export const growthNote =
  'The same traffic running faster makes every burst shorter and as much higher. Independent traffic leaves the length of bursts as it is, and its peaks fall at other moments.'
export const queueLimitNote =
  'The queue limit counts the requests that wait, not those in service. Latency is that of the requests that are not rejected.'
