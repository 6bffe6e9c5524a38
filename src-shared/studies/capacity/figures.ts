/** The two or three figures that a capacity answer shows large. */
import type { Compliance } from '../../compliance'
import type { Basis, KeyFigure } from '../../presentation'
import { measureName, unitOf } from '../../target'
import { formatCount, formatNumber } from '../../units'
import { capitalized, counted } from '../../wording'
import { basisOn } from '../figures'
import { rangeText } from '../server/wording'
import { changesServer, isFound, targetsOf, type CapacityAnswer, type SolvedSetup, type WhatIf } from './schema'
import { unitNameIn } from './wording'

type Result = WhatIf & Partial<CapacityAnswer>

const maxFigures = 3

/** Predictions are only as good as the least known of their inputs. */
const predictedBasis = ({ plan, workload }: Result): Basis => (plan.server && workload ? basisOn(workload) : 'assumed')

function budgetFigure(label: string, { budgetSpent, badMinutes, minutes }: Compliance, basis: Basis): KeyFigure {
  const detail = minutes === null ? undefined : `${counted(badMinutes ?? 0, 'bad minute')} in ${formatCount(minutes)}`
  return { label, value: { value: budgetSpent, unit: 'percent' }, detail, basis }
}

/** The figure of the i-th target in a setup. */
function valueFigure(result: Result, i: number, setup: SolvedSetup, when: string): KeyFigure {
  const target = targetsOf(result.plan)[i]
  const value = (setup.values ?? [setup.value])[i]
  const range = result.plan.server && setup.range?.values[i]
  return {
    label: capitalized(`${measureName(target)} ${when}`),
    value: setup.meanResponse === null ? 'Saturated' : { value, unit: unitOf(target) },
    detail: range && range[0] !== null && range[0] !== range[1] ? rangeText(range, unitOf(target)) : undefined,
    basis: predictedBasis(result),
  }
}

function todayAndPlanned(result: Result, planned: SolvedSetup): KeyFigure[] {
  const { plan, targetChecks = [], workload } = result
  const i = planned.binding ?? 0
  const [target, check] = [targetsOf(plan)[i], targetChecks[i]]
  const basis = check?.measured ? 'measured' : predictedBasis(result)
  const isChanged = plan.traffic !== 1 || plan.speed !== 1 || changesServer(plan)
  if ('slo' in target && target.slo && check?.today && check.planned)
    return [
      budgetFigure('Error budget spent today', check.today, basis),
      ...(isChanged ? [budgetFigure('Spent as planned', check.planned, predictedBasis(result))] : []),
    ]
  const { measured } = workload?.server ?? {}
  if (!measured || !plan.server) return [valueFigure(result, i, planned, isChanged ? 'as planned' : 'today')]
  const today: KeyFigure = check
    ? { label: capitalized(`${measureName(target)} today`), value: { value: check.value, unit: 'seconds' }, basis }
    : { label: 'p99 today', value: { value: measured.p99, unit: 'seconds' }, basis: 'measured' }
  return [
    { ...today, detail: `at ${formatNumber(measured.rate)} requests a second` },
    ...(isChanged ? [valueFigure(result, i, planned, 'as planned')] : []),
  ]
}

function headroomFigure(result: Result): KeyFigure[] {
  const { plan, highest, replay, headroom, workload } = result
  const closed = plan.server && workload?.server?.closed
  const label = closed ? 'Max users' : 'Max traffic'
  const amount = (traffic: number): string =>
    closed ? formatCount(traffic * closed.users) : `${formatNumber(traffic)}×`
  if (plan.workersSupposed) {
    const assured = headroom?.range[0] ?? 0
    const value = assured > 1.1 ? `At least ${amount(assured)}` : 'Not known'
    return headroom ? [{ label, value, detail: 'the log shows no limit', basis: 'learned' }] : []
  }
  const lead = (!plan.server && plan.growth === 'faster' && replay?.highest) || highest?.[plan.growth]
  if (!lead || !isFound(lead)) return []
  const detail = `${formatNumber(lead.rate)} requests a second`
  return [{ label, value: amount(lead.traffic), detail, basis: predictedBasis(result) }]
}

function neededFigure(result: Result, planned: SolvedSetup): KeyFigure[] {
  const { plan, servers, nodes } = result
  const figure = (label: string, count: number, detail: string): KeyFigure[] => [
    { label, value: { value: count, unit: 'count' }, detail, basis: predictedBasis(result) },
  ]
  if (planned.meets || plan.workersSupposed) return []
  if ((plan.nodes ?? 1) > 1 && nodes && isFound(nodes))
    return figure('Nodes needed', nodes.nodes ?? 1, `in place of ${plan.nodes}`)
  const label = `${capitalized(unitNameIn(plan))}s needed`
  const isMore = servers && isFound(servers) && servers.servers > plan.servers
  return isMore ? figure(label, servers.servers, `in place of ${plan.servers}`) : []
}

export function capacityFigures(result: Result): KeyFigure[] {
  const planned = (!result.plan.server && result.replay?.planned) || result.planned
  const lost = planned.meets && result.nodeLost?.planned
  const leading = todayAndPlanned(result, planned)
  const others = [
    ...neededFigure(result, planned),
    ...(lost && leading.length > 1 ? [] : headroomFigure(result)),
    ...(lost ? [valueFigure(result, lost.binding ?? 0, lost, 'with a node lost')] : []),
  ]
  return [...leading, ...others].slice(0, maxFigures)
}
