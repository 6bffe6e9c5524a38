/**
 * Predicts latency by playing traffic through a learned server. The estimate comes from the best alternative, and the
 * range from all of them. Each is anchored to the log: what it misses of the measured latency at today's traffic is
 * added to its other predictions.
 */
import { clamp } from '@shared/clamp'
import type { Alternative, Headroom, LearnedServer, Prediction, Ranged, ServerChange } from '@shared/learned-server'
import { Refusal } from '@shared/refusal'
import { poolOf, singleNode, sizeOf, workRateOf, type Limit, type Server } from '@shared/server'
import { largest, sum } from '../linalg/vector'
import { rejected } from '../simulation/requests'
import { simulate } from '../simulation/simulate'
import { mean } from '../statistics/moments'
import { sampleQuantile } from '../statistics/quantiles'
import { nodeShares } from './balancer'
import type { Recovered } from './recover'
import { drawnTraffic, loggedTraffic, retimedTraffic, type Traffic, type TrafficSource } from './traffic'
import { loggedNodesFor } from './trials'

/** The mean, or the quantile at a level such as 0.99. */
export type Statistic = 'mean' | number

function resized(limit: Limit, size: number): Limit {
  if (limit.kind === 'unknown') return poolOf(size)
  return limit.kind === 'pool'
    ? { ...limit, workers: size }
    : limit.kind === 'cores'
      ? { ...limit, cores: size }
      : { ...limit, servers: size }
}

/**
 * An alternative's server after a change. One of another size than the best is resized in proportion, and a single
 * node that becomes several gets round robin.
 */
export function changedServer(learned: LearnedServer, change: ServerChange, alternative = learned.best): Server {
  const { server, shared } = alternative
  const proportion = server.limit.kind === 'unknown' ? 1 : sizeOf(server.limit) / sizeOf(learned.server.limit)
  const nodes = shared ? 1 : (change.nodes ?? server.nodes)
  return {
    limit: change.size ? resized(server.limit, Math.max(1, Math.round(change.size * proportion))) : server.limit,
    nodes,
    balancer: nodes === 1 ? 'shared' : (change.balancer ?? (server.nodes === 1 ? 'round-robin' : server.balancer)),
    queueLimit: change.queueLimit === undefined ? server.queueLimit : change.queueLimit,
  }
}

function checkChange({ traffic, size, nodes, speed, endpointSpeed }: ServerChange): void {
  if (![traffic, speed, endpointSpeed?.speed].every((value) => value === undefined || (value > 0 && value < Infinity)))
    throw new Refusal('A multiple of the traffic or of the speed must be above zero; correct it and try again.')
  if (![size, nodes].every((value) => value === undefined || (Number.isInteger(value) && value >= 1)))
    throw new Refusal('Workers and nodes must be whole numbers from 1 up; correct them and try again.')
}

interface Run {
  utilization: number | null
  rejectedShare: number
  /** Infinity past saturation. */
  latency(statistic: Statistic): number
}

type Anchor = (statistic: Statistic, played: number) => number

function memoized<Key, Value>(compute: (key: Key) => Value): (key: Key) => Value {
  const values = new Map<Key, Value>()
  return (key) => {
    const value = values.get(key) ?? compute(key)
    values.set(key, value)
    return value
  }
}

const statisticOf = (latencies: Float64Array, statistic: Statistic): number =>
  statistic === 'mean' ? mean(latencies) : sampleQuantile(latencies, statistic)

const finite = (value: number): number | null => (Number.isFinite(value) ? value : null)
const ranged = (values: number[]): Ranged => ({
  estimate: finite(values[0]),
  range: [finite(Math.min(...values)), finite(Math.max(...values))],
})

/** Headroom is looked for between these multiples of today's traffic. */
const minMultiple = 0.01
const maxMultiple = 1000

/** Made once for a server and its traffic, it answers many questions quickly. */
export class Predictor {
  private readonly traffic: Traffic
  private readonly demandsOf: (alternative: Alternative) => Recovered
  private readonly anchors: (alternative: Alternative) => Anchor
  private readonly measuredOf: (statistic: Statistic) => number

