/** The capacity answer in sentences, for service times that were stated. Where the log can answer, replay leads. */
import { reportLoads } from '../../accuracy'
import type { Presentation } from '../../presentation'
import { metricName, unitOf } from '../../target'
import { formatCount, formatNumber, formatPercent, formatSeconds, formatValue } from '../../units'
import { capitalized, counted, sentences } from '../../wording'
import { trafficText } from '../baseline'
import { capacityCharts } from './charts'
import { agreement } from './checked'
import { capacityFigures } from './figures'
import { isFound, targetsOf, type CapacityAnswer, type SolvedSetup, type Plan, type WhatIf } from './schema'
import { unitsText } from './server-findings'
import { answersTable, setupsTable } from './tables'
import { budgetSentences, budgetTables, nodeLostSentence } from './target-checks'
import {
  bindingText,
  goalHolds,
  goalText,
  growthNote,
  growthText,
  headroomText,
  queueLimitNote,
  queueLimitText,
  rejectedText,
  theTarget,
  valuesText,
  verdictText,
} from './wording'

export function setupText({ servers, nodes = 1, balancer, speed, room }: Plan): string {
  const fast = speed === 1 ? '' : ` at ${formatNumber(speed)} times today's speed`
  const spread = balancer === 'shared' ? 'one shared queue' : `${balancer} balancing`
  const each = nodes > 1 ? ` on each of ${counted(nodes, 'node')} (${spread})` : ''
  return `${counted(servers, 'worker')}${each}${fast}${room === null ? '' : ` with ${queueLimitText(room)}`}`
}

/** Says that the variability of the service times is a guess; empty when it is not. */
export function shapeText({ assumed, workload }: WhatIf): string {
  if (!assumed?.serviceShape || !workload) return ''
  const shape = workload.service.law ? 'are exponential' : 'vary as the response sizes do'
  return `, assuming that service times ${shape} (SCV ${formatNumber(workload.service.scv)})`
}

/** Whether the planned setup meets the target. */
function plannedSentence({ plan }: WhatIf, planned: SolvedSetup, suffix = ''): string {
  const opening = `${capitalized(trafficText(plan.traffic))} (${formatNumber(planned.rate)} requests a second${growthText(plan)}) gives a utilisation of ${formatPercent(planned.load)} on ${setupText(plan)}`
  if (planned.value === null) return `${opening}: more than can be served, so the queue grows without end.`
  if (targetsOf(plan).every(({ metric }) => metric === 'loss') && plan.room === null)
    return `${opening}; with no queue limit, no request is rejected.`
  return `${opening}: ${valuesText(plan, planned)}, which ${verdictText(plan, planned)}${rejectedText(plan, planned)}${suffix}.`
}

function highestSentence({ plan, assumed, highest, replay }: CapacityAnswer, suffix = ''): string {
  const lead = replay?.highest ?? highest.faster
  if (!isFound(lead)) return `There is no max utilisation for ${goalText(plan)}${suffix}. ${lead.reason}`
  const rejected =
    rejectedText(plan, lead) && (lead.loss ?? 0) > 1e-3
      ? ` By then ${formatPercent(lead.loss ?? 0)} of requests are rejected.`
      : ''
  return `${goalHolds({ plan, assumed })} up to ${formatPercent(lead.load)} utilisation on ${setupText(plan)}: ${formatNumber(lead.rate)} requests a second, or ${headroomText(lead)}${suffix}.${bindingText(plan, lead)}${rejected}`
}

function addedSentence({ plan, highest: { faster, added } }: CapacityAnswer): string | false {
  if (!isFound(faster)) return false
  const opening = `The max is for the same traffic running ${faster.traffic < 1 ? 'slower' : 'faster'}, bursts and all.`
  if (!isFound(added)) return `${opening} For independent traffic there is no such utilisation. ${added.reason}`
  const change =
    added.traffic < 1
      ? 'requests are taken away at random'
      : `independent traffic ${plan.addedTraffic === 'alike' ? "like today's" : 'without bursts'} is added`
  return `${opening} If ${change} instead, the model puts it at ${formatPercent(added.load)} utilisation, or ${headroomText(added)}.`
}

