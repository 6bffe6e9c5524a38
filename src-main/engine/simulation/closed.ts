/** Closed arrivals: a fixed number of users, who each send a request, wait for the answer, think, and send again. */
import type { Server } from '@shared/server'
import { RequestHeap } from './heaps'
import { emptyOutcome, type Demands, type Outcome } from './requests'
import { noRequest, RunningServer } from './running-server'
import type { SimulationOptions } from './simulate'

/** The k-th request sent, by whichever user, takes entry k of each array. The run ends when all are answered. */
export interface ClosedTraffic extends Demands {
  users: number
  /** The user's pause after each request is answered or rejected, in seconds. */
  think: Float64Array
  /** When each user sends for the first time. By default they are spread evenly over one mean think time. */
  starts?: Float64Array
}

export interface ClosedOutcome extends Outcome {
  /** When each request was sent, in order. */
  arrivals: Float64Array
}

export function simulateClosed(server: Server, traffic: ClosedTraffic, options: SimulationOptions = {}): ClosedOutcome {
  const { users, think, starts } = traffic
  const count = traffic.work.length
  const { seed = 1, into = emptyOutcome(count) } = options
  const running = new RunningServer(server, traffic, into, seed)
  const arrivals = new Float64Array(count)
  const thinking = new RequestHeap()
  let totalThink = 0
  for (let k = 0; k < count; k++) totalThink += think[k]
  for (let user = 0; user < users; user++) thinking.push(0, starts ? starts[user] : (user * totalThink) / count / users)
  for (let sent = 0; ;) {
    const event = running.nextEvent
    const now = sent < count && thinking.size > 0 ? Math.min(event, thinking.minKey) : event
    if (now === Infinity) return { ...into, arrivals }
    let ended: number
    if (now === event) ended = running.step()
    else {
      thinking.pop()
      arrivals[sent] = now
      ended = running.send(sent++, now)
    }
    if (ended !== noRequest) thinking.push(0, now + think[ended])
  }
}