  constructor(
    readonly learned: LearnedServer,
    { log, arrivals }: TrafficSource,
    private readonly seed = 1,
  ) {
    const logged = log && loggedTraffic(log)
    if (logged) this.traffic = arrivals ? retimedTraffic(logged, arrivals, seed) : logged
    else if (arrivals) this.traffic = drawnTraffic(learned, arrivals, seed)
    else throw new Refusal('A prediction needs traffic; give the log, or a traffic model.')
    this.demandsOf = memoized(this.traffic.demandsOf)
    this.anchors = memoized((alternative) => (logged ? this.anchorOf(alternative, logged) : (_, played) => played))
    this.measuredOf = memoized((statistic) => (logged ? statisticOf(logged.measured, statistic) : NaN))
  }

  private play(traffic: Traffic, alternative: Alternative, demands: Recovered, change: ServerChange): Run {
    const { traffic: multiple = 1, speed = 1, endpointSpeed } = change
    const server = changedServer(this.learned, change, alternative)
    const speedOf = (k: number): number => (traffic.endpoints[k] === endpointSpeed?.endpoint ? endpointSpeed.speed : 1)
    const work = speed === 1 && !endpointSpeed ? demands.work : demands.work.map((time, k) => time / speed / speedOf(k))
    const outside = endpointSpeed ? demands.outside.map((time, k) => time / speedOf(k)) : demands.outside
    const placed = server.balancer === alternative.server.balancer ? traffic.placed : undefined
    const nodes = placed && loggedNodesFor(server, placed)
    const isUneven = placed && nodes && this.learned.caveats.some(({ kind }) => kind === 'uneven-nodes')
    const offered = (multiple * traffic.rate * sum(work)) / (work.length + traffic.bypassed.length)
    const utilization = (offered / workRateOf(server)) * (isUneven ? largest(nodeShares(placed)) * server.nodes : 1)
    const known = server.limit.kind === 'unknown' ? null : utilization
    // The logged peak was survived, so it saturates a server only when the change makes it busier than today.
    const peak = utilization > 1.001 * (alternative.utilization ?? 0) ? traffic.peak : 1
    if (utilization * peak >= 1 && server.queueLimit === null)
      return { utilization: known, rejectedShare: 0, latency: () => Infinity }

    const arrivals = new Float64Array(work.length)
    for (let k = 0; k < arrivals.length; k++) arrivals[k] = traffic.arrivals[k] / multiple
    const { latencies } = simulate(server, { arrivals, work, outside, nodes }, { seed: this.seed })
    const answered = new Float64Array(latencies.length + traffic.bypassed.length)
    answered.set(traffic.bypassed)
    let count = traffic.bypassed.length
    for (let k = 0; k < latencies.length; k++) if (latencies[k] !== rejected) answered[count++] = latencies[k]
    return {
      utilization: known,
      rejectedShare: 1 - count / answered.length,
      latency: (statistic) => statisticOf(answered.subarray(0, count), statistic),
    }
  }

  /** Corrects an alternative's latency by what it misses of the measured one in the logged period. */
  private anchorOf(alternative: Alternative, logged: Traffic): Anchor {
    const slowPeriods = alternative.slowPeriods === 'absent' ? this.learned.best.slowPeriods : alternative.slowPeriods
    const asLogged = { ...alternative, drift: 1, slowPeriods, utilization: Infinity }
    const demands = logged.demandsOf(asLogged)
    const todayOf = memoized(this.play(logged, asLogged, demands, {}).latency)
    const unloadedOf = memoized(
      this.play(logged, { ...asLogged, server: singleNode({ kind: 'unknown' }) }, demands, {}).latency,
    )
    return (statistic, played) => {
      const today = todayOf(statistic)
      const missed = this.measuredOf(statistic) - today
      // What the server does not explain may not come again in a better period, and may stay in a worse one.
      if (!(today > 0 && today < Infinity) || (missed > 0 && alternative.slowPeriods === 'absent')) return played
      const unloaded = unloadedOf(statistic)
      const stays = (missed > 0 && alternative.drift > 1) || today < 1.05 * unloaded
      // Otherwise it is taken for waiting, and shrinks with the waiting.
      return played + missed * clamp(stays ? played / today : (played - unloaded) / (today - unloaded), 0, 1)
    }
  }

