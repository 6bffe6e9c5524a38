/**
 * Signs that a generator kept to a rate, although it reports users: a throughput timer, constant pacing, or an
 * arrival-rate executor. In a closed test a slow answer delays the user's next request; here it shortens the pause.
 */
import { mean, variance } from '../statistics/moments'
import { quantileSelector } from '../statistics/quantiles'
import type { Pauses } from './think-time'
import type { TestRun } from './user-counts'

interface EndpointMeans {
  count: number
  latency: number
  pause: number
}

/**
 * Regresses each pause on the latency just before it. The slope is 0 in a closed test and -1 under pacing, or between
 * them when the generator sometimes falls behind. A script's steps differ in both, so each endpoint is centred on its
 * own means, and weighted by its mean pause.
 */
export function pausesAbsorbLatency(
  { durations }: TestRun,
  { lengths, after }: Pauses,
  endpoints?: Float64Array,
): boolean {
  const groups = new Map<number, EndpointMeans>()
  const groupOf = (k: number): EndpointMeans => {
    const endpoint = endpoints?.[after[k]] ?? 0
    const group = groups.get(endpoint) ?? { count: 0, latency: 0, pause: 0 }
    groups.set(endpoint, group)
    return group
  }
  lengths.forEach((pause, k) => {
    const group = groupOf(k)
    group.count++
    group.latency += (durations[after[k]] - group.latency) / group.count
    group.pause += (pause - group.pause) / group.count
  })
  const sums = { xx: 0, xy: 0, noise: 0 }
  lengths.forEach((pause, k) => {
    const group = groupOf(k)
    const x = durations[after[k]] - group.latency
    const weighted = Math.max(0, group.pause) * x
    sums.xx += weighted * x
    sums.xy += weighted * (pause - group.pause)
    sums.noise += (weighted * (pause - group.pause)) ** 2
  })
  // A slope far below -1 is not pacing, but steps of the script that the endpoints do not tell apart.
  return sums.xy < -0.15 * sums.xx && sums.xy > -2 * sums.xx && sums.xy < -4 * Math.sqrt(sums.noise)
}

/** How unevenly events come: the median size of the change in the time that `lag` of them take. A ramp cancels out. */
function unevenness(times: Float64Array, lag: number): number {
  const changes = new Float64Array(times.length - 2 * lag)
  for (let k = 0; k < changes.length; k++) changes[k] = Math.abs(times[k + 2 * lag] - 2 * times[k + lag] + times[k])
  return quantileSelector(changes)(0.5)
}

/**
 * In a closed test the arrivals are the departures, delayed, so they cannot be much more even. `lag` is the number
 * of users, which makes one round of requests.
 */
export function arrivalsKeepTime({ arrivals, departures }: TestRun, lag: number): boolean {
  if (arrivals.length < Math.max(100, 8 * lag)) return false
  return unevenness(arrivals, lag) < 0.5 * unevenness(departures, lag)
}

/**
 * Whether the requests in flight stay just under a ceiling, as they do when users send again at once. Independent
 * arrivals would leave about 2 sqrt(n) between the mean and the ceiling, or that times the latencies' coefficient of
 * variation if they were evenly spaced.
 */
export function staysAtCeiling({ arrivals, durations }: TestRun, ceiling: number, idle: Float64Array): boolean {
  const idleUsers = (mean(idle) * idle.length) / (arrivals[arrivals.length - 1] - arrivals[0])
  const spread = Math.min(1, Math.sqrt(variance(durations)) / mean(durations))
  return Math.abs(idleUsers) < Math.min(0.1 * ceiling, 0.25 * spread * Math.sqrt(ceiling))
}
