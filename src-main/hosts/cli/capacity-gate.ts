/** `capacity --fail-if`: the conditions on which a capacity plan fails a pipeline. */
import { InvalidArgumentError } from 'commander'
import { Refusal } from '@shared/refusal'
import { targetsOf, type CapacityAnswer } from '@shared/studies/capacity/schema'
import { goalText, missedText } from '@shared/studies/capacity/wording'
import { formatNumber } from '@shared/units'
import { multipleValue } from './options'

const namedConditions = ['missed', 'may-miss', 'node-lost'] as const

/** A number is the min headroom, as a multiple of today's traffic. */
export type CapacityCondition = (typeof namedConditions)[number] | number

export const conditionsHelp =
  'missed (the plan misses the target), may-miss (anywhere in its range), node-lost (with one node lost) or "headroom<1.5"'

export function moreConditions(text: string, before: CapacityCondition[] = []): CapacityCondition[] {
  const headroom = /^\s*headroom\s*<(.+)$/i.exec(text)?.[1]
  const condition = headroom
    ? multipleValue(headroom)
    : namedConditions.find((name) => name === text.trim().toLowerCase())
  if (condition === undefined) throw new InvalidArgumentError(`Give ${conditionsHelp}.`)
  return [...before, condition]
}

/** What the log cannot vouch for fails too: a gate that passed on a guess would be worse than none. */
function failureOf(answer: CapacityAnswer, condition: CapacityCondition): string | false {
  const { plan, planned, replay, headroom, nodeLost } = answer
  const goal = goalText(plan)
  if (typeof condition === 'number') {
    const traffic = headroom?.estimate ?? headroom?.range[0] ?? null
    if (traffic === null) return `no headroom was found for ${goal}.`
    const known = headroom?.estimate === null ? 'is known to hold only' : 'holds only'
    return traffic < condition && `${goal} ${known} up to ${formatNumber(traffic)} times today's traffic.`
  }
  const lead = (!plan.server && replay?.planned) || planned
  if (!lead.meets) return `the plan misses ${missedText(plan, lead)}.`
  const isSure = (setup: typeof planned): boolean =>
    targetsOf(plan).every(({ limit }, i) => !setup.range || (setup.range.values[i][1] ?? Infinity) <= limit)
  if (condition === 'node-lost') {
    if (!nodeLost) return 'there is only one node, so none can be lost.'
    if (plan.workersSupposed) return `the log shows no limit, so it cannot vouch for ${goal} with a node lost.`
    return !nodeLost.planned.meets && `with one node lost, the plan misses ${missedText(plan, nodeLost.planned)}.`
  }
  const needsRange = condition === 'may-miss' || plan.workersSupposed
  return !!needsRange && !isSure(planned) && `the log does not rule out that the plan misses ${goal}.`
}

export function failuresOf(answer: CapacityAnswer, conditions: CapacityCondition[]): string[] {
  if (conditions.length > 0 && answer.assumed?.serviceTime)
    throw new Refusal(
      'No service time is known, so --fail-if has nothing to go by; give --service-time, or log durations.',
    )
  return [...new Set(conditions.map((condition) => failureOf(answer, condition)))].filter((text) => text !== false)
}
