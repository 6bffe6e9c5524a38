/** One run of an incident, event by event. */
import { searchSorted } from '../../../statistics/sort-order'
import { Clients, ends, type AttemptBuffers, type RunRequests } from './clients'
import { alwaysDrains, isOverloaded, type Setup } from './setup'
import { stormWatch } from './storm'

export interface Run {
  requests: RunRequests
  /** One of `ends` for each request, and the time of that end. Every request up to the horizon has one. */
  endings: Uint8Array
  endedAt: Float64Array
  /** When each attempt was sent. The next run overwrites it. */
  attemptTimes: Float64Array
  /** The first request that was not simulated, because the storm could no longer end; null if all were. */
  stuckFrom: number | null
  /** The attempts in the server at each of the times that were asked for. */
  lengths: Float64Array
  /** The first time, once the trouble is over, at which the server was calm. */
  calmAt: number | null
  recovers: boolean
  lastSuccess: number
  /** The requests sent from time 0 up to the horizon are those from `first` up to `end`. */
  counted: { first: number; end: number }
  failed: number
}

export interface RunOptions {
  /** The server is calm with this many outstanding attempts or fewer. */
  calmLevel: number
  buffers: AttemptBuffers
  seed: number
  times: readonly number[]
}

export function playRun(setup: Setup, requests: RunRequests, { calmLevel, buffers, seed, times }: RunOptions): Run {
  const { policy, period, horizon, judgedFrom, followedUntil } = setup
  const { arrivals, jobs } = requests
  const clients = new Clients(setup.server, policy, requests, buffers, seed)
  const { server, endings } = clients
  const watchStorm = stormWatch(setup, clients, arrivals)
  const counted = { first: Math.max(jobs, searchSorted(arrivals, 0)), end: searchSorted(arrivals, horizon, true) }
  const lengths = new Float64Array(times.length)
  const lost = policy.lostNodes
  let nodeEvent = lost ? lost.from : Infinity
  let nodesAreDown = false
  let next = 0
  let sampled = 0
  /** Every request before this one has ended. */
  let unsettled = 0
  let calmAt: number | null = null
  let isCalmAtEnd = false
  let stuckFrom: number | null = null
  let then = -Infinity

  for (;;) {
    const event = server.nextEvent
    const timeout = clients.nextTimeout
    const arrival = next < arrivals.length ? arrivals[next] : Infinity
    const now = Math.min(event, timeout, nodeEvent, arrival, clients.nextRetry)
    // The state has been the same from `then` to `now`.
    while (sampled < times.length && times[sampled] < now) lengths[sampled++] = clients.inFlight
    if (now > period.until && clients.outstanding <= calmLevel && then < followedUntil) {
      calmAt ??= Math.max(then, period.until)
      if (now > judgedFrom) isCalmAtEnd = true
    }
    if (now === Infinity) break
    if (now > judgedFrom && (isCalmAtEnd || now > followedUntil)) {
      while (unsettled < counted.end && endings[unsettled] !== ends.pending) unsettled++
      if (unsettled === counted.end) break
    }
    then = now
    if (now === event) clients.step(now)
    else if (now === timeout) clients.timeOut(now)
    else if (lost && now === nodeEvent) {
      if (nodesAreDown) for (let k = 0; k < lost.count; k++) server.addNode(now)
      else clients.loseNodes(lost.count, now)
      nodeEvent = nodesAreDown ? Infinity : now + (lost.duration ?? Infinity)
      nodesAreDown = !nodesAreDown
    } else if (now !== arrival) clients.sendRetry(now)
    else {
      clients.sendNew(next++, now)
      const fluid = watchStorm(next, now)
      if (!fluid) continue
      for (; sampled < times.length; sampled++) lengths[sampled] = Math.round(fluid.lengthAt(times[sampled]))
      stuckFrom = next
      break
    }
  }

  let failed = 0
  for (let request = counted.first; request < counted.end; request++) {
    if (endings[request] === ends.pending) endings[request] = ends.timedOut
    if (endings[request] !== ends.succeeded) failed++
  }
  return {
    requests,
    endings,
    endedAt: clients.endedAt,
    attemptTimes: buffers.sentAt.subarray(0, clients.attempts),
    stuckFrom,
    lengths,
    calmAt,
    recovers: alwaysDrains(setup) || (isCalmAtEnd && !isOverloaded(setup)),
    lastSuccess: clients.lastSuccess,
    counted,
    failed,
  }
}
