/** "Why is it slow?" in sentences, for a server that was learned from the log. */
import { endpointLabel, type EndpointNames } from '../../endpoint-names'
import { serverToPlay, type LearnedEndpoint, type StudiedServer } from '../../learned-server'
import type { KeyFigure, Presentation, Table } from '../../presentation'
import { formatNumber, formatPercent, formatSeconds } from '../../units'
import { counted, listed, sentences } from '../../wording'
import { basisOn, headline, timeFigure } from '../figures'
import { boundSentence, mismatchSentence, serverText } from '../server/wording'
import { inSeconds } from '../time-scale'
import { atStudyLoad } from '../wording'
import { causeKeys, causesOf, slight } from './causes'
import { splitChart } from './charts'
import type { WhyAnswer, WhyOnServer } from './schema'
import { splitTable } from './tables'

type Answer = WhyAnswer & { onServer: WhyOnServer }

/** The max number of endpoints and of slow periods in a table. */
const maxRows = 10

/** Whether the log shows that requests do not wait, rather than failing to show what they wait for. */
const showsNoWaiting = ({ bound, caveats }: StudiedServer): boolean =>
  bound?.inFlight !== null && !caveats.some(({ kind }) => kind === 'rises-with-traffic')

function unknownLimitSentence(server: StudiedServer): string {
  const opening = `A request takes ${formatSeconds(server.measured.meanResponse)} on average`
  return showsNoWaiting(server)
    ? `${opening}, and no waiting was found in that: the time is the requests' own, so more workers would not shorten it.`
    : `${opening}, and this log cannot tell how much of that is waiting.`
}

/** The headline, then its reasons. */
function splitSentences(answer: Answer, server: StudiedServer): string[] {
  const { load, parts, replay, dependenceNoise } = atStudyLoad(answer)
  const { today, todayLoad, assumed } = answer.onServer
  const causes = causesOf(answer)
  const limit = serverText(serverToPlay(server).server)
  const rate = `${formatNumber((server.measured.rate * load) / todayLoad)} requests a second`
  const opening = today
    ? `Today a request takes ${formatSeconds(replay)} on average`
    : `${assumed ? `If the server has ${limit}, then at` : 'At'} ${formatPercent(load)} utilisation (${rate}) a request would take ${formatSeconds(replay)} on average`
  const wait = replay - parts.service
  const split = `${opening}, and ${formatPercent(Math.max(0, wait) / replay)} of that is waiting${assumed ? '' : ` for ${limit}`}.`
  const ranked = causeKeys.toSorted((a, b) => parts[b] - parts[a])
  // The users of a closed test hold back while they wait, so the other orders of arrival could not have happened.
  if (today && server.closed)
    return [
      `${split} This is a closed load test, so the waiting is set by its ${counted(server.closed.users, 'user')}.`,
    ]

  const notable = ranked.filter((name) => name !== 'service' && Math.abs(parts[name]) >= 2.5 * slight * wait)
  const amounts = (sign: number): string[] =>
    notable
      .filter((name) => sign * parts[name] > 0)
      .map((name) => `${formatSeconds(Math.abs(parts[name]))} ${sign > 0 ? 'from' : 'for'} ${causes[name].phrase}`)
  const lucky = notable.includes('dependence') && Math.abs(parts.dependence) <= dependenceNoise
  const [largest] = ranked.filter((name) => !lucky || name !== 'dependence')
  return sentences(
    `${split} The largest part is ${causes[largest].phrase}. ${causes[largest].remedy}`,
    wait >= slight * replay &&
      `The waiting is ${listed(amounts(1))}${amounts(-1).length > 0 ? `, less ${listed(amounts(-1))}` : ''}.${lucky ? ' A random order of the work could have done as much as the real one.' : ''}`,
  )
}

function splitFigures(answer: Answer): KeyFigure[] {
  const { load, parts, replay } = atStudyLoad(answer)
  const basis = basisOn(answer.workload)
  return [
    timeFigure('Mean latency', replay, inSeconds, answer.onServer.today ? 'measured' : basis),
    timeFigure('Own time', parts.service, inSeconds, basis, 'without waiting'),
    timeFigure('Wait', Math.max(0, replay - parts.service), inSeconds, basis, `at ${formatPercent(load)} utilisation`),
  ]
}

const measuredFigures = ({ measured }: StudiedServer): KeyFigure[] => [
  timeFigure('Mean latency', measured.meanResponse, inSeconds, 'measured'),
  timeFigure('p99 latency', measured.p99, inSeconds, 'measured'),
]

