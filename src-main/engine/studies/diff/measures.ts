/** The changes between two tallies, each with its interval. */
import { endpointLabel } from '@shared/endpoint-names'
import { finiteOrNull } from '@shared/finite'
import type { Pair } from '@shared/studies/diff/matching'
import {
  forBoth,
  type Both,
  type SideName,
  type DiffAnswer,
  type EndpointChange,
  type EndpointSide,
  type Ratio,
} from '@shared/studies/diff/schema'
import { dot, sum } from '../../linalg/vector'
import { normal95, widened, wideningForMany, type BatchBootstrap, type Statistic } from './bootstrap'
import { per, type Sums, type Tally } from './tally'

/** What an interval must allow for beyond the resampling. */
export interface Doubt {
  /** Multiplies the sampling error. */
  noise: number
  /** An independent error of the ratio's logarithm. */
  error: number
}

/** The fewest requests, on each side, from which an endpoint's work gets an interval. */
const minEndpointRequests = 20
/** Errors of the model partly cancel over all endpoints; for one of them they are this many times as large. */
const endpointErrorFactor = 2

/** The relative standard error of the mean work that comes of drawing each request's endpoint independently. */
function mixErrorOf({ all, endpoints }: Tally): number {
  const [count, total] = [sum(all.worked), sum(all.work)]
  const squares = endpoints.flatMap((own) =>
    own && sum(own.worked) > 0 ? sum(own.worked) * (sum(own.work) / sum(own.worked) - total / count) ** 2 : [],
  )
  return Math.sqrt(sum(squares)) / total
}

/** A few batches can agree by luck, so an interval reaches at least `logWidth` to each side. */
function noNarrower(change: Ratio | null, logWidth: number): Ratio | null {
  if (!change?.interval) return change
  const { ratio, interval } = change
  const factor = Math.exp(logWidth)
  return { ratio, interval: [Math.min(interval[0], ratio / factor), Math.max(interval[1], ratio * factor)] }
}

export class Measures {
  constructor(
    private readonly tallies: Both<Tally>,
    private readonly bootstrap: BatchBootstrap,
  ) {}

  /** Null if the ratio does not exist, as when the figure was zero before. */
  private ratioOf(statistic: Statistic, { noise, error }: Doubt): Ratio | null {
    const ratio = statistic(this.bootstrap.whole)
    if (!(ratio > 0 && ratio < Infinity)) return null
    const logs = this.bootstrap.interval((weights) => Math.log(statistic(weights)))
    const [low, high] = logs ? widened(Math.log(ratio), logs, noise, error).map(Math.exp) : [0, Infinity]
    return { ratio, interval: low > 0 && high < Infinity ? [low, high] : null }
  }

  /** The change in a figure that each side has by itself. */
  change(figure: (tally: Tally, weights: Float64Array) => number, doubt: Doubt = { noise: 1, error: 0 }): Ratio | null {
    const { before, after } = this.tallies
    return this.ratioOf((weights) => figure(after, weights) / figure(before, weights), doubt)
  }

  private sumsOf(pair: Pair): Both<Sums | undefined> {
    return forBoth((side) => (pair[side] === null ? undefined : this.tallies[side].endpoints[pair[side]]))
  }

  /**
   * Splits the change in mean work into that of the same mix, and the rest. The first is a price index of the endpoints
   * that both sides have, each weighted by the harmonic mean of its two shares, so that one which is rare on either side
   * adds little noise.
   */
  workAndMix(pairs: Pair[], doubt: Doubt): Record<'sameMixWork' | 'mix', Ratio | null> {
    const shared = pairs
      .map((pair) => this.sumsOf(pair))
      .flatMap(({ before, after }) => (before && after ? { before, after } : []))
    const all = forBoth((side) => this.tallies[side].all)
    const sameMix: Statistic = (weights) => {
      const [totalBefore, totalAfter] = [dot(weights, all.before.worked), dot(weights, all.after.worked)]
      let [workBefore, workAfter] = [0, 0]
      for (const { before, after } of shared) {
        const [countBefore, countAfter] = [dot(weights, before.worked), dot(weights, after.worked)]
        if (countBefore === 0 || countAfter === 0) continue
        const weight = 1 / (totalBefore / countBefore + totalAfter / countAfter)
        workBefore += (weight * dot(weights, before.work)) / countBefore
        workAfter += (weight * dot(weights, after.work)) / countAfter
      }
      return workAfter / workBefore
    }
    const mix: Statistic = (weights) =>
      per(all.after, 'work', 'worked', weights) / per(all.before, 'work', 'worked', weights) / sameMix(weights)
    const byChance = normal95 * Math.hypot(mixErrorOf(this.tallies.before), mixErrorOf(this.tallies.after))
    return {
      sameMixWork: this.ratioOf(sameMix, doubt),
      mix: noNarrower(this.ratioOf(mix, { noise: 1, error: 0 }), byChance),
    }
  }