function needsSentence(result: CapacityAnswer): string | false {
  const { plan, replay, planned, room, highest, nodes = null } = result
  // Within its sampling error, replay may miss the target with workers that the model finds enough.
  const isClose = replay?.planned?.meets === false && isFound(result.servers) && result.servers.servers <= plan.servers
  const servers = (isClose && replay.servers) || result.servers
  const speed = replay?.speed ?? result.speed
  const spare = (replay?.planned ?? planned).meets && (plan.room !== null || room === null)
  const options = sentences(
    isFound(servers) && !(spare && servers.servers >= plan.servers) && unitsText(plan, servers.servers),
    isFound(nodes) && !(spare && (nodes.nodes ?? 1) >= (plan.nodes ?? 1)) && counted(nodes.nodes ?? 1, 'node'),
    isFound(speed) &&
      `${counted(plan.servers, 'worker')} ${speed.speed >= 1 ? `${formatNumber(speed.speed)} times as fast as today` : `at ${formatPercent(speed.speed)} of today's speed`}`,
    isFound(room) && `${counted(plan.servers, 'worker')} with ${queueLimitText(room.room ?? 0)}`,
  )
  const reasons = Object.entries({ speed, 'number of workers': servers, 'queue limit': room }).flatMap(
    ([what, need]) =>
      need?.reason && need.reason !== highest.faster.reason ? [`No minimum ${what} was found. ${need.reason}`] : [],
  )
  const traffic = plan.traffic === 1 ? "today's traffic" : 'the planned traffic'
  const opening = spare
    ? `At ${traffic} ${theTarget(plan)} would still be met with`
    : `To meet ${theTarget(plan)} at ${traffic} takes`
  const remedy = options.length > 0 ? [`${opening} ${options.join(', or ')}.`] : []
  const close = sentences(isClose && `It is a close call: by the model, ${counted(plan.servers, 'worker')} would do.`)
  return [...remedy, ...close, ...new Set(reasons)].join(' ') || false
}

function poissonSentence({
  plan: { target },
  servers: needed,
  poisson: { highest, actual, servers },
}: CapacityAnswer): string | false {
  if (!isFound(highest) || !actual) return false
  const truth =
    actual.value === null
      ? "this traffic's queue cannot be solved"
      : `this traffic's ${metricName(target)} is ${formatValue(actual.value, unitOf(target))}`
  const fewest =
    isFound(servers) && isFound(needed) && servers.servers !== needed.servers
      ? ` It would have asked for ${counted(servers.servers, 'worker')} instead of ${formatCount(needed.servers)}.`
      : ''
  return `Assuming Poisson arrivals would have claimed ${formatPercent(highest.load)} utilisation, where ${truth}.${fewest}`
}

const checkedUpTo = Math.max(...reportLoads)

/** How the model's answers stand against replay's. */
function replayVerdict({ replay, highest: { faster } }: CapacityAnswer): { finding?: string; warning?: string } {
  if (!replay) return {}
  if (replay.highestLoad === null) {
    if (!isFound(faster)) return {}
    return replay.highest
      ? {
          warning: `The model allows ${formatPercent(faster.load)} utilisation, which replay of the log does not bear out.`,
        }
      : { finding: `${replay.reason} The answer rests on the model alone.` }
  }
  const shown = `Replay of the log itself meets the target up to ${formatPercent(replay.highestLoad)} utilisation`
  if (!isFound(faster))
    return { warning: `${shown}, so the model, which finds no such utilisation, is wrong about this target.` }
  const error = faster.load / replay.highestLoad - 1
  if (Math.abs(error) <= agreement)
    return {
      finding: `${shown}; the model's utilisation is within ${formatPercent(Math.max(0.001, Math.abs(error)))} of that.`,
    }
  return {
    warning: `${shown}, so the model's ${formatPercent(faster.load)} is too ${error > 0 ? 'optimistic' : 'pessimistic'} here; plan from replay, or try another model.`,
  }
}

