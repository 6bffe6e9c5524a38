/** The capacity answer on a learned server. It leads with the latency if the plan changes anything, else with the headroom. */
import type { EndpointNames } from '../../endpoint-names'
import type { StudiedServer } from '../../learned-server'
import type { Presentation } from '../../presentation'
import { sizeOf } from '../../server'
import { formatCount, formatNumber, formatPercent, formatSeconds } from '../../units'
import { metricName } from '../../target'
import { counted, sentences } from '../../wording'
import { boundSentence, mismatchSentence, serverText } from '../server/wording'
import { agreement } from './checked'
import { capacityFigures } from './figures'
import { eventShareOf, isFound, targetsOf, type CapacityAnswer, type WhatIf } from './schema'
import { serverCharts, serverTable } from './server-charts'
import {
  changesText,
  endpointSentence,
  headroomSentence,
  loadTestSentences,
  needsSentence,
  plannedSentence,
  todaySentence,
} from './server-findings'
import { budgetSentences, budgetTables, nodeLostSentence } from './target-checks'
import { goalText, growthNote, queueLimitNote, unitNameIn } from './wording'

/** Past this utilisation, latency depends on bursts longer than a log can show. */
const trustedUtilization = 0.9

function beyondTheLog(result: CapacityAnswer | WhatIf, { server }: StudiedServer): string | false {
  const { plan, planned } = result
  const needed = 'servers' in result && !planned.meets ? [result.servers, result.nodes ?? null].filter(isFound) : []
  const isLarger = [plan, ...needed].some(
    ({ servers, nodes = 1 }) => servers > sizeOf(server.limit) || nodes > server.nodes,
  )
  return (
    isLarger &&
    `The log cannot vouch for more ${unitNameIn(plan)}s or nodes than it had: they may meet another limit first, such as the processor or a database.`
  )
}

function replayWarning({ highest: { faster }, replay, modelName }: CapacityAnswer): string | false {
  if (!isFound(faster) || !replay?.highest || !isFound(replay.highest)) return false
  const error = faster.traffic / replay.highest.traffic - 1
  return (
    Math.abs(error) > agreement &&
    `Replay of the log itself meets the target up to ${formatNumber(replay.highest.traffic)} times today's traffic, so the model ${modelName} is too ${error > 0 ? 'optimistic' : 'pessimistic'} here; plan from replay, or try another model.`
  )
}

/** Work is drawn from the log, so a percentile rarer than its slowest request leaves out whatever is slower still. */
function rarePercentileWarning({ plan }: WhatIf, { measured: { requests } }: StudiedServer): string | false {
  const rare = targetsOf(plan).find((target) => target.metric === 'quantile' && eventShareOf(target) * requests < 1)
  return (
    rare !== undefined &&
    `The log's ${formatCount(requests)} requests are too few to show a ${metricName(rare)}. No request is taken to have more work than the log's slowest, so the real figure may lie above the range; use a longer log.`
  )
}

/** With no limit learned, a whole duration counts as work, so too few given workers cannot carry even the logged traffic. */
function tooFewWorkersSentence({ plan }: WhatIf, { bound, measured, server }: StudiedServer): string | false {
  const inFlight = (measured.rate * measured.meanResponse) / server.nodes
  return (
    !!bound &&
    inFlight >= plan.servers &&
    `The log had ${formatNumber(inFlight)} requests in flight on average${server.nodes > 1 ? ' on each node' : ''}, more than ${counted(plan.servers, 'worker')} can serve at once. If the server has that few, its durations include waiting that is taken for work here, and what follows is too pessimistic.`
  )
}

function doubtSentence({ confidence, bound, caveats }: StudiedServer): string | false {
  if (caveats.some(({ kind }) => kind === 'contradicts-known'))
    return 'These figures rest on what you gave about the server, which the log does not bear out.'
  return (
    confidence === 'low' &&
    !bound &&
    'The log does not settle what limits this server, so go by the ranges more than by the estimates.'
  )
}

function sourceNote({ modelled = [], modelName, workload }: WhatIf, { closed }: StudiedServer): string {
  const log = workload?.traceName ?? 'the log'
  if (closed)
    return `The users of ${log} are simulated on the learned server, each thinking for ${formatSeconds(closed.thinkTime)} on average between requests.`
  if (modelled.includes('faster'))
    return `The traffic is the model ${modelName} of ${log}, played through the learned server. No request is taken to be slower than the log's slowest.`
  const added = modelled.includes('added') ? ` Added traffic is drawn from the model ${modelName}.` : ''
  return `The requests of ${log} are replayed, faster or slower, through the learned server.${added}`
}

export function presentOnServer(
  result: CapacityAnswer | WhatIf,
  learned: StudiedServer,
  names?: EndpointNames,
): Presentation {
  const { plan, planned, assumed, workload } = result
  const answer = 'highest' in result ? result : null
  const changes = changesText(plan, learned, names)
  const isChanged = plan.traffic !== 1 || changes !== ''
  const latency = plannedSentence(result, learned, names)
  // Workers given for an unknown limit describe the server as it is.
  const withChanges = learned.bound ? ' on that server' : ' after that change'
  const headroom = answer && headroomSentence(answer, learned, changes && withChanges)
  const used = answer ? [answer.highest.added, answer.servers].filter(isFound) : []
  const highest = answer?.highest[plan.growth] ?? null
  const busiest = Math.max(planned.meanResponse === null ? 0 : planned.load, isFound(highest) ? highest.load : 0)
  return {
    findings: sentences(
      mismatchSentence(learned),
      plan.workersSupposed && boundSentence(learned),
      tooFewWorkersSentence(result, learned),
      ...(isChanged || !answer ? [latency, answer && endpointSentence(answer, learned), headroom] : [headroom]),
      doubtSentence(learned),
      answer && needsSentence(answer),
      answer && nodeLostSentence(answer),
      ...budgetSentences(result),
      ...loadTestSentences(result),
      todaySentence(learned),
    ),
    figures: capacityFigures(result),
    warnings: sentences(
      answer && replayWarning(answer),
      rarePercentileWarning(result, learned),
      beyondTheLog(result, learned),
      learned.bound &&
        !plan.workersSupposed &&
        `${boundSentence(learned)} The answer takes the workers that you gave as the only limit.`,
      !learned.closed &&
        !plan.workersSupposed &&
        busiest > trustedUtilization &&
        `Past ${formatPercent(trustedUtilization)} utilisation, latency depends on bursts longer than the log can show, so leave a margin.`,
      ...result.warnings,
      ...planned.approximations,
    ),
    charts: serverCharts(result, learned, isChanged),
    tables: answer ? [serverTable(answer, learned), ...budgetTables(answer)] : [],
    notes: sentences(
      assumed?.target &&
        `No target was given, so ${goalText(plan)} was proposed: at least twice what the log measured.`,
      `The server was learned from the logged durations, and has ${serverText(learned.server)}. A range covers every server that the log does not rule out.`,
      sourceNote(result, learned),
      answer?.replay && !answer.replay.highest && `${answer.replay.reason} The answer rests on the model alone.`,
      plan.room !== null && queueLimitNote,
      !learned.closed && growthNote,
      ...new Set(
        used.flatMap(({ approximations }) => approximations).filter((text) => !planned.approximations.includes(text)),
      ),
      ...(workload?.notes ?? []),
    ),
  }
}
