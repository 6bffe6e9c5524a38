/** A learned server in words, for every study that runs on one. */
import type { Caveat, LearnedServer, Ranged, StudiedServer } from '../../learned-server'
import { sizeOf, type Limit, type Server } from '../../server'
import { formatCount, formatNumber, formatPercent, formatSeconds, formatValue, type Unit } from '../../units'
import { counted, sentences } from '../../wording'

/** What one unit of a limit is called. */
export const unitNameOf = (limit: Limit): string =>
  ({ pool: 'worker', cores: 'core', stage: 'slot', unknown: 'worker' })[limit.kind]

function limitText(limit: Limit): string {
  const size = counted(sizeOf(limit), unitNameOf(limit))
  switch (limit.kind) {
    case 'pool':
      return `a pool of ${size}`
    case 'cores':
      return `${size} shared by all requests`
    case 'stage':
      if (limit.position === 'loop')
        return limit.servers === 1 ? 'one event loop' : counted(limit.servers, 'event loop')
      return limit.servers === 1
        ? 'a stage that requests pass one at a time, such as a lock'
        : `a stage with ${size}, such as a pool of connections`
    case 'unknown':
      return 'no known limit'
  }
}

/** Such as "a pool of 2 workers on each of 3 nodes". */
export const serverText = ({ limit, nodes }: Server): string =>
  `${limitText(limit)}${nodes > 1 ? ` on each of ${formatCount(nodes)} nodes` : ''}`

/** Such as "350 ms to 420 ms", or "350 ms or more" for a range with no upper end. */
export function rangeText([low, high]: Ranged['range'], unit: Unit): string {
  if (low === null) return 'no steady value'
  return `${formatValue(low, unit)} ${high === null ? 'or more' : `to ${formatValue(high, unit)}`}`
}

/** Whether a log without a known limit would have shown one, had requests met it. If not, it promises no headroom. */
export const wouldShowLimit = ({ bound, caveats }: LearnedServer): boolean =>
  bound?.inFlight !== null &&
  !caveats.some(({ kind }) => ['rises-with-traffic', 'sampled-log', 'coarse-durations', 'short-log'].includes(kind))

/** What the log says of a server that showed no limit; false when it showed one. */
export function boundSentence({ bound, caveats, measured }: LearnedServer): string | false {
  if (!bound) return false
  const has = (...kinds: Caveat['kind'][]): boolean => caveats.some(({ kind }) => kinds.includes(kind))
  const peak = bound.rate > 1.05 * measured.rate ? ` (the busiest ${formatSeconds(bound.seconds)})` : ''
  const rate = `${formatNumber(bound.rate)} requests a second${peak}`
  const carried = `It carried up to ${rate}, and nothing is known beyond that.`
  if (has('rises-with-traffic'))
    return `Latency rises with the traffic, but this log does not show what limits the server. ${carried}`
  if (bound.inFlight === null || has('sampled-log', 'coarse-durations'))
    return `This log cannot show what limits the server. ${carried}`
  if (has('short-log')) return `This log is too short to show what limits the server. ${carried}`
  return `No limit was met up to ${counted(bound.inFlight, 'request')} in flight and ${rate}, so latency stays as it is at least that far.`
}

/** False when the server gives back today's latency. Otherwise an answer must open with this sentence. */
export function mismatchSentence({ replay: { agrees, measured, modelled } }: LearnedServer): string | false {
  const text = ({ meanResponse, p99 }: typeof measured): string =>
    `a mean of ${formatSeconds(meanResponse)} and a p99 of ${formatSeconds(p99)}`
  return (
    !agrees &&
    `The learned server does not give back today's latency: it gives ${text(modelled)}, where the log measured ${text(measured)}. Take what follows as rough.`
  )
}

export const unusedLimitSentence =
  'The cores or kind of limit that you gave are used only when the server is learned from logged durations. This answer is for the workers that it names.'

function caveatSentence(caveat: Caveat): string {
  switch (caveat.kind) {
    case 'coarse-timestamps':
      return `Timestamps of ${formatSeconds(caveat.resolution)} hide which requests overlapped, as a typical one takes ${formatSeconds(caveat.medianResponse)}; log milliseconds (nginx: $msec, Apache: %{msec}t).`
    case 'coarse-durations':
      return `Durations are logged in steps of ${formatSeconds(caveat.resolution)}, too coarse to show waiting; log finer ones (nginx: $request_time, Apache: %D).`
    case 'short-log':
      return `${counted(caveat.requests, 'request')} are too few to be sure of a limit; use at least ${formatCount(caveat.wanted)} from a busy hour, with every request logged.`
    case 'sampled-log':
      return 'The log holds only some of the requests, so it cannot show what they waited for; log every request for a few busy minutes.'
    case 'unseen-cause':
      return 'Neighbouring requests are slow together more than the logged traffic explains. The log may be sampled, other traffic may share the server, or it may pause; if it is sampled, log every request for a few busy minutes.'
    case 'rises-with-traffic':
      return 'Latency rises with the traffic, but the log does not show which limit causes that, so expect more than the estimate; a log from a busier period would show it.'
    case 'rough-fit':
      return 'The learned limit explains most of the waiting but not all of its pattern, so the ranges are wide.'
    case 'wandering-speed':
      return `The server's speed wandered by about ${formatPercent(caveat.spread)} during the log, and the ranges allow for that.`
    case 'shared-limit':
      return `All ${formatCount(caveat.nodes)} nodes wait for the same limit, such as a database, so more nodes would not help.`
    case 'uneven-nodes':
      return `The busiest node gets ${formatNumber(caveat.busiest)} times an even share of the requests, and saturates first.`
    case 'left-out':
      return `The server was not learned from ${sentences(
        caveat.withoutDuration > 0 && `${counted(caveat.withoutDuration, 'request')} without a duration`,
        caveat.longLived > 0 && counted(caveat.longLived, 'long-lived connection'),
        caveat.bypassed > 0 &&
          `${counted(caveat.bypassed, 'request')} that failed or were answered at once, or reached no node`,
      ).join(', or ')}.`
    case 'contradicts-known':
      return `The log contradicts what you gave, which was used all the same: by itself it shows ${serverText(caveat.found)}.`
  }
}

export function serverWarnings({ caveats, closed, notClosed }: LearnedServer & Partial<StudiedServer>): string[] {
  return [
    ...caveats.map(caveatSentence),
    ...(closed?.warnings ?? []),
    ...sentences(notClosed?.kind === 'unclear' && `This load test is taken as open traffic. ${notClosed.reason}`),
  ]
}
