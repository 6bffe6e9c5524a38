/** A queue over time by simulation: many runs through the same timeline, averaged at each time. */
import type { OnProgress } from '@shared/progress'
import { Refusal } from '@shared/refusal'
import type { Scenario } from '@shared/scenario'
import { serverOfScenario } from '@shared/server'
import { formatCount } from '@shared/units'
import { largest, range, sum, vectorOf } from '../../linalg/vector'
import { distributionMoments, surrogateWarnings } from '../../models/convert'
import { Random } from '../../simulation/random'
import { distributionSampler } from '../../simulation/sampling'
import type { Ledger } from '../../simulation/station'
import { mean, variance } from '../../statistics/moments'
import { momentStationOf } from '../station'
import { forked, loggedStream, streamMaker, type ArrivalStream } from './arrival-streams'
import { TooLarge } from './budget'
import { SimulatedRun, type Feed } from './simulated-run'
import { timelineWithin, type TransientResult } from './solvers'
import { transientCollector } from './summary'
import { offeredRate, sortedTimes, streamsOf, type Stream, type ConstantPeriod } from './timeline'
import { refuseOverloadedStation } from './transient-solver'

/** Runs come in this many batches, whose means give the standard error. */
const batches = 20
const maxRuns = 20_000
/** Over all runs. */
const maxServices = 4e8
/** The rejected share at a time is measured over this share of the horizon, just before that time. */
const lossWindow = 0.005

type Running = Map<Stream, ArrivalStream>

function runCount(
  { simulation, initial, feedback, at }: Scenario,
  timeline: ConstantPeriod[],
  horizon: number,
): number {
  const requests =
    initial.queueLength + sum(timeline.map((part) => offeredRate(part) * (Math.min(horizon, part.to) - part.from)))
  if ((batches * requests) / (1 - feedback) > maxServices) {
    throw new TooLarge(
      `One run has about ${formatCount(requests)} requests, too many to simulate ${batches} times over; shorten the time, or use the method "diffusion".`,
    )
  }
  const wanted = Math.min(maxRuns, simulation.requests / (requests + at.times.length))
  return batches * Math.max(1, Math.round(wanted / batches))
}

/** Draws when a request ends its last pass. For the count of requests, one that is fed back may as well stay in service. */
function endSampler({ service, feedback }: Scenario, random: Random): Ledger['endOf'] {
  const draw = distributionSampler(service, random)
  return (_, start) => {
    let end = start + draw()
    while (feedback > 0 && random.uniform() < feedback) end += draw()
    return end
  }
}

const feedsOf = ({ running }: ConstantPeriod, arrivalsOf: (stream: Stream) => ArrivalStream): Feed[] =>
  running.filter(({ speed }) => speed > 0).map(({ stream, speed }) => ({ arrivals: arrivalsOf(stream), speed }))

/**
 * Starts in the steady state: runs branch off one long run (`trunk`) under the traffic of time 0. Between branches the
 * trunk plays past the arrivals that the last branch used, so that no two share any.
 */
function settledStarts(
  scenario: Scenario,
  first: ConstantPeriod,
  trunk: SimulatedRun,
  startStream: (stream: Stream) => ArrivalStream,
): () => [SimulatedRun, Running] {
  if (distributionMoments(scenario.service).mean === Infinity)
    throw new Refusal('Service with an infinite mean has no long-run state to start from; leave out "settled".')
  refuseOverloadedStation(offeredRate(first), momentStationOf(scenario))
  const running = first.running.filter(({ speed }) => speed > 0)
  const feeds = feedsOf(first, startStream)
  let pause = (): number => (0.1 * scenario.simulation.requests) / (offeredRate(first) || Infinity)
  return () => {
    trunk.advance(feeds, pause())
    const forks = feeds.map(({ arrivals }) => forked(arrivals))
    // The random extra keeps a branch from always starting at an arrival.
    const extra = (10 + ((trunk.arrived * Math.SQRT2) % 1)) / (offeredRate(first) || Infinity)
    pause = () => extra + Math.max(0, ...forks.map(({ played }, k) => played() / feeds[k].speed))
    return [trunk.branch(), new Map(running.map(({ stream }, k) => [stream, forks[k].ahead]))]
  }
}

