/** The capacity answer in sentences, for service times that were stated. Where the log can answer, replay leads. */
import { reportLoads } from '../../accuracy'
import type { Presentation } from '../../presentation'
import { metricName, unitOf } from '../../target'
import { formatCount, formatNumber, formatPercent, formatSeconds, formatValue } from '../../units'
import { capitalized, counted, sentences } from '../../wording'
import { trafficText } from '../baseline'
import { capacityCharts } from './charts'
import { capacityFigures } from './figures'
import {
  isFound,
  targetsOf,
  type CapacityAnswer,
  type SolvedSetup,
  type Plan,
  type SearchResult,
  type WhatIf,
} from './schema'
import { unitsText } from './server-findings'
import { answersTable, setupsTable } from './tables'
import { budgetSentences, budgetTables, nodeLostSentence } from './target-checks'
import { plannedMissWarning, replayVerdict, workersVerdict } from './verdicts'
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
  trafficNote,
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

function highestSentence({ plan, assumed }: WhatIf, lead: SearchResult, suffix = ''): string {
  if (!isFound(lead)) return `There is no max utilisation for ${goalText(plan)}${suffix}. ${lead.reason}`
  const rejected =
    rejectedText(plan, lead) && (lead.loss ?? 0) > 1e-3
      ? ` By then ${formatPercent(lead.loss ?? 0)} of requests are rejected.`
      : ''
  return `${goalHolds({ plan, assumed })} up to ${formatPercent(lead.load)} utilisation on ${setupText(plan)}: ${formatNumber(lead.rate)} requests a second, or ${headroomText(lead)}${suffix}.${bindingText(plan, lead)}${rejected}`
}

/** The max and the planned point, with first the one that was asked about. */
function leadSentences(result: WhatIf, highest: SearchResult): string[] {
  const { plan, replay, planned } = result
  const source = replay?.highest && !replay.planned && !result.fromReplay ? ', by the model' : ''
  const atPlan = (suffix: string): string => plannedSentence(result, replay?.planned ?? planned, source + suffix)
  return plan.traffic === 1
    ? [highestSentence(result, highest, shapeText(result)), atPlan('')]
    : [atPlan(shapeText(result)), highestSentence(result, highest)]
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

function notesOn(result: WhatIf): string[] {
  const { plan, floor, workload } = result
  const { target } = plan
  return sentences(
    trafficNote(result),
    `A request takes ${formatSeconds(plan.meanService / plan.speed)} of service on average${target.metric === 'quantile' && !target.wait ? `, and the service time alone has a ${metricName(target)} of ${formatSeconds(floor)}` : ''}. Requests are served in order of arrival${plan.nodes ? '; the nodes are simulated' : ', from one queue'}.`,
    plan.room !== null && queueLimitNote,
    growthNote,
    ...(workload?.notes ?? []),
  )
}

const shapeWarning = ({ assumed }: WhatIf): string | false =>
  !!assumed?.serviceShape &&
  'How service times vary was guessed, and it changes the answer; give their variability (--service-scv).'

const marginWarning = ({ workload }: WhatIf, maxima: (SearchResult | undefined)[]): string | false =>
  workload !== null &&
  maxima.some((max) => max && isFound(max) && max.load > checkedUpTo) &&
  `Models are checked against replay only up to ${formatPercent(checkedUpTo)} utilisation. Past that, latency depends on bursts longer than the log can show, so leave a margin.`

export function presentQueueWhatIf(result: WhatIf): Presentation {
  const highest = result.replay?.highest
  return {
    findings: highest ? leadSentences(result, highest) : [plannedSentence(result, result.planned, shapeText(result))],
    figures: capacityFigures(result),
    warnings: sentences(
      shapeWarning(result),
      marginWarning(result, [highest]),
      ...result.warnings,
      ...result.planned.approximations,
    ),
    charts: capacityCharts(result),
    tables: [],
    notes: notesOn(result),
  }
}

export function presentQueueCapacity(result: CapacityAnswer): Presentation {
  const { finding, warning } = replayVerdict(result)
  const { planned, highest, speed, servers, room, replay, workload } = result
  const used = [planned, ...[highest.faster, highest.added, speed, servers, room].filter(isFound)]
  // An approximation is a warning where the max rests on it. An approximate rejection rate can be far off, so it always is.
  const decisive = [
    replay?.highest ?? highest.faster,
    ...(result.plan.target.metric === 'loss' ? [highest.faster, servers] : []),
  ].filter(isFound)
  const approximationWarnings = [...new Set(decisive.flatMap(({ approximations }) => approximations))]
  const workers = workersVerdict(result)
  const findings = sentences(
    ...leadSentences(result, replay?.highest ?? highest.faster),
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
      shapeWarning(result),
      warning,
      plannedMissWarning(result),
      workers.warning,
      marginWarning(result, [highest.faster, replay?.highest]),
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
