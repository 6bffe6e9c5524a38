/** What a capacity answer says of error budgets, and of losing a node. */
import { complianceText, type Compliance } from '../../compliance'
import type { Cell, Table } from '../../presentation'
import { targetText } from '../../target'
import { formatPercent } from '../../units'
import { capitalized, counted, sentences } from '../../wording'
import { trafficText } from '../baseline'
import { isFound, targetsOf, type CapacityAnswer, type WhatIf } from './schema'
import { theTarget, valuesText } from './wording'

const isSame = (a: Compliance | null, b: Compliance | null): boolean => JSON.stringify(a) === JSON.stringify(b)

/** A sentence for each target that was written as an SLO. */
export function budgetSentences({ plan, targetChecks = [] }: WhatIf): string[] {
  return targetsOf(plan).flatMap((target, i) => {
    const check = targetChecks[i]
    if (!check?.today || !('slo' in target && target.slo)) return []
    const today = `${check.measured ? 'the log' : "today's traffic"} ${complianceText(check.today)}`
    const planned = check.planned && !isSame(check.today, check.planned) && complianceText(check.planned)
    return `Against ${targetText(target)}, ${today}${planned ? `; the plan ${planned}` : ''}.`
  })
}

export function budgetTables({ plan, targetChecks = [] }: WhatIf): Table[] {
  const rows = targetsOf(plan).flatMap((target, i): Cell[][] => {
    const { today = null, planned = null, measured } = targetChecks[i] ?? {}
    const row = (when: string, compliance: Compliance | null): Cell[][] => {
      if (!compliance) return []
      const { badShare, budgetSpent, badMinutes, minutes } = compliance
      return [[capitalized(targetText(target)), when, badShare, budgetSpent, badMinutes, minutes]]
    }
    return [...row(measured ? 'Measured' : 'Today', today), ...row('Planned', isSame(today, planned) ? null : planned)]
  })
  if (rows.length === 0) return []
  return [
    {
      title: 'Error budget',
      caption:
        'The budget is the share of requests that the target lets be slower. A minute is bad when its own requests miss the target.',
      columns: [
        { label: 'Target' },
        { label: 'Traffic' },
        { label: 'Over the limit', unit: 'percent' },
        { label: 'Budget spent', unit: 'percent' },
        { label: 'Bad minutes', unit: 'count' },
        { label: 'Of minutes', unit: 'count' },
      ],
      rows,
    },
  ]
}

/** The nodes that it takes to meet the target with one of them lost; null if the plan has enough, or no number does. */
export function nodesWithSpare({ plan, nodeLost, nodes }: CapacityAnswer): number | null {
  const needed = nodeLost && !nodeLost.planned.meets && nodes && isFound(nodes) ? (nodes.nodes ?? 1) + 1 : 0
  return needed > (plan.nodes ?? 1) ? needed : null
}

export function nodeLostSentence(answer: CapacityAnswer): string | false {
  const { plan, planned, nodeLost } = answer
  if (!nodeLost) return false
  const { planned: lost, highest } = nodeLost
  const supposed = plan.workersSupposed ? `, and if each has ${counted(plan.servers, 'worker')}` : ''
  const at = plan.traffic === 1 || planned.users ? '' : ` at ${trafficText(plan.traffic)}`
  const opening = `With one of the ${counted(plan.nodes ?? 1, 'node')} lost${at}${supposed},`
  const outcome =
    lost.value === null
      ? `the rest saturate (${formatPercent(lost.load)} utilisation)`
      : `${valuesText(plan, lost, true)}, which ${lost.meets ? 'still meets' : 'misses'} ${theTarget(plan)}`
  const needed = nodesWithSpare(answer)
  return sentences(
    `${opening} ${outcome}.`,
    isFound(highest) && !planned.users && `The rest can take ${trafficText(highest.traffic)}.`,
    needed !== null && `It takes ${counted(needed, 'node')} to have one to spare.`,
  ).join(' ')
}
