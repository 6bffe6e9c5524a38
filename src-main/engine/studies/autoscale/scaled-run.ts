/** Plays requests through a server whose nodes an autoscaler adds and removes. */
import { clamp } from '@shared/clamp'
import { sizeOf, type Server } from '@shared/server'
import type { Autoscaler } from '@shared/studies/autoscale/schema'
import type { TimeRange } from '@shared/trace-profile'
import { emptyOutcome, type Outcome, type Requests } from '../../simulation/requests'
import { RunningServer } from '../../simulation/running-server'
import { Controller } from './controller'

export interface ScaledRun extends Outcome {
  /** The nodes that were paid for in each sync period: starting, ready or still draining. */
  nodes: Uint16Array
}

/** The autoscaler has been running before the log starts, and has settled on the work of its first seconds. */
const settlingTime = 300

function firstReplicas(server: Server, { arrivals, work }: Requests, period: TimeRange, scaler: Autoscaler): number {
  const seconds = Math.min(settlingTime, (period.end - period.start) / 10)
  let offered = 0
  for (let k = 0; arrivals[k] < period.start + seconds; k++) offered += work[k]
  const needed = Math.ceil(offered / seconds / sizeOf(server.limit) / scaler.targetUtilization)
  return clamp(needed, scaler.minReplicas, scaler.maxReplicas)
}

/** The metric is the share of the ready nodes' workers that were busy over the last sync period. */
export function playScaled(
  server: Server,
  requests: Requests,
  period: TimeRange,
  scaler: Autoscaler,
  seed = 1,
): ScaledRun {
  const { arrivals } = requests
  const outcome = emptyOutcome(arrivals.length)
  const first = firstReplicas(server, requests, period, scaler)
  const running = new RunningServer({ ...server, nodes: first }, requests, outcome, seed)
  const controller = new Controller(scaler)
  const nodes = new Uint16Array(Math.ceil((period.end - period.start) / scaler.syncPeriod))
  /** When each starting node will be ready, the earliest first. */
  const starting: number[] = []
  let draining: number[] = []
  let now = period.start
  let sent = 0

  /** Plays up to `until`, and returns the busy worker-seconds. */
  function advance(until: number): number {
    let busy = 0
    for (;;) {
      const event = running.nextEvent
      const arrival = sent < arrivals.length ? arrivals[sent] : Infinity
      const next = Math.min(event, arrival, until)
      if (next > now) busy += running.busyWorkers * (next - now)
      now = Math.max(now, next)
      if (next === event) running.step()
      else if (next === arrival) running.send(sent++, now)
      else return busy
    }
  }

  for (let sync = 0; sync < nodes.length; sync++) {
    const end = period.start + (sync + 1) * scaler.syncPeriod
    let busy = 0
    let nodeSeconds = 0
    while (now < end) {
      const until = Math.min(end, starting[0] ?? Infinity)
      nodeSeconds += running.openNodes.length * (until - now)
      busy += advance(until)
      for (; starting[0] <= now; starting.shift()) running.addNode(now)
    }
    const open = [...running.openNodes]
    if (draining.length > 0) draining = draining.filter((node) => running.connectionsOf(node) > 0)
    nodes[sync] = open.length + starting.length + draining.length
    const utilization = Math.min(1, busy / nodeSeconds / sizeOf(server.limit))
    const desired = controller.decide(now, open.length, starting.length, utilization)
    while (open.length + starting.length < desired) starting.push(now + scaler.startupDelay)
    // Pods that are not ready yet are removed first, and then the newest.
    starting.length = Math.max(0, desired - open.length)
    for (const node of open.slice(desired)) {
      running.drainNode(node, now)
      draining.push(node)
    }
  }
  advance(arrivals[arrivals.length - 1])
  while (running.nextEvent < Infinity) running.step()
  return { ...outcome, nodes }
}
