/**
 * The latency of equivalent traffic: arrivals that were tuned so that, with exponential service, they make the waits that
 * the log's requests have on a number of first-come workers. Their bursts then stand for the variability of the work too.
 * MAP/M/c gives those waits exactly, and each request adds an own time from the log, taken as independent of its wait.
 */
import { prunedMap, withRate, type MarkovArrivals } from '../../models/map'
import { exponential } from '../../models/ph'
import { solveStation } from '../solve-station'
import type { TimeDistribution } from '../time-distribution'
import type { ModelLatency } from './estimate'
import type { DrawnWork } from './work'

/** The wait's tail is tabulated at times this factor apart, from `firstTime` mean service times on. */
const timeRatio = 1.25
const firstTime = 0.05

/** The tail, interpolated in its logarithm between the times of a table that grows as it is asked. */
function tabulated(wait: TimeDistribution): (time: number) => number {
  const logTails: number[] = []
  const timeAt = (k: number): number => (k === 0 ? 0 : firstTime * timeRatio ** (k - 1))
  const logTailAt = (k: number): number => (logTails[k] ??= Math.log(Math.max(1e-300, wait.tail(timeAt(k)))))
  return (time) => {
    if (time < 0) return 1
    const k = time < firstTime ? 0 : 1 + Math.floor(Math.log(time / firstTime) / Math.log(timeRatio))
    const along = (time - timeAt(k)) / (timeAt(k + 1) - timeAt(k))
    return Math.exp((1 - along) * logTailAt(k) + along * logTailAt(k + 1))
  }
}

/** Halvings of the interval that holds a percentile, which leave 1/65,536 of it. */
const bisections = 16

export function equivalentLatency(
  arrivals: MarkovArrivals,
  { meanWork, meanOwn, ownTimes }: DrawnWork,
  workers: number,
  utilization: number,
): ModelLatency {
  const service = exponential(1)
  const station = {
    arrivals: withRate(prunedMap(arrivals), utilization * workers),
    service,
    servers: workers,
    capacity: null,
  }
  const { meanWait, queueTimes } = solveStation(station)
  const { wait } = queueTimes(service, 1)
  const waitTail = tabulated(wait)
  const { times, weights } = ownTimes.entries()
  const tail = (latency: number): number =>
    times.reduce((share, own, bin) => share + weights[bin] * waitTail((latency - own) / meanWork), 0)
  return {
    mean: meanOwn + meanWait * meanWork,
    meanWait: meanWait * meanWork,
    waitQuantile: (level) => wait.quantile(level) * meanWork,
    quantile(level) {
      const share = 1 - level
      // Over the sum of two percentiles that leave half the share each, there is at most that share.
      let low = ownTimes.timeUnder(share)
      let high = ownTimes.timeUnder(share / 2) + wait.quantile(1 - share / 2) * meanWork
      for (let round = 0; round < bisections; round++) {
        const middle = (low + high) / 2
        if (tail(middle) > share) low = middle
        else high = middle
      }
      return (low + high) / 2
    },
  }
}