  private run(alternative: Alternative, change: ServerChange): Run {
    const run = this.play(this.traffic, alternative, this.demandsOf(alternative), change)
    const anchor = this.anchors(alternative)
    return { ...run, latency: (statistic) => anchor(statistic, run.latency(statistic)) }
  }

  /** Once workers are supposed for an unknown limit, the limits that were not ruled out no longer count. */
  private alternativesFor({ size }: ServerChange): Alternative[] {
    const { alternatives, bound } = this.learned
    return bound && size ? alternatives.filter(({ utilization }) => utilization === null) : alternatives
  }

  /** For a log that rules out no limit, the multiple of the traffic beyond which nothing can be promised. */
  private blindBeyond({ size, nodes, speed = 1, endpointSpeed }: ServerChange): number {
    const { bound, server, measured } = this.learned
    if (size || bound?.minMaxRate !== null) return Infinity
    const capacity =
      Math.min(1, (nodes ?? server.nodes) / server.nodes) * Math.min(1, speed) * Math.min(1, endpointSpeed?.speed ?? 1)
    return (capacity * measured.rate) / this.traffic.rate
  }

  /** Latency, rejections and utilisation after a change. `levels` are those of the quantiles, such as 0.99. */
  predict(change: ServerChange = {}, levels: readonly number[] = [0.99]): Prediction {
    checkChange(change)
    const { traffic: multiple = 1 } = change
    const runs = this.alternativesFor(change).map((alternative) => this.run(alternative, change))
    const unbounded = multiple > 1.001 * this.blindBeyond(change) ? [Infinity] : []
    const latency = (statistic: Statistic): Ranged =>
      ranged([...runs.map((run) => run.latency(statistic)), ...unbounded])
    const meanResponse = latency('mean')
    const utilization = ranged([...runs.map((run) => run.utilization ?? 0), ...unbounded])
    return {
      rate: multiple * this.traffic.rate,
      saturated: meanResponse.estimate === null,
      meanResponse,
      quantiles: levels.map(latency),
      rejectedShare: ranged(runs.map(({ rejectedShare }) => rejectedShare)),
      utilization: { ...utilization, estimate: runs[0].utilization },
    }
  }

  /** The estimate alone, which costs one simulation; null past saturation. */
  estimate(change: ServerChange, statistic: Statistic): number | null {
    checkChange(change)
    return finite(this.run(this.learned.best, change).latency(statistic))
  }

  /** The multiple of today's traffic up to which a statistic stays within `seconds`, with at most `maxRejected` rejected. */
  headroom(
    { statistic, seconds, maxRejected = 0.01 }: { statistic: Statistic; seconds: number; maxRejected?: number },
    change: Omit<ServerChange, 'traffic'> = {},
  ): Headroom {
    checkChange(change)
    const meets = (alternative: Alternative, traffic: number): boolean => {
      const run = this.run(alternative, { ...change, traffic })
      return run.rejectedShare <= maxRejected && run.latency(statistic) <= seconds
    }
    const lastMet = (alternative: Alternative): number => {
      let [low, high] = meets(alternative, 1) ? [1, maxMultiple] : [minMultiple, 1]
      if (low < 1 && !meets(alternative, low)) return 0
      if (high > 1 && meets(alternative, high)) return Infinity
      while (high > 1.003 * low) {
        const middle = Math.sqrt(low * high)
        if (meets(alternative, middle)) low = middle
        else high = middle
      }
      return low
    }
    const multiples = this.alternativesFor(change).map(lastMet)
    return ranged([...multiples, Math.min(multiples[0], this.blindBeyond(change))])
  }
}
