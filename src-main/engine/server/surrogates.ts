/**
 * Surrogate logs: plays the logged arrivals through a candidate server, with own times drawn afresh from those of the quiet requests.
 * Every candidate gets the same random numbers, so that their differences are not noise.
 */
import type { OwnTimeSplit } from '@shared/learned-server'
import { workRateOf, type Server } from '@shared/server'
import { addInto, asRow } from '../linalg/matrix'
import { range, sum } from '../linalg/vector'
import { watchesNodes } from '../simulation/balancers'
import { Random } from '../simulation/random'
import { emptyOutcome, type Outcome } from '../simulation/requests'
import { simulate } from '../simulation/simulate'
import { sortWithOrder } from '../statistics/sort-order'
import { groupsOf, slowLevel, type Baseline } from './baseline'
import { gather, spanOf, type Served } from './log'
import { workOf, type OwnTimes } from './split'

/** Quiet requests may have waited a little too. For light and heavy endpoints, what takes that out of their excess. */
export type Adjustment = { shift: number; scale: number }[]
export const unadjusted: Adjustment = [0, 1].map(() => ({ shift: 0, scale: 1 }))

export interface Candidate {
  server: Server
  /** For a stage that comes last: about half of the outside time follows it after all. */
  midway?: boolean
  split: OwnTimeSplit
  share: number
  adjustment: Adjustment
}

interface Draw {
  excess: Float64Array
  noise: Float64Array
  /** Where the timestamps are coarse: other arrival times within the same ticks, in order, and whose they are. */
  moved?: { arrivals: Float64Array; order: Uint32Array }
  last?: { adjustment: Adjustment; times: OwnTimes }
}

/** Whether the timestamps hide which requests overlapped. */
export const isCoarse = ({ served, typical }: Baseline): boolean =>
  served.timestampResolution >
  0.5 * Math.exp(served.endpoints.reduce((total, endpoint) => total + typical[endpoint], 0) / served.endpoints.length)

/** The logged nodes, where the server is the logged one and its balancer would choose them again. */
export const loggedNodesFor = (server: Server, served: Pick<Served, 'nodes' | 'nodeCount'>): Uint16Array | undefined =>
  server.nodes > 1 &&
  server.nodes === served.nodeCount &&
  server.balancer !== 'shared' &&
  !watchesNodes(server.balancer)
    ? served.nodes
    : undefined

/** What is left of each own time beside its work. A slow period lengthens this part alone. */
function outsideOf(own: Float64Array, work: Float64Array, levels: Float64Array): Float64Array {
  const outside = new Float64Array(own.length)
  for (let k = 0; k < own.length; k++)
    outside[k] = (levels[k] > slowLevel ? own[k] * Math.exp(levels[k]) : own[k]) - work[k]
  return outside
}

/** Takes a random part, about half, out of each outside time, and returns those parts. */
function takeLaterPart(outside: Float64Array, noise: Float64Array): Float64Array {
  const later = new Float64Array(outside.length)
  for (let k = 0; k < later.length; k++)
    outside[k] -= later[k] = outside[k] / (1 + Math.exp(0.7 * noise[(k + 1) % later.length]))
  return later
}

function roundTo(tick: number, times: Float64Array): void {
  for (let k = 0; k < times.length; k++) times[k] = tick * Math.round(times[k] / tick)
}

export class Surrogates {
  private readonly draws: Draw[] = []
  private readonly outcome: Outcome
  /** For each group of endpoints, its requests, and the standardised excesses of its quiet ones in order. */
  private readonly groups: { members: number[]; donors: Float64Array }[]
  /** Each own time when its excess is 0. A slow period does not load the limit, so it is not in this. */
  private readonly scales: Float64Array

  constructor(
    readonly baseline: Baseline,
    private readonly seed: number,
  ) {
    const { served, found, quietUpTo, excess, typical, spread, levels } = baseline
    const { groups, groupCount } = groupsOf(baseline)
    const all = range(0, found.length)
    const quiet = all.filter((k) => found[k] <= quietUpTo)
    this.groups = range(0, groupCount).map((group) => {
      const own = quiet.filter((k) => groups[k] === group)
      const donors = Float64Array.from(
        own.length >= 20 ? own : quiet,
        (k) => excess[k] / spread[served.endpoints[k]],
      ).sort()
      return { members: all.filter((k) => groups[k] === group), donors }
    })
    this.scales = levels.map((level, k) => Math.exp(typical[served.endpoints[k]] + (level > slowLevel ? 0 : level)))
    this.outcome = emptyOutcome(found.length)
  }

