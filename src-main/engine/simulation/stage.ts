/** Recursions for a first-come-first-served stage that is not simply the first thing in a request. */
import { firstComeWaits } from './first-come'
import { RequestHeap } from './heaps'
import { rejected, type Requests } from './requests'

/** Requests reach the stage after their outside time, and so in another order than they arrived in. */
export function lastStageWaits(
  { arrivals, work, outside }: Requests,
  servers: number,
  queueLimit: number,
  waits: Float64Array,
): void {
  if (!outside) return firstComeWaits(arrivals, work, servers, queueLimit, waits)
  const count = arrivals.length
  const order = new Int32Array(count)
  const entries = new Float64Array(count)
  const away = new RequestHeap()
  for (let k = 0, entered = 0; entered < count;) {
    if (k < count && (away.size === 0 || arrivals[k] < away.minKey)) away.push(k, arrivals[k] + outside[k++])
    else {
      entries[entered] = away.minKey
      order[entered++] = away.pop()
    }
  }
  const ordered = new Float64Array(count)
  for (let k = 0; k < count; k++) ordered[k] = work[order[k]]
  firstComeWaits(entries, ordered, servers, queueLimit, waits)
  ordered.set(waits)
  for (let k = 0; k < count; k++) waits[order[k]] = ordered[k]
}

/**
 * A request blocks the loop for its work, spends its outside time off it, and queues for it again to answer. Answering
 * takes no time, so it delays no other request, and waits only for the work that arrived before it came back.
 */
export function eventLoopWaits(
  { arrivals, work, outside }: Requests,
  loops: number,
  queueLimit: number,
  waits: Float64Array,
): void {
  const freeAfter = new Float64Array(arrivals.length)
  firstComeWaits(arrivals, work, loops, queueLimit, waits, freeAfter)
  for (let k = 0; k < arrivals.length; k++) {
    if (waits[k] === rejected) continue
    const back = arrivals[k] + waits[k] + work[k] + (outside ? outside[k] : 0)
    waits[k] += Math.max(0, freeAfter[lastBefore(arrivals, back, k)] - back)
  }
}

/** The last index from `low` on whose time is before `time`, or else `low`: doubling steps, and then bisection. */
function lastBefore(times: Float64Array, time: number, low: number): number {
  let step = 1
  for (; low + step < times.length && times[low + step] < time; step *= 2) low += step
  for (step >>= 1; step > 0; step >>= 1) if (low + step < times.length && times[low + step] < time) low += step
  return low
}
