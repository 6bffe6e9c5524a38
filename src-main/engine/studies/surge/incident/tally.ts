/** Adds up the runs of an incident over time. */
import type { Scenario } from '@shared/scenario'
import type { Flows, IncidentAnswer } from '@shared/studies/surge/incident'
import { formatCount } from '@shared/units'
import { range, sum } from '../../../linalg/vector'
import { transientCollector } from '../../../queues/surge/summary'
import { mean, variance } from '../../../statistics/moments'
import { sampleQuantile } from '../../../statistics/quantiles'
import type { Solution } from '../methods'
import { amplificationOf, ends } from './clients'
import type { Run } from './run'
import type { Setup } from './setup'

/** The number of equal steps of time in which requests are counted. */
const steps = 120
/** The max number of a run's requests whose latency is kept. */
const maxKeptLatencies = 200_000

export class Tally {
  private readonly width: number
  private readonly sent = new Float64Array(steps)
  private readonly attempts = new Float64Array(steps)
  /** By the time of the answer. The others are by the time at which a request was first sent. */
  private readonly succeeded = new Float64Array(steps)
  private readonly rejected = new Float64Array(steps)
  private readonly latencies = range(0, steps).map((): number[] => [])
  private readonly byEnding = new Float64Array(Object.keys(ends).length)
  private readonly lengths: Float64Array[] = []

  constructor(private readonly setup: Setup) {
    this.width = setup.horizon / steps
  }

  add({ requests: { arrivals, jobs }, endings, endedAt, attemptTimes, stuckFrom, counted, lengths }: Run): void {
    const { horizon, policy } = this.setup
    const stride = Math.ceil((counted.end - counted.first) / maxKeptLatencies)
    this.lengths.push(lengths)
    for (let k = jobs; k < attemptTimes.length && attemptTimes[k] <= horizon; k++)
      if (attemptTimes[k] >= 0) this.attempts[this.stepAt(attemptTimes[k])]++
    for (let k = 0; k < counted.end; k++)
      if (endings[k] === ends.succeeded && endedAt[k] >= 0 && endedAt[k] <= horizon)
        this.succeeded[this.stepAt(endedAt[k])]++
    for (let k = counted.first; k < counted.end; k++) {
      const step = this.stepAt(arrivals[k])
      this.sent[step]++
      this.byEnding[endings[k]]++
      if (stuckFrom !== null && k >= stuckFrom) this.attempts[step] += amplificationOf(policy)
      if (endings[k] === ends.rejected) this.rejected[step]++
      if (endings[k] === ends.succeeded && k % stride === 0) this.latencies[step].push(endedAt[k] - arrivals[k])
    }
  }

  flows(): Flows {
    const perSecond = (counts: Float64Array): number[] =>
      Array.from(counts, (count) => count / this.width / this.lengths.length)
    return {
      times: range(0, steps).map((step) => (step + 0.5) * this.width),
      sent: perSecond(this.sent),
      attempts: perSecond(this.attempts),
      succeeded: perSecond(this.succeeded),
    }
  }

  failures(): IncidentAnswer['failures'] {
    const perRun = (ending: number): number => this.byEnding[ending] / this.lengths.length
    return { timedOut: perRun(ends.timedOut), rejected: perRun(ends.rejected), lost: perRun(ends.lost) }
  }

  /** The queue at the scenario's times. The latency is that of the requests that succeed, their retries included. */
  solution(scenario: Scenario): Solution {
    const runs = this.lengths.length
    const { times } = scenario.at
    const collector = transientCollector(scenario)
    const standardError = times.map((time, i) => {
      const lengths = this.lengths.map((run) => run[i])
      const step = this.stepAt(time)
      const upTo = (counts: Float64Array): number =>
        (sum(counts.subarray(0, step)) + counts[step] * (time / this.width - step)) / runs
      const loss = this.sent[step] && this.rejected[step] / this.sent[step]
      collector.addSample(lengths, { loss, arrived: upTo(this.sent), rejected: upTo(this.rejected) })
      return Math.sqrt(variance(lengths) / (runs - 1))
    })
    const means = this.latencies.map((served) => (served.length > 0 ? mean(served) : null))
    const p99s = this.latencies.map((served) =>
      served.length >= 200 ? sampleQuantile(Float64Array.from(served), 0.99) : null,
    )
    return {
      solver: `a simulation of ${formatCount(runs)} runs`,
      method: 'simulation',
      approximate: true,
      transient: { ...collector.result(), standardError },
      latency: {
        mean: times.map((time) => means[this.stepAt(time)]),
        p99: times.map((time) => p99s[this.stepAt(time)]),
      },
      warnings: runs < 20 ? [`Each run is long, so there were only ${runs}, and the probabilities are rough.`] : [],
    }
  }

  private stepAt(time: number): number {
    return Math.min(steps - 1, Math.floor(time / this.width))
  }
}
