/**
 * A retry storm that cannot end need not be simulated request by request. Where abandoned work is still done and the
 * queue has no limit, every attempt then times out, so the queue is a fluid: it gains all the attempts of each request,
 * and loses the max throughput.
 */
import { amplificationOf, retrySpan, type Clients } from './clients'
import { alwaysDrains, type Setup } from './setup'

/** The chance that a random walk drains a queue that is taken as stuck is about e to the minus twice this. */
const escapeExponent = 5

export interface FluidQueue {
  /** The number of requests in the server at a time. Calls must not go back in time. */
  lengthAt(time: number): number
}

/** The queue from `now` on, where `next` is the first of `arrivals` that has not been sent. */
function fluidQueue(setup: Setup, arrivals: Float64Array, next: number, now: number, length: number): FluidQueue {
  const attempts = amplificationOf(setup.policy)
  const first = next
  return {
    lengthAt(time) {
      while (next < arrivals.length && arrivals[next] <= time) next++
      return length + attempts * (next - first) - setup.lastingThroughput * (time - now)
    },
  }
}

/** Gives a check to call as a run goes on. It returns the rest of the queue once the storm is sure never to end. */
export function stormWatch(
  setup: Setup,
  clients: Clients,
  arrivals: Float64Array,
): (next: number, now: number) => FluidQueue | null {
  const { policy, server, lastingRate, lastingThroughput, serviceScv } = setup
  const { timeout, cancelAbandoned, lostNodes } = policy
  if (timeout === undefined || cancelAbandoned || server.queueLimit !== null || alwaysDrains(setup)) return () => null
  const attempts = amplificationOf(policy)
  const drift = (attempts * lastingRate) / lastingThroughput - 1
  const stuckAbove = 1.5 * lastingThroughput * timeout + (escapeExponent * (attempts + serviceScv)) / drift
  const span = retrySpan(policy)
  let notBefore = lostNodes ? lostNodes.from + (lostNodes.duration ?? 0) + span : 0
  return (next, now) => {
    if (clients.inFlight < stuckAbove || now < notBefore || clients.jobsLeft > 0) return null
    if (now - Math.max(0, clients.lastSuccess) < span) return null
    // A lull in the traffic that is still to come may let the queue drain.
    const ahead = fluidQueue(setup, arrivals, next, now, clients.inFlight)
    for (let k = next; k <= arrivals.length; k++) {
      notBefore = k < arrivals.length ? arrivals[k] : setup.followedUntil
      if (ahead.lengthAt(notBefore) < 0.8 * stuckAbove) return null
    }
    return fluidQueue(setup, arrivals, next, now, clients.inFlight)
  }
}