/** With `logged` interarrival times, every run has those arrivals in place of the scenario's, and only its service times are drawn. */
export function simulateOverTime(scenario: Scenario, report: OnProgress, logged?: Float64Array): TransientResult {
  const { initial, service, simulation, capacity, at } = scenario
  const [timeline, times] = [timelineWithin(scenario), sortedTimes(scenario)]
  const horizon = times[times.length - 1]
  const runs = runCount(scenario, timeline, horizon)
  const random = new Random(simulation.seed, 30)
  const server = serverOfScenario(scenario)
  const endOf = endSampler(scenario, random)
  const makers = new Map(
    streamsOf(timeline).map((stream) => [stream, logged ? () => loggedStream(logged) : streamMaker(stream, random)]),
  )
  const startStream = (stream: Stream): ArrivalStream => (makers.get(stream) ?? streamMaker(stream, random))()
  const start = initial.settled
    ? settledStarts(scenario, timeline[0], SimulatedRun.empty(server, endOf), startStream)
    : (): [SimulatedRun, Running] => {
        const station = SimulatedRun.empty(server, endOf)
        station.admit(initial.queueLength)
        return [station, new Map()]
      }

  const seen = times.map(() => ({
    lengths: new Int32Array(runs),
    arrived: 0,
    rejected: 0,
    recentArrived: 0,
    recentRejected: 0,
  }))
  for (let run = 0; run < runs; run++) {
    report({ stage: 'Simulating', fraction: run / runs })
    const [station, running] = start()
    const arrivalsOf = (stream: Stream): ArrivalStream => {
      const arrivals = running.get(stream) ?? startStream(stream)
      running.set(stream, arrivals)
      return arrivals
    }
    let [part, feeds] = [0, feedsOf(timeline[0], arrivalsOf)]
    const runTo = (time: number): void => {
      for (; timeline[part].to < time; feeds = feedsOf(timeline[++part], arrivalsOf))
        station.advance(feeds, timeline[part].to)
      station.advance(feeds, time)
    }
    seen.forEach((totals, i) => {
      runTo(Math.max(station.now, times[i] - lossWindow * horizon))
      const { arrived, rejected } = station
      runTo(times[i])
      totals.lengths[run] = station.length
      totals.arrived += station.arrived / runs
      totals.rejected += station.rejected / runs
      totals.recentArrived += station.arrived - arrived
      totals.recentRejected += station.rejected - rejected
    })
  }

  const collector = transientCollector(scenario)
  const errors = new Map<number, number>()
  seen.forEach(({ lengths, arrived, rejected, recentArrived, recentRejected }, i) => {
    const pmf = new Float64Array(largest(lengths) + 1)
    for (const length of lengths) pmf[length] += 1 / runs
    const loss = recentArrived > 0 ? recentRejected / recentArrived : (pmf[capacity ?? Infinity] ?? 0)
    collector.add({ pmf, mean: mean(lengths), loss, arrived, rejected })
    const size = runs / batches
    const means = range(0, batches).map((k) => mean(vectorOf(size, (j) => lengths[k * size + j])))
    errors.set(times[i], Math.sqrt(variance(means) / (batches - 1)))
  })
  const distributions = [service, ...streamsOf(timeline).map(({ process }) => process)]
  return {
    solver: `G/G/m/N, simulation of ${formatCount(runs)} runs`,
    approximate: true,
    transient: { ...collector.result(), standardError: at.times.map((time) => errors.get(time) ?? 0) },
    warnings: [
      ...surrogateWarnings(...distributions.filter((each) => each.kind !== 'moments' || each.scv > 0)),
      ...(runs < 200
        ? [`Each run is long, so there were only ${runs}, and the upper quantiles of the queue are rough.`]
        : []),
    ],
  }
}
