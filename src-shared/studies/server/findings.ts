/** The server study's answer in sentences, the most important first. */
import { endpointLabel, type EndpointNames } from '../../endpoint-names'
import type { LearnedServer } from '../../learned-server'
import { formatCount, formatNumber, formatPercent, formatSeconds } from '../../units'
import { counted, listed, sentences } from '../../wording'
import { hasCycle } from '../baseline'
import { headline } from '../figures'
import type { ServerAnswer } from './schema'
import { boundSentence, mismatchSentence, serverText, unitNameOf } from './wording'

const kindNames = { pool: 'a pool of workers', cores: 'shared cores', stage: 'a stage inside the request' }

/** Such as " (80 to 95)"; empty when both ends read the same. */
function spread(range: [number, number] | null, format: (value: number) => string): string {
  const [low, high] = range?.map((end) => format(end)) ?? []
  return low === high ? '' : ` (${low} to ${high})`
}

/** Such as "Requests most likely wait for a pool of 4 workers", as firm as the log allows. */
export function waitClause({ learned, known }: ServerAnswer): string {
  const byConfidence = {
    high: 'Requests',
    medium: 'Requests most likely',
    low: 'The log is far from clear, but requests may',
  }
  const lead = known.kind || known.size ? 'Going by what you gave, requests' : byConfidence[learned.confidence]
  return `${lead} wait for ${serverText(learned.server)}`
}

/** False when the limit is unknown. */
export function busySentence({ learned, log }: ServerAnswer): string | false {
  const { utilization, maxRate, maxRateRange, measured } = learned
  if (utilization === null || maxRate === null) return false
  const { peakHourRate = 0 } = log ?? {}
  const multiple = maxRate / measured.rate
  const headroom = hasCycle({ rate: measured.rate, peakHourRate })
    ? `, ${formatNumber(maxRate / peakHourRate, 2)} times the peak hour's ${formatNumber(peakHourRate)}`
    : multiple < 1.05
      ? ''
      : `, ${formatNumber(multiple, 2)} times the logged traffic`
  return `The server is ${formatPercent(Math.min(1, utilization))} busy at ${formatNumber(measured.rate)} requests a second, and saturates at about ${formatNumber(maxRate)}${spread(maxRateRange, formatNumber)}${headroom}.`
}

function limitSentence(answer: ServerAnswer): string | false {
  const busy = busySentence(answer)
  return busy ? `${waitClause(answer)}. ${busy}` : boundSentence(answer.learned)
}

export function closedSentence({ closed }: ServerAnswer): string | false {
  if (!closed) return false
  const { users, ramping, thinkTime, kneeUsers, kneeUsersRange } = closed
  const pause = thinkTime < 0.0005 ? 'send again at once' : `pause for ${formatSeconds(thinkTime)} on average`
  const knee =
    kneeUsers === null
      ? 'It shows no knee; a longer test with more users may.'
      : `The knee is at about ${counted(Math.max(1, kneeUsers), 'user')}${spread(kneeUsersRange, formatCount)}: past it, more users add latency and no throughput.`
  return `This is a closed load test: ${ramping ? 'up to ' : ''}${counted(users, 'user')}, who wait for each answer and ${pause}. ${knee}`
}

function latencySentence({ learned, curve }: ServerAnswer): string {
  const { measured, meanWork, meanOutside, bound, replay } = learned
  const logged = `The log measured a mean latency of ${formatSeconds(measured.meanResponse)} and a p99 of ${formatSeconds(measured.p99)}.`
  if (bound) return logged
  const outside = meanOutside > 0.005 * meanWork ? ` and ${formatSeconds(meanOutside)} outside it` : ''
  const knee = replay.agrees && curve?.kneeRate
  return sentences(
    logged,
    `Without waiting, a request spends ${formatSeconds(meanWork)} at the limit${outside}.`,
    !!knee && `The knee, where waiting doubles the mean, is at ${formatNumber(knee)} requests a second.`,
  ).join(' ')
}

export function heaviestSentence(
  { endpoints, meanWork, bound, caveats }: LearnedServer,
  names?: EndpointNames,
): string | false {
  if (endpoints.length < 2) return false
  const {
    endpoint,
    share,
    meanWork: own,
  } = endpoints.reduce((a, b) => (b.share * b.meanWork > a.share * a.meanWork ? b : a))
  return `${endpointLabel(endpoint, names)} makes ${formatPercent((share * own) / meanWork)} of the ${bound ? 'time spent' : 'work'}, with ${formatPercent(share)} of the requests${caveats.some(({ kind }) => kind === 'left-out') ? ' that the server was learned from' : ''}.`
}

function doubts({ server, kinds, sizeRange, caveats }: LearnedServer): string[] {
  const others = (['pool', 'cores', 'stage'] as const).filter(
    (kind) => kind !== server.limit.kind && kinds[kind] > 0.02,
  )
  return sentences(
    sizeRange &&
      sizeRange[0] < sizeRange[1] &&
      `from ${formatCount(sizeRange[0])} to ${counted(sizeRange[1], unitNameOf(server.limit))} fit the log`,
    others.length > 0 && `it could also be ${others.map((kind) => kindNames[kind]).join(' or ')}`,
    caveats.some(({ kind }) => kind === 'rough-fit') && 'it does not explain the whole pattern of waiting',
  )
}

function checkSentence({ holdout }: LearnedServer): string | false {
  if (!holdout) return false
  const { measured, modelled, requests, agrees } = holdout
  return `Checked against the last ${counted(requests, 'request')}, after learning without them, it ${agrees ? 'predicts' : 'is off: it predicts'} a p99 of ${formatSeconds(modelled.p99)} (measured: ${formatSeconds(measured.p99)}) and a mean of ${formatSeconds(modelled.meanResponse)} (${formatSeconds(measured.meanResponse)}).`
}

export function confidenceSentence({ learned, known }: ServerAnswer): string {
  const { bound, confidence } = learned
  if (bound) {
    const isCoarse = learned.caveats.some(({ kind }) => kind === 'coarse-timestamps' || kind === 'coarse-durations')
    return `The limit is unknown: give the workers or cores if you know them, or use a log ${isCoarse ? 'with finer times' : 'from a busier period'}.`
  }
  const given = known.kind || known.size
  const why = confidence === 'low' && given ? ['the log does not bear out what you gave'] : doubts(learned)
  const lead = `Confidence is ${confidence}${why.length > 0 ? `: ${listed(why)}` : ''}.`
  return sentences(lead, checkSentence(learned)).join(' ')
}

export function serverFindings(answer: ServerAnswer, names?: EndpointNames): string[] {
  const { learned } = answer
  return sentences(
    headline(mismatchSentence(learned), limitSentence(answer)),
    closedSentence(answer),
    latencySentence(answer),
    confidenceSentence(answer),
    heaviestSentence(learned, names),
  )
}
