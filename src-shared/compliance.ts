/** How a period kept a target, in the terms of a service level objective (SLO). */
import { formatCount, formatPercent } from './units'
import { counted } from './wording'

export interface Compliance {
  /** The share of requests that were over the target's limit. Null for a target on a mean. */
  badShare: number | null
  /** That share over the one which the target allows: at 1 the error budget is spent. Null for a target on a mean. */
  budgetSpent: number | null
  /** The minutes whose own requests missed the target, and those that had any. Null for traffic without a clock. */
  badMinutes: number | null
  minutes: number | null
}

/** Such as "spends 40% of the error budget, with 3 bad minutes in 60". */
export function complianceText({ budgetSpent, badMinutes, minutes }: Compliance): string {
  const bad =
    badMinutes !== null && minutes !== null && `${counted(badMinutes, 'bad minute')} in ${formatCount(minutes)}`
  if (budgetSpent === null) return bad ? `has ${bad}` : ''
  const spent = budgetSpent > 10 ? `${formatCount(budgetSpent)} times` : `${formatPercent(budgetSpent)} of`
  return `spends ${spent} the error budget${bad ? `, with ${bad}` : ''}`
}
