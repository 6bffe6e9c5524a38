/** Runs of an incident and of its variants, within one limit on the work of all of them. */
import { clamp } from '@shared/clamp'
import { reliably, type Fate } from '@shared/studies/surge/incident'
import { formatCount } from '@shared/units'
import { TooLarge } from '../../../queues/surge/budget'
import { Random } from '../../../simulation/random'
import { rejected } from '../../../simulation/requests'
import { simulate } from '../../../simulation/simulate'
import { arrivalMaker, expectedRequests } from '../run-traffic'
import { AttemptBuffers, backoffBefore, type RunRequests } from './clients'
import { playRun, type Run } from './run'
import { isOverloaded, type Setup } from './setup'

/** The max number of requests in one run, without retries. */
const maxRequests = 3e6
/** No run of a variant starts once this many attempts have been simulated in all, which takes some seconds. */
const maxTotalAttempts = 3e7
/** The requests that a variant is tried on, over all of its runs. */
const requestsForVariant = 130_000
const maxVariantRuns = 20
/** The min number of requests from which the calm state is measured. */
const calmRequests = 4000

/** Long runs differ little from each other, so fewer will do. */
const variantRuns = ({ requests }: Setup): number =>
  clamp(Math.round(requestsForVariant / requests), requests < 4e4 ? 10 : requests < 3e5 ? 3 : 1, maxVariantRuns)

export interface Calm {
  /** The outstanding attempts up to which the server counts as calm. */
  level: number
  /** The share of attempts that fail. */
  failureShare: number
}

/**
 * The calm state is the lasting traffic with no retries. Its level is the mean number in flight, by Little's law, plus
 * the retries of the attempts that fail even then, plus a margin for chance.
 */
export function calmOf(setup: Setup): Calm {
  const { lastingServer, policy, lastingRate: rate, demands, ownTime } = setup
  if (rate === 0 || isOverloaded(setup)) return { level: 0, failureShare: rate && 1 - setup.lastingThroughput / rate }
  const { timeout = Infinity, retries = 0, cancelAbandoned } = policy
  const random = new Random(setup.scenario.simulation.seed, 33)
  const arrivals = new Float64Array(Math.ceil(clamp(20 * rate * ownTime, calmRequests, 100 * calmRequests)))
  for (let k = 0, now = 0; k < arrivals.length; k++) arrivals[k] = now += random.exponential() / rate
  const { latencies } = simulate(lastingServer, { arrivals, ...demands.draw(arrivals.length, random) })
  let stay = 0
  let failures = 0
  for (const latency of latencies) {
    if (latency === rejected || latency > timeout) failures++
    if (latency !== rejected) stay += (cancelAbandoned ? Math.min(latency, timeout) : latency) / latencies.length
  }
  const failureShare = failures / latencies.length
  let level = rate * stay
  for (let retry = 1; retry <= retries; retry++)
    level += rate * failureShare ** retry * (stay + backoffBefore(policy, retry))
  // A log may be busier than its mean just when a run is judged.
  const { timeline, judgedFrom, followedUntil } = setup
  level *= Math.max(1, expectedRequests(timeline, judgedFrom, followedUntil) / (followedUntil - judgedFrom) / rate)
  return { level: level + Math.sqrt(level), failureShare }
}

function drawRun({ scenario, timeline, warmUp, followedUntil, demands, policy }: Setup, run: number): RunRequests {
  const random = new Random(scenario.simulation.seed, 1000 + run)
  const jobs = policy.startBacklog ?? 0
  const sent = arrivalMaker(timeline, warmUp, followedUntil, random)()
  const arrivals = jobs > 0 ? new Float64Array(jobs + sent.length) : sent
  if (jobs > 0) arrivals.set(sent, jobs)
  return { arrivals, jobs, ...demands.draw(arrivals.length, random) }
}

export class Trials {
  /** The attempts simulated so far, and the requests drawn. */
  spent = 0
  private readonly buffers = new AttemptBuffers()
  /** The requests of the first runs of `main`, which its remedies are tried on too. */
  private readonly kept: RunRequests[] = []

  constructor(private readonly main: Setup) {}

  play(setup: Setup, calm: Calm, run: number, times: readonly number[] = []): Run {
    if (setup.requests > maxRequests)
      throw new TooLarge(
        `This surge has about ${formatCount(setup.requests)} requests, too many to simulate; shorten the time, or divide both the traffic and the workers by ten.`,
      )
    const seed = setup.scenario.simulation.seed + run
    const played = playRun(setup, this.requestsOf(setup, run), {
      calmLevel: calm.level,
      buffers: this.buffers,
      seed,
      times,
    })
    this.spent += Math.max(played.attemptTimes.length, played.requests.arrivals.length / 2)
    return played
  }

  /**
   * How a variant fares; null if it is too large, or the limit on work has been reached. With `giveUp`, the runs stop
   * once it can no longer recover reliably.
   */
  fateOf(setup: Setup, giveUp = false): Fate | null {
    const wanted = variantRuns(setup)
    const calm = calmOf(setup)
    const total = { runs: 0, stuck: 0, sent: 0, failed: 0 }
    try {
      while (total.runs < wanted && !(giveUp && wanted - total.stuck < reliably * wanted)) {
        if (this.spent > maxTotalAttempts) return null
        const { recovers, counted, failed } = this.play(setup, calm, total.runs++)
        total.stuck += +!recovers
        total.sent += counted.end - counted.first
        total.failed += failed
      }
    } catch (error) {
      if (!(error instanceof TooLarge)) throw error
      this.spent = Infinity
      return null
    }
    const { runs, stuck, sent, failed } = total
    return { runs, recoveryProbability: (runs - stuck) / runs, failureShare: sent && failed / sent }
  }

  private requestsOf(setup: Setup, run: number): RunRequests {
    const isKept = setup.timeline === this.main.timeline && run < variantRuns(setup)
    return isKept ? (this.kept[run] ??= drawRun(setup, run)) : drawRun(setup, run)
  }
}
