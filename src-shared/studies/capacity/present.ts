/** The capacity answer in sentences. */
import { reportLoads } from '../../accuracy'
import type { Presentation } from '../../presentation'
import { metricName, targetText, unitOf } from '../../target'
import { formatCount, formatNumber, formatPercent, formatSeconds, formatValue } from '../../units'
import { counted, sentences } from '../../wording'
import { capacityCharts } from './charts'
import { isFound, type CapacityAnswer, type Outcome, type Plan, type WhatIf } from './schema'
import { answersTable, setupsTable } from './tables'

const queueLimitText = (limit: number): string => `a queue limit of ${formatCount(limit)}`

function setupText({ servers, speed, room }: Plan): string {
  const fast = speed === 1 ? '' : ` at ${formatNumber(speed)} times today's speed`
  return `${counted(servers, 'worker')}${fast}${room === null ? '' : ` with ${queueLimitText(room)}`}`
}

function headroomText({ traffic }: Outcome): string {
  if (traffic >= 2) return `${formatNumber(traffic)} times today's traffic`
  return `${formatPercent(Math.abs(traffic - 1))} ${traffic >= 1 ? 'more' : 'less'} than today's traffic`
}

/** Whether the planned setup meets the target. */
function plannedSentence({ plan, planned }: WhatIf): string {
  const { traffic, target } = plan
  const how = plan.growth === 'added' ? (traffic > 1 ? ', with independent traffic added' : ', thinned at random') : ''
  const subject = traffic === 1 ? "Today's traffic" : `${formatNumber(traffic)} times today's traffic`
  const opening = `${subject} (${formatNumber(planned.rate)} requests a second${traffic === 1 ? '' : how}) gives a utilisation of ${formatPercent(planned.load)} on ${setupText(plan)}`
  if (planned.value === null) return `${opening}: more than can be served, so the queue grows without end.`
  if (target.metric === 'loss' && plan.room === null) return `${opening}; with no queue limit, no request is rejected.`
  const rejected =
    target.metric !== 'loss' && planned.loss ? `; the share of requests rejected is ${formatNumber(planned.loss)}` : ''
  return `${opening}: ${target.metric === 'loss' ? 'the ' : ''}${metricName(target)} is ${formatValue(planned.value, unitOf(target))}, which ${planned.meets ? 'meets' : 'misses'} the target${rejected}.`
}

function highestSentence({ plan, highest: { faster } }: CapacityAnswer): string {
  const goal = targetText(plan.target)
  if (!isFound(faster)) return `There is no max utilisation for ${goal}. ${faster.reason}`
  const rejected =
    plan.target.metric !== 'loss' && (faster.loss ?? 0) > 1e-3
      ? ` By then ${formatPercent(faster.loss ?? 0)} of requests are rejected.`
      : ''
  return `The target of ${goal} holds up to ${formatPercent(faster.load)} utilisation on ${setupText(plan)}: ${formatNumber(faster.rate)} requests a second, or ${headroomText(faster)}.${rejected}`
}

function addedSentence({ plan, highest: { faster, added } }: CapacityAnswer): string | false {
  if (!isFound(faster)) return false
  const opening = `That is for the same traffic running ${faster.traffic < 1 ? 'slower' : 'faster'}, bursts and all.`
  if (!isFound(added)) return `${opening} For independent traffic there is no such utilisation. ${added.reason}`
  const change =
    added.traffic < 1
      ? 'requests are taken away at random'
      : `independent traffic ${plan.addedTraffic === 'alike' ? "like today's" : 'without bursts'} is added`
  return `${opening} If ${change} instead, it holds up to ${formatPercent(added.load)} utilisation, or ${headroomText(added)}.`
}

