/**
 * Predicts latency by playing traffic through a learned server. The estimate comes from the best alternative, and the
 * range from all of them. Each is anchored to the log: what it misses of the measured latency at today's traffic is
 * added to its other predictions.
 */
import type { Compliance } from '@shared/compliance'
import { finiteOrNull } from '@shared/finite'
import type { Alternative, Headroom, LearnedServer, Prediction, Ranged, ServerChange } from '@shared/learned-server'
import { Refusal } from '@shared/refusal'
import { complianceOf } from '../simulation/compliance'
import { selected, type Statistic } from '../simulation/statistic'
import type { ServerLog } from './log'
import { anchorOf, measuredIn, memoized, play, type Anchor, type Run } from './play'
import type { Recovered } from './recover'
import {
  drawnTraffic,
  loggedTraffic,
  retimedTraffic,
  type LoggedTraffic,
  type Traffic,
  type TrafficSource,
} from './traffic'

export type { Statistic }
export { changedServer } from './play'

function checkChange({ traffic, size, nodes, speed, endpointSpeed }: ServerChange): void {
  if (![traffic, speed, endpointSpeed?.speed].every((value) => value === undefined || (value > 0 && value < Infinity)))
    throw new Refusal('A multiple of the traffic or of the speed must be above zero; correct it and try again.')
  if (![size, nodes].every((value) => value === undefined || (Number.isInteger(value) && value >= 1)))
    throw new Refusal('Workers and nodes must be whole numbers from 1 up; correct them and try again.')
}

const ranged = (values: number[]): Ranged => ({
  estimate: finiteOrNull(values[0]),
  range: [finiteOrNull(Math.min(...values)), finiteOrNull(Math.max(...values))],
})

/** Headroom is looked for between these multiples of today's traffic. */
const minMultiple = 0.01
const maxMultiple = 1000

/** The log's own traffic, and what ties each alternative to the latency that it measured. */
interface Logged {
  traffic: LoggedTraffic
  anchorOf: (alternative: Alternative) => Anchor
}

function prepared(learned: LearnedServer, log: ServerLog, seed: number): Logged {
  const logged = loggedTraffic(log)
  const traffic = { ...logged, demandsOf: memoized(logged.demandsOf) }
  const measuredOf = measuredIn(logged)
  return { traffic, anchorOf: memoized((alternative) => anchorOf({ learned, seed }, alternative, logged, measuredOf)) }
}

/** By the server's best alternative. A search over added traffic makes a predictor for each multiple, all from one log. */
const lastPrepared = new WeakMap<Alternative, { arrivals: Float64Array; seed: number; logged: Logged }>()

function preparedOnce(learned: LearnedServer, log: ServerLog, seed: number): Logged {
  const last = lastPrepared.get(learned.best)
  if (last?.arrivals === log.arrivals && last.seed === seed) return last.logged
  const logged = prepared(learned, log, seed)
  lastPrepared.set(learned.best, { arrivals: log.arrivals, seed, logged })
  return logged
}

/** Made once for a server and its traffic, it answers many questions quickly. */
export class Predictor {
  private readonly logged?: Logged
  private readonly traffic: Traffic
  private readonly demandsOf: (alternative: Alternative) => Recovered

  constructor(
    readonly learned: LearnedServer,
    { log, arrivals }: TrafficSource,
    private readonly seed = 1,
  ) {
    const logged = (this.logged = log && preparedOnce(learned, log, seed))
    if (logged) this.traffic = arrivals ? retimedTraffic(logged.traffic, arrivals, seed) : logged.traffic
    else if (arrivals) this.traffic = drawnTraffic(learned, arrivals, seed)
    else throw new Refusal('A prediction needs traffic; give the log, or a traffic model.')
    this.demandsOf = memoized(this.traffic.demandsOf)
  }

  private play(alternative: Alternative, change: ServerChange): Run {
    const { learned, seed } = this
    return play({ learned, seed }, this.traffic, alternative, this.demandsOf(alternative), change)
  }

  private run(alternative: Alternative, change: ServerChange): Run {
    const run = this.play(alternative, change)
    const anchor = this.logged?.anchorOf(alternative)
    return anchor ? { ...run, latency: (statistic) => anchor(statistic, run.latency(statistic)) } : run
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

  /** Latency, rejections and utilisation after a change. `levels` are the statistics to give as `quantiles`, such as 0.99. With `bestOnly` it costs one simulation, and each range is just the estimate. */
  predict(change: ServerChange = {}, levels: readonly Statistic[] = [0.99], { bestOnly = false } = {}): Prediction {
    checkChange(change)
    const { traffic: multiple = 1 } = change
    const runs = (bestOnly ? [this.learned.best] : this.alternativesFor(change)).map((alternative) =>
      this.run(alternative, change),
    )
    const unbounded = !bestOnly && multiple > 1.001 * this.blindBeyond(change) ? [Infinity] : []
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
    return finiteOrNull(this.run(this.learned.best, change).latency(statistic))
  }

  /** How the best estimate keeps a limit after a change; null past saturation. Its minutes are those of the traffic. */
  compliance(change: ServerChange, statistic: Statistic, limit: number): Compliance | null {
    checkChange(change)
    const { samples, latency } = this.play(this.learned.best, change)
    const played = latency(statistic)
    const anchored = this.logged?.anchorOf(this.learned.best)(statistic, played) ?? played
    // The limit moves with the anchor, so that the budget is just spent when the statistic just meets the limit.
    const shift = played < Infinity ? anchored - played : 0
    return samples && complianceOf(samples, selected(statistic), limit - shift)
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
