/** A surge on a learned server or on several nodes: many runs of the simulator through the same timeline, averaged at each time. */
import { clamp } from '@shared/clamp'
import type { OnProgress } from '@shared/progress'
import type { Scenario } from '@shared/scenario'
import type { Server } from '@shared/server'
import { formatCount } from '@shared/units'
import { range } from '../../linalg/vector'
import { TooLarge } from '../../queues/surge/budget'
import { timelineWithin } from '../../queues/surge/solvers'
import { transientCollector } from '../../queues/surge/summary'
import { offeredRate } from '../../queues/surge/timeline'
import { Random } from '../../simulation/random'
import { arrivalTimes, rejected } from '../../simulation/requests'
import { simulate } from '../../simulation/simulate'
import { mean, variance } from '../../statistics/moments'
import { sampleQuantile } from '../../statistics/quantiles'
import { searchSorted } from '../../statistics/sort-order'
import type { Solution } from './methods'
import { arrivalMaker, expectedRequests, warmUpTime, type DemandSource } from './run-traffic'

/** The requests simulated over all runs, unless `minRuns` need more. */
const wantedRequests = 3e6
const minRuns = 5
const maxRuns = 2000
/** The maximum number of requests in one run. */
const maxRunLength = 5e6
/** Latency and rejections at a time are measured on about this many requests that arrive around it, over all runs. */
const requestsAtEachTime = 8000

/** What the runs showed at one time. */
interface Tally {
  /** The requests in flight, in each run. */
  lengths: Int32Array
  arrived: number
  rejected: number
  /** Of the requests that arrived around that time; `rejected` for those that were. */
  latencies: number[]
}

/** `near` is how many requests are sampled on each side of a time, and `reach` within how many seconds of it. */
function tallyRun(
  { arrivals, latencies, run }: { arrivals: Float64Array; latencies: Float64Array; run: number },
  { times, near, reach }: { times: Float64Array; near: number; reach: number },
  tallies: Tally[],
): void {
  const departed = new Int32Array(times.length + 1)
  let next = 0
  let rejections = 0
  let present = 0
  const first = searchSorted(arrivals, 0)
  times.forEach((time, i) => {
    for (; next < arrivals.length && arrivals[next] <= time; next++) {
      if (latencies[next] === rejected) rejections += +(next >= first)
      else {
        present++
        const end = arrivals[next] + latencies[next]
        departed[end <= time ? i : searchSorted(times, end)]++
      }
    }
    const tally = tallies[i]
    tally.lengths[run] = present -= departed[i]
    tally.arrived += next - first
    tally.rejected += rejections
    for (let k = Math.max(0, next - near); k < Math.min(arrivals.length, next + near); k++)
      if (Math.abs(arrivals[k] - time) <= reach) tally.latencies.push(latencies[k])
  })
}

/** With `logged` interarrival times, every run has those arrivals in place of the scenario's. */
export function simulateOnServer(
  { server, demands }: { server: Server; demands: DemandSource },
  scenario: Scenario,
  report: OnProgress,
  logged?: Float64Array,
): Solution {
  const timeline = timelineWithin(scenario)
  const times = Float64Array.from(scenario.at.times)
  const horizon = times[times.length - 1]
  const warmUp = warmUpTime(scenario, timeline[0], demands.meanOutside)
  const runLength = warmUp * offeredRate(timeline[0]) + expectedRequests(timeline, 0, horizon)
  if (runLength > maxRunLength)
    throw new TooLarge(
      `This surge has about ${formatCount(runLength)} requests, too many to simulate; shorten the time.`,
    )
  const runs = clamp(Math.round(wantedRequests / (runLength + times.length)), minRuns, maxRuns)
  const random = new Random(scenario.simulation.seed, 31)
  const loggedTimes = logged && arrivalTimes(logged)
  const nextArrivals = loggedTimes
    ? (): Float64Array => loggedTimes.subarray(0, searchSorted(loggedTimes, horizon, true))
    : arrivalMaker(timeline, warmUp, horizon, random)
  const sampling = { times, near: Math.ceil(requestsAtEachTime / runs / 2), reach: horizon / 100 }
  const tallies = range(0, times.length).map((): Tally => ({
    lengths: new Int32Array(runs),
    arrived: 0,
    rejected: 0,
    latencies: [],
  }))
  for (let run = 0; run < runs; run++) {
    report({ stage: 'Simulating', fraction: run / runs })
    const arrivals = nextArrivals()
    const { latencies } = simulate(server, { arrivals, ...demands.draw(arrivals.length, random) }, { seed: run })
    tallyRun({ arrivals, latencies, run }, sampling, tallies)
  }

  const collector = transientCollector(scenario)
  const answered = tallies.map(({ lengths, latencies, ...counts }) => {
    const served = Float64Array.from(latencies.filter((latency) => latency !== rejected))
    const loss = latencies.length > 0 ? 1 - served.length / latencies.length : 0
    collector.addSample(lengths, { loss, arrived: counts.arrived / runs, rejected: counts.rejected / runs })
    return served
  })
  const standardError = tallies.map(({ lengths }) => Math.sqrt(variance(lengths) / (runs - 1)))
  return {
    solver: `a simulation of ${formatCount(runs)} runs`,
    method: 'simulation',
    approximate: true,
    transient: { ...collector.result(), standardError },
    latency: {
      mean: answered.map((served) => (served.length > 0 ? mean(served) : null)),
      p99: answered.map((served) => (served.length >= 200 ? sampleQuantile(served, 0.99) : null)),
    },
    warnings: runs < 40 ? [`Each run is long, so there were only ${runs}, and the upper percentiles are rough.`] : [],
  }
}