function needsSentence({ plan, planned, speed, servers, room, highest }: CapacityAnswer): string | false {
  const spare = planned.meets && (plan.room !== null || room === null)
  const options = sentences(
    isFound(servers) && !(spare && servers.servers >= plan.servers) && counted(servers.servers, 'worker'),
    isFound(speed) &&
      `${counted(plan.servers, 'worker')} ${speed.speed >= 1 ? `${formatNumber(speed.speed)} times as fast as today` : `at ${formatPercent(speed.speed)} of today's speed`}`,
    isFound(room) && `${counted(plan.servers, 'worker')} with ${queueLimitText(room.room ?? 0)}`,
  )
  const reasons = Object.entries({ speed, 'number of workers': servers, 'queue limit': room }).flatMap(
    ([what, need]) =>
      need?.reason && need.reason !== highest.faster.reason ? [`No minimum ${what} was found. ${need.reason}`] : [],
  )
  const traffic = plan.traffic === 1 ? "today's traffic" : 'the planned traffic'
  const opening = spare ? `At ${traffic} the target would still be met with` : `To meet the target at ${traffic} takes`
  const remedy = options.length > 0 ? [`${opening} ${options.join(', or ')}.`] : []
  return [...remedy, ...new Set(reasons)].join(' ') || false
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

/** Replay's highest utilisation may differ from the model's by this share before the user is warned. */
const agreement = 0.15

function replayVerdict({ replay, highest: { faster } }: CapacityAnswer): { finding?: string; warning?: string } {
  if (!replay) return {}
  if (replay.highestLoad === null)
    return isFound(faster) ? { finding: `${replay.reason} The answer rests on the model alone.` } : {}
  const shown = `Replay of the log itself meets the target up to ${formatPercent(replay.highestLoad)} utilisation`
  if (!isFound(faster)) return { warning: `${shown}, so the model is wrong about this target; plan from replay.` }
  const error = faster.load / replay.highestLoad - 1
  if (Math.abs(error) <= agreement)
    return {
      finding: `${shown}; the model's utilisation is within ${formatPercent(Math.max(0.001, Math.abs(error)))} of that.`,
    }
  return {
    warning: `${shown}, so the model's ${formatPercent(faster.load)} is too ${error > 0 ? 'optimistic' : 'pessimistic'} here; plan from replay, or try another model.`,
  }
}

function notesOn({ plan, floor, modelName, workload }: WhatIf): string[] {
  const { target } = plan
  return sentences(
    workload && `The traffic is the model ${modelName} of ${workload.traceName}.`,
    `A request takes ${formatSeconds(plan.meanService / plan.speed)} of service on average${target.metric === 'quantile' ? `, and the service time alone has a ${metricName(target)} of ${formatSeconds(floor)}` : ''}. Requests are served in order of arrival, from one queue.`,
    plan.room !== null &&
      'The queue limit counts the requests that wait, not those in service. Latency is that of the requests that are not rejected.',
    'The same traffic running faster makes every burst shorter and as much higher. Independent traffic leaves the length of bursts as it is, and its peaks fall at other moments.',
    ...(workload?.notes ?? []),
  )
}

export function presentWhatIf(result: WhatIf): Presentation {
  return {
    findings: [plannedSentence(result)],
    warnings: [...result.warnings, ...result.planned.approximations],
    charts: capacityCharts(result),
    tables: [],
    notes: notesOn(result),
  }
}

export function presentCapacity(result: CapacityAnswer): Presentation {
  const { finding, warning } = replayVerdict(result)
  const { planned, highest, speed, servers, room, replay, workload } = result
  const used = [planned, ...[highest.faster, highest.added, speed, servers, room].filter(isFound)]
  // An approximate rejection rate can be far off, so it is a warning wherever it was used.
  const decisive = [highest.faster, ...(result.plan.target.metric === 'loss' ? [servers] : [])].filter(isFound)
  const approximationWarnings = [...new Set(decisive.flatMap(({ approximations }) => approximations))]
  const findings = sentences(
    highestSentence(result),
    addedSentence(result),
    plannedSentence(result),
    needsSentence(result),
    poissonSentence(result),
    finding,
  )
  return {
    findings,
    warnings: sentences(
      warning,
      workload &&
        isFound(highest.faster) &&
        highest.faster.load > checkedUpTo &&
        `Models are checked against replay only up to ${formatPercent(checkedUpTo)} utilisation. Past that, latency depends on bursts longer than the log can show, so leave a margin.`,
      ...result.warnings,
      ...approximationWarnings,
    ),
    charts: capacityCharts(result),
    tables: [answersTable(result), setupsTable(result)],
    notes: [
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
