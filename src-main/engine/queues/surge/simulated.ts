/** A queue over time by simulation: many runs through the same timeline, averaged at each time. */
import type { OnProgress } from '@shared/progress'
import { Refusal } from '@shared/refusal'
import type { Scenario } from '@shared/scenario'
import { formatCount } from '@shared/units'
import { largest, range, sum, vectorOf } from '../../linalg/vector'
import { distributionMoments, surrogateWarnings } from '../../models/convert'
import { Random } from '../../simulation/random'
import { distributionSampler } from '../../simulation/sampling'
import { mean, variance } from '../../statistics/moments'
import { momentStationOf } from '../station'
import { forked, loggedStream, streamMaker, type ArrivalStream } from './arrival-streams'
import { TooLarge } from './budget'
import { SimulatedStation, type Feed } from './simulated-station'
import { timelineWithin, type TransientResult } from './solvers'
import { transientCollector } from './summary'
import { offeredRate, sortedTimes, streamsOf, type Stream, type ConstantPeriod } from './timeline'
import { refuseOverloadedStation } from './transient-solver'

/** Runs come in this many batches, whose means give the standard error. */
const batches = 20
const mostRuns = 20_000
const mostServices = 4e8
/** Refusals at a time are counted over this share of the whole, just before it. */
const lossWindow = 0.005

type Tapes = Map<Stream, ArrivalStream>

function runCount(
  { simulation, initial, feedback, at }: Scenario,
  timeline: ConstantPeriod[],
  horizon: number,
): number {
  const requests =
    initial.queueLength + sum(timeline.map((part) => offeredRate(part) * (Math.min(horizon, part.to) - part.from)))
  if ((batches * requests) / (1 - feedback) > mostServices) {
    throw new TooLarge(
      `One run has about ${formatCount(requests)} requests, too many to simulate ${batches} times over; shorten the time, or use the method "diffusion".`,
    )
  }
  const wanted = Math.min(mostRuns, simulation.requests / (requests + at.times.length))
  return batches * Math.max(1, Math.round(wanted / batches))
}

const feedsOf = ({ running }: ConstantPeriod, tapeOf: (stream: Stream) => ArrivalStream): Feed[] =>
  running.filter(({ speed }) => speed > 0).map(({ stream, speed }) => ({ tape: tapeOf(stream), speed }))

/** Settled runs branch off one long run under the traffic of time 0, each after the traffic that the last one used. */
function settledStarts(
  scenario: Scenario,
  first: ConstantPeriod,
  trunk: SimulatedStation,
  newTape: (stream: Stream) => ArrivalStream,
): () => [SimulatedStation, Tapes] {
  if (distributionMoments(scenario.service).mean === Infinity)
    throw new Refusal('Service with an infinite mean has no long-run state to start from; leave out "settled".')
  refuseOverloadedStation(offeredRate(first), momentStationOf(scenario))
  const running = first.running.filter(({ speed }) => speed > 0)
  const feeds = feedsOf(first, newTape)
  let pause = (): number => (0.1 * scenario.simulation.requests) / (offeredRate(first) || Infinity)
  return () => {
    trunk.run(feeds, pause())
    const forks = feeds.map(({ tape }) => forked(tape))
    // The random extra keeps a branch from always starting at an arrival.
    const extra = (10 + ((trunk.arrived * Math.SQRT2) % 1)) / (offeredRate(first) || Infinity)
    pause = () => extra + Math.max(0, ...forks.map(({ played }, k) => played() / feeds[k].speed))
    return [trunk.copy(), new Map(running.map(({ stream }, k) => [stream, forks[k].ahead]))]
  }
}

/** With `logged` gaps, every run has those arrivals in place of the scenario's, and only its service times are drawn. */
export function simulateOverTime(scenario: Scenario, report: OnProgress, logged?: Float64Array): TransientResult {
  const { initial, service, simulation, capacity, at } = scenario
  const [timeline, times] = [timelineWithin(scenario), sortedTimes(scenario)]
  const horizon = times[times.length - 1]
  const runs = runCount(scenario, timeline, horizon)
  const random = new Random(simulation.seed, 30)
  const draw = distributionSampler(service, random)
  const makers = new Map(
    streamsOf(timeline).map((stream) => [stream, logged ? () => loggedStream(logged) : streamMaker(stream, random)]),
  )
  const newTape = (stream: Stream): ArrivalStream => (makers.get(stream) ?? streamMaker(stream, random))()
  const start = initial.settled
    ? settledStarts(scenario, timeline[0], new SimulatedStation(scenario, draw, random), newTape)
    : (): [SimulatedStation, Tapes] => {
        const station = new SimulatedStation(scenario, draw, random)
        station.admit(initial.queueLength)
        return [station, new Map()]
      }

  const seen = times.map(() => ({ lengths: new Int32Array(runs), arrived: 0, refused: 0, offered: 0, lost: 0 }))
  for (let run = 0; run < runs; run++) {
    report({ stage: 'Simulating', fraction: run / runs })
    const [station, tapes] = start()
    const tapeOf = (stream: Stream): ArrivalStream => {
      const tape = tapes.get(stream) ?? newTape(stream)
      tapes.set(stream, tape)
      return tape
    }
    let [part, feeds] = [0, feedsOf(timeline[0], tapeOf)]
    const runTo = (time: number): void => {
      for (; timeline[part].to < time; feeds = feedsOf(timeline[++part], tapeOf)) station.run(feeds, timeline[part].to)
      station.run(feeds, time)
    }
    seen.forEach((totals, i) => {
      runTo(Math.max(station.now, times[i] - lossWindow * horizon))
      const { arrived, refused } = station
      runTo(times[i])
      totals.lengths[run] = station.length
      totals.arrived += station.arrived / runs
      totals.refused += station.refused / runs
      totals.offered += station.arrived - arrived
      totals.lost += station.refused - refused
    })
  }

  const collector = transientCollector(scenario)
  const errors = new Map<number, number>()
  seen.forEach(({ lengths, arrived, refused, offered, lost }, i) => {
    const pmf = new Float64Array(largest(lengths) + 1)
    for (const length of lengths) pmf[length] += 1 / runs
    const loss = offered > 0 ? lost / offered : (pmf[capacity ?? Infinity] ?? 0)
    collector.add({ pmf, mean: mean(lengths), loss, arrived, rejected: refused })
    const size = runs / batches
    const means = range(0, batches).map((k) => mean(vectorOf(size, (j) => lengths[k * size + j])))
    errors.set(times[i], Math.sqrt(variance(means) / (batches - 1)))
  })
  const laws = [service, ...streamsOf(timeline).map(({ process }) => process)]
  return {
    solver: `G/G/m/N, simulation of ${formatCount(runs)} runs`,
    approximate: true,
    transient: { ...collector.result(), standardError: at.times.map((time) => errors.get(time) ?? 0) },
    warnings: [
      ...surrogateWarnings(...laws.filter((law) => law.kind !== 'moments' || law.scv > 0)),
      ...(runs < 200
        ? [`Each run is long, so there were only ${runs}, and the upper quantiles of the queue are rough.`]
        : []),
    ],
  }
}