  /** Each donor is used equally often, which leaves only the noise of their order. */
  private drawOf(replicate: number): Draw {
    if (this.draws[replicate]) return this.draws[replicate]
    const { arrivals, timestampResolution: tick } = this.baseline.served
    const random = new Random(this.seed, 100 + replicate)
    const draw: Draw = { excess: new Float64Array(arrivals.length), noise: arrivals.map(() => random.normal()) }
    for (const { members, donors } of this.groups) {
      const even = Float64Array.from(
        members,
        (_, k) => donors[Math.floor(((k + random.uniform()) / members.length) * donors.length)],
      )
      random.shuffled(even).forEach((value, k) => (draw.excess[members[k]] = value))
    }
    if (isCoarse(this.baseline)) {
      const moved = arrivals.map((time) => tick * (Math.floor(time / tick) + random.uniform()))
      draw.moved = { arrivals: moved, order: new Uint32Array(arrivals.length).map((_, k) => k) }
      sortWithOrder(moved, draw.moved.order)
    }
    return (this.draws[replicate] = draw)
  }

  /** A search tries many servers with one adjustment, so the last result is kept for each replicate. Do not change it. */
  ownTimes(adjustment: Adjustment, replicate = 0): OwnTimes {
    const draw = this.drawOf(replicate)
    if (draw.last?.adjustment !== adjustment) draw.last = { adjustment, times: this.adjusted(draw, adjustment) }
    return draw.last.times
  }

  private adjusted({ excess: drawn, noise }: Draw, adjustment: Adjustment): OwnTimes {
    const { served, heavy, spread, offset } = this.baseline
    const excess = new Float64Array(drawn.length)
    const own = new Float64Array(drawn.length)
    for (let k = 0; k < own.length; k++) {
      const { shift, scale } = adjustment[heavy[served.endpoints[k]]]
      excess[k] = shift + scale * spread[served.endpoints[k]] * drawn[k]
      own[k] = Math.max(0.1 * offset, this.scales[k] * Math.exp(excess[k]) - offset)
    }
    return { own, excess, noise, spread: spread.map((value, endpoint) => value * adjustment[heavy[endpoint]].scale) }
  }

  /** The utilisation that a server would have if all own time were work. */
  fullUtilization(server: Server, adjustment: Adjustment): number {
    return sum(this.ownTimes(adjustment).own) / spanOf(this.baseline.served.arrivals) / workRateOf(server)
  }

  /** The latencies, rounded as the log's are. They are overwritten by the next call. */
  play({ server, midway, split, share, adjustment }: Candidate, replicate: number): Float64Array {
    const { served, levels } = this.baseline
    const times = this.ownTimes(adjustment, replicate)
    const work = workOf(this.baseline, times, share, split)
    const outside = outsideOf(times.own, work, levels)
    const later = midway && takeLaterPart(outside, times.noise)
    const nodes = loggedNodesFor(server, served)
    const { moved } = this.drawOf(replicate)
    const options = { seed: this.seed, into: this.outcome }
    const { latencies } = this.outcome
    if (moved) {
      const { arrivals, order } = moved
      const reordered = (values: Float64Array): Float64Array => gather(values, order, new Float64Array(order.length))
      const movedNodes = nodes && gather(nodes, order, new Uint16Array(order.length))
      simulate(server, { arrivals, work: reordered(work), outside: reordered(outside), nodes: movedNodes }, options)
      latencies.slice().forEach((latency, k) => (latencies[order[k]] = latency))
    } else simulate(server, { arrivals: served.arrivals, work, outside, nodes }, options)
    if (later) addInto(asRow(latencies), asRow(later))
    if (served.durationResolution > 0) roundTo(served.durationResolution, latencies)
    return latencies
  }
}