function workersVerdict({ plan, replay, refuted, servers }: CapacityAnswer): { finding?: string; warning?: string } {
  const checked = replay?.atModelWorkers
  if (!checked) {
    const isUnchecked = replay?.highest && !replay.planned && isFound(servers)
    return isUnchecked
      ? { finding: 'Replay cannot show added traffic, so the workers and speed rest on the model alone.' }
      : {}
  }
  const gives = checked.value === null ? 'the queue grows without end' : valuesText(plan, checked)
  const text = `${counted(checked.servers, 'worker')}, with which ${gives} in replay`
  return refuted?.servers
    ? { warning: `The model asks for ${text}, so the number given is replay's.` }
    : { finding: `The model asks for ${text}.` }
}

function notesOn({ plan, floor, modelName, workload }: WhatIf): string[] {
  const { target } = plan
  return sentences(
    workload && `The traffic is the model ${modelName} of ${workload.traceName}.`,
    `A request takes ${formatSeconds(plan.meanService / plan.speed)} of service on average${target.metric === 'quantile' && !target.wait ? `, and the service time alone has a ${metricName(target)} of ${formatSeconds(floor)}` : ''}. Requests are served in order of arrival${plan.nodes ? '; the nodes are simulated' : ', from one queue'}.`,
    plan.room !== null && queueLimitNote,
    growthNote,
    ...(workload?.notes ?? []),
  )
}

export function presentQueueWhatIf(result: WhatIf): Presentation {
  return {
    findings: [plannedSentence(result, result.planned, shapeText(result))],
    figures: capacityFigures(result),
    warnings: [...result.warnings, ...result.planned.approximations],
    charts: capacityCharts(result),
    tables: [],
    notes: notesOn(result),
  }
}

export function presentQueueCapacity(result: CapacityAnswer): Presentation {
  const { finding, warning } = replayVerdict(result)
  const { planned, highest, speed, servers, room, replay, workload } = result
  const used = [planned, ...[highest.faster, highest.added, speed, servers, room].filter(isFound)]
  // An approximate rejection rate can be far off, so it is a warning wherever it was used.
  const decisive = [highest.faster, ...(result.plan.target.metric === 'loss' ? [servers] : [])].filter(isFound)
  const approximationWarnings = [...new Set(decisive.flatMap(({ approximations }) => approximations))]
  const workers = workersVerdict(result)
  const source = replay?.highest && !replay.planned ? ', by the model' : ''
  const atPlan = (suffix: string): string => plannedSentence(result, replay?.planned ?? planned, source + suffix)
  const leads =
    result.plan.traffic === 1
      ? [highestSentence(result, shapeText(result)), atPlan('')]
      : [atPlan(shapeText(result)), highestSentence(result)]
  const findings = sentences(
    ...leads,
    needsSentence(result),
    nodeLostSentence(result),
    ...budgetSentences(result),
    addedSentence(result),
    poissonSentence(result),
    finding,
  )
  return {
    findings,
    figures: capacityFigures(result),
    warnings: sentences(
      result.assumed?.serviceShape &&
        'How service times vary was guessed, and it changes the answer; give their variability (--service-scv).',
      warning,
      workers.warning,
      workload &&
        isFound(highest.faster) &&
        highest.faster.load > checkedUpTo &&
        `Models are checked against replay only up to ${formatPercent(checkedUpTo)} utilisation. Past that, latency depends on bursts longer than the log can show, so leave a margin.`,
      ...result.warnings,
      ...approximationWarnings,
    ),
    charts: capacityCharts(result),
    tables: [answersTable(result), setupsTable(result), ...budgetTables(result)],
    notes: [
      ...sentences(
        replay?.planned && 'The max traffic, the planned latency and the speed are from replay of the log.',
        workers.finding,
      ),
      ...notesOn(result),
      ...new Set(
        used.flatMap(({ approximations }) => approximations).filter((text) => !approximationWarnings.includes(text)),
      ),
      ...(workload && !replay
        ? ["The project does not hold the model's trace, so the answer was not checked against replay."]
        : []),
    ],
  }
}
