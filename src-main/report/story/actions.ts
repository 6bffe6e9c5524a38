/** What the first page advises, the most pressing first. Each piece of advice follows from a figure on that page. */
import { endpointLabel } from '@shared/endpoint-names'
import { isKind } from '@shared/studies'
import { trafficText } from '@shared/studies/baseline'
import { isFound } from '@shared/studies/capacity/schema'
import { needsSentence } from '@shared/studies/capacity/server-findings'
import { nodesWithSpare } from '@shared/studies/capacity/target-checks'
import { heaviestSentence } from '@shared/studies/server/findings'
import { unitNameOf, wouldShowLimit } from '@shared/studies/server/wording'
import { helpfulRemedies, remedyText } from '@shared/studies/surge/incident-findings'
import { formatNumber, formatPercent, formatSeconds } from '@shared/units'
import { zonedMoment } from '@shared/windows'
import { counted, sentences } from '@shared/wording'
import { restsOnSentence, type Footing } from './footing'
import { statedAnswer, type Headroom } from './headroom'
import { causeNames, errorShareOf, worstPeriodOf } from './today'

/** Under this multiple of today's traffic, the headroom is too little to leave as it is. */
const slimHeadroom = 1.2
/** From this share of failed requests on, they are worth a line of advice. */
const notableErrors = 0.01

function capacityAdvice({ server, plan, subject, trace, lead }: Footing, { limit }: Headroom): string | false {
  const answer = plan?.result
  if (answer && !answer.assumed?.serviceTime && !statedAnswer(answer).planned.meets) {
    const { servers } = answer
    if (!answer.plan.server)
      return isFound(servers) && servers.servers > answer.plan.servers
        ? `On these assumptions, meeting the target takes ${counted(servers.servers, 'worker')} in place of ${answer.plan.servers}.`
        : 'Make the requests faster, or see the capacity plan for what else would meet the target.'
    const needs = needsSentence(answer)
    return needs || 'More capacity would not meet the target: make the requests themselves faster, or relax the target.'
  }
  const learned = server?.learned
  if (limit) {
    const more = learned?.best.shared
      ? 'capacity to what the nodes share'
      : learned && !learned.bound && learned.server.limit.kind !== 'stage'
        ? `${unitNameOf(learned.server.limit)}s or nodes`
        : 'capacity'
    return limit.multiple < slimHeadroom
      ? `Add ${more} before traffic grows, or cut the work of each request.`
      : `No more capacity is needed for this traffic${answer && nodesWithSpare(answer) ? ' while every node is up' : ''}. Add ${more} before it reaches ${limit.cautious}${learned?.closed ? '' : ' on average'}.`
  }
  if (learned?.bound)
    return `${wouldShowLimit(learned) ? 'More capacity would not shorten latency today, as no waiting was found. ' : ''}To learn the headroom, give Caudal the number of workers, or a log from a busier period.`
  if (learned) return 'Plan capacity against a latency target, to learn how much of that throughput can be used.'
  if (subject || trace?.result.has.durations === false) return false
  return lead.kind === 'trace'
    ? 'Analyse the log, to learn the server and its headroom.'
    : 'Analyse the log without stated service times, so that the server is learned from its durations.'
}

function spareNodeAdvice({ plan }: Footing): string | false {
  if (!plan || plan.result.plan.workersSupposed) return false
  const needed = nodesWithSpare(plan.result)
  return (
    needed !== null &&
    `To keep the target at ${trafficText(plan.result.plan.traffic)} when a node is lost, run ${counted(needed, 'node')}.`
  )
}

/** For the latest of the report's surges that the page's own server does not recover from. */
function stormAdvice(footing: Footing): string | false {
  const surge = footing.all
    .filter((item) => isKind(item, 'surge'))
    .findLast((item) => item.result.incident && item.result.recovers === false && !restsOnSentence(footing, item))
  const best = surge?.result.incident && helpfulRemedies(surge.result.incident).at(0)
  return (
    !!best &&
    `Guard against the surge that the server does not recover from: the best remedy tried is ${remedyText(best, surge)}.`
  )
}

function slowPeriodAdvice(footing: Footing): string | false {
  const worst = worstPeriodOf(footing)
  if (!worst || !footing.trace) return false
  const { result: trace } = footing.trace
  const from = zonedMoment(trace, worst.start)
  return `Look into the ${formatSeconds(worst.end - worst.start)} from ${from}: ${causeNames[worst.cause]} made latency ${formatNumber(worst.factor, 2)} times as high.`
}

/** From the log's own table of endpoints where the trace has one, so that the two agree. */
function endpointAdvice({ trace, server, names }: Footing): string | false {
  const { measured, endpoints = [] } = trace?.result ?? {}
  const [top] = (measured?.endpoints ?? [])
    .filter(({ endpoint }) => !endpoints[endpoint]?.other)
    .toSorted((a, b) => (b.timeShare ?? 0) - (a.timeShare ?? 0))
  if (!measured || !top?.timeShare) {
    const heaviest = server && heaviestSentence(server.learned, names)
    return !!heaviest && `To cut latency, start with the heaviest endpoint. ${heaviest}`
  }
  return (
    measured.endpoints.length > 1 &&
    `To cut latency, start with ${endpointLabel(top.endpoint, names)}: it takes ${formatPercent(top.timeShare)} of the time, with ${formatPercent(top.requests / measured.requests)} of the requests.${names ? '' : ' (It is named here once the project keeps the endpoint names.)'}`
  )
}

export function actionsOf(footing: Footing, headroom: Headroom): string[] {
  const { trace } = footing
  return sentences(
    capacityAdvice(footing, headroom),
    spareNodeAdvice(footing),
    stormAdvice(footing),
    trace?.result.has.durations === false &&
      "Log each request's duration (nginx: $request_time, Apache: %D) and analyse again, so that latency is measured and the server learned.",
    (errorShareOf(footing) ?? 0) >= notableErrors && 'Find out why requests fail.',
    slowPeriodAdvice(footing),
    endpointAdvice(footing),
  )
}