  /** Resampling cannot show errors that were not seen, so the interval also allows three of them either way. */
  errors(): DiffAnswer['errors'] {
    const { before, after } = forBoth((side) => this.tallies[side].all)
    const statistic: Statistic = (weights) =>
      per(after, 'errors', 'requests', weights) - per(before, 'errors', 'requests', weights)
    const difference = statistic(this.bootstrap.whole)
    const counts = [sum(before.requests), sum(after.requests)]
    const pooled = (sum(before.errors) + sum(after.errors)) / sum(counts)
    const spread = 1 / counts[0] + 1 / counts[1]
    const interval = this.bootstrap.interval(statistic) ?? [difference, difference]
    return {
      difference,
      interval: widened(difference, interval, 1, 3 / Math.min(...counts)),
      // The test of two proportions, with Yates's correction.
      beyondChance: Math.abs(difference) - spread / 2 > normal95 * Math.sqrt(pooled * (1 - pooled) * spread),
    }
  }

  private endpointSide(side: SideName, number: number | null, hasStatuses: boolean): EndpointSide | null {
    const { all, endpoints } = this.tallies[side]
    const sums = number === null ? undefined : endpoints[number]
    if (number === null || !sums) return null
    const { whole } = this.bootstrap
    return {
      number,
      requests: sum(sums.requests),
      share: sum(sums.requests) / sum(all.requests),
      errorShare: hasStatuses ? per(sums, 'errors', 'requests', whole) : null,
      meanResponse: finiteOrNull(per(sums, 'latency', 'timed', whole)),
      meanWork: finiteOrNull(per(sums, 'work', 'worked', whole)),
    }
  }

  endpoints(pairs: Pair[], { noise, error }: Doubt, hasStatuses: Both<boolean>): EndpointChange[] {
    const doubt = { noise, error: endpointErrorFactor * error }
    const sums = pairs.map((pair) => this.sumsOf(pair))
    const isTested = sums.map(({ before, after }) =>
      [before, after].every((own) => own && sum(own.worked) >= minEndpointRequests),
    )
    const strictness = wideningForMany(isTested.filter(Boolean).length)
    const changes = pairs.flatMap((pair, endpoint): EndpointChange | [] => {
      const { before, after } = sums[endpoint]
      if (!before && !after) return []
      const shareIn = (side: SideName, weights: Float64Array): number => {
        const own = sums[endpoint][side]
        return own ? dot(weights, own.requests) / dot(weights, this.tallies[side].all.requests) : 0
      }
      const shift: Statistic = (weights) => shareIn('after', weights) - shareIn('before', weights)
      const difference = shift(this.bootstrap.whole)
      const found =
        before && after
          ? this.ratioOf(
              (weights) => per(after, 'work', 'worked', weights) / per(before, 'work', 'worked', weights),
              doubt,
            )
          : null
      const work = found && { ...found, interval: isTested[endpoint] ? found.interval : null }
      const nearEnd = work?.interval?.[work.ratio > 1 ? 0 : 1]
      return {
        endpoint,
        name: pair.after === null ? `${endpointLabel(pair.before ?? 0)} of before` : endpointLabel(endpoint),
        ...forBoth((side) => this.endpointSide(side, pair[side], hasStatuses[side])),
        work,
        workChanged:
          !!work && !!nearEnd && Math.abs(Math.log(work.ratio)) > strictness * Math.abs(Math.log(work.ratio / nearEnd)),
        share: { difference, interval: this.bootstrap.interval(shift) ?? [difference, difference] },
      }
    })
    const requestsOf = ({ before, after }: EndpointChange): number => (before?.requests ?? 0) + (after?.requests ?? 0)
    return changes.sort((a, b) => requestsOf(b) - requestsOf(a))
  }
}