/** Each endpoint with its share of all the latency, the largest first. */
function rankedEndpoints({ endpoints }: StudiedServer): (LearnedEndpoint & { ofLatency: number })[] {
  const total = endpoints.reduce((sum, { share, meanResponse }) => sum + share * meanResponse, 0)
  return endpoints
    .map((each) => ({ ...each, ofLatency: (each.share * each.meanResponse) / total }))
    .sort((a, b) => b.ofLatency - a.ofLatency)
}

function endpointSentence(server: StudiedServer, names?: EndpointNames): string | false {
  if (server.endpoints.length < 2) return false
  const [{ endpoint, share, ofLatency, meanResponse }] = rankedEndpoints(server)
  return `${endpointLabel(endpoint, names)} makes the most of today's latency, ${formatPercent(ofLatency)}: it has ${formatPercent(share)} of the requests, at ${formatSeconds(meanResponse)} each.`
}

function endpointTable(server: StudiedServer, names?: EndpointNames): Table {
  const ranked = rankedEndpoints(server)
  return {
    title: "Today's latency by endpoint",
    caption: ranked.length > maxRows ? `The ${maxRows} of ${ranked.length} endpoints that make the most.` : undefined,
    columns: [
      { label: 'Endpoint' },
      { label: 'Share of the latency', unit: 'percent' },
      { label: 'Share of the requests', unit: 'percent' },
      { label: 'Mean latency', unit: 'seconds' },
      ...(server.bound ? [] : [{ label: 'Own time', unit: 'seconds' } as const]),
    ],
    rows: ranked
      .slice(0, maxRows)
      .map(({ endpoint, ofLatency, share, meanResponse, meanWork, meanOutside }) => [
        endpointLabel(endpoint, names),
        ofLatency,
        share,
        meanResponse,
        ...(server.bound ? [] : [meanWork + meanOutside]),
      ]),
  }
}

function slowPeriodSentence({ slowPeriods: slow }: WhyOnServer, { slowPeriods }: StudiedServer): string | false {
  if (!slow || slow.meanInside <= slow.meanOutside) return false
  return `The log has ${counted(slowPeriods.length, 'slow period')} that its traffic did not cause, as when a dependency or the host is slow. The ${formatPercent(slow.share)} of requests that came then took ${formatSeconds(slow.meanInside)} on average, and the others ${formatSeconds(slow.meanOutside)}, which adds ${formatSeconds(slow.share * (slow.meanInside - slow.meanOutside))} to the mean.`
}

const slowPeriodTable = ({ slowPeriods }: StudiedServer): Table => ({
  title: 'Slow periods not caused by traffic',
  caption: `Times count from the first request.${slowPeriods.length > maxRows ? ` These are the ${maxRows} longest.` : ''}`,
  columns: [
    { label: 'From', unit: 'seconds' },
    { label: 'Lasted', unit: 'seconds' },
    { label: 'Times as slow', unit: 'number' },
  ],
  rows: slowPeriods
    .toSorted((a, b) => b.end - b.start - (a.end - a.start))
    .slice(0, maxRows)
    .sort((a, b) => a.start - b.start)
    .map(({ start, end, factor }) => [start, end - start, factor]),
})

export function presentWhyOnServer(answer: Answer, server: StudiedServer, names?: EndpointNames): Presentation {
  const { workload, onServer } = answer
  const { today, assumed, unexplained } = onServer
  const waits = !(assumed && today)
  const replays = waits && !(today && server.closed)
  const slow = slowPeriodSentence(onServer, server)
  const [lead, ...reasons] = waits ? splitSentences(answer, server) : [unknownLimitSentence(server)]
  return {
    findings: sentences(
      headline(mismatchSentence(server), lead),
      ...reasons,
      boundSentence(server),
      endpointSentence(server, names),
      slow,
    ),
    figures: waits ? splitFigures(answer) : measuredFigures(server),
    warnings: sentences(
      ...workload.warnings,
      !today &&
        server.closed &&
        'This closed load test is replayed as open traffic, which does not slow down when the server does.',
    ),
    charts: replays ? [splitChart(answer)] : [],
    tables: [
      ...(server.endpoints.length > 1 ? [endpointTable(server, names)] : []),
      ...(slow ? [slowPeriodTable(server)] : []),
      ...(replays ? [splitTable(answer)] : []),
    ],
    notes: sentences(
      replays &&
        'Four replays through the server bring back one trait at a time: Poisson arrivals with shuffled work, then the real interarrival times shuffled, then the interarrival times in their order, then the work in its order. Each step is one part. Other utilisations run the same traffic faster or slower.',
      waits &&
        Math.abs(unexplained) >= slight * server.measured.meanResponse &&
        `Replay gives ${formatSeconds(Math.abs(unexplained))} ${unexplained > 0 ? 'less' : 'more'} than the log measured. That difference is counted in the own time.`,
      replays && 'The Kingman and heavy-traffic formulas are left out, as they describe a single worker.',
      ...workload.notes,
    ),
  }
}
