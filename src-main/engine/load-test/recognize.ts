/** Tells a closed load test, whose users wait for each answer, from traffic that comes whatever the server does. */
import type { NotClosed, UserLevel } from '@shared/load-test'
import { Refusal } from '@shared/refusal'
import { formatCount } from '@shared/units'
import { largest, range, sum } from '../linalg/vector'
import { mean } from '../statistics/moments'
import { quantileSelector } from '../statistics/quantiles'
import { arrivalsKeepTime, pausesAbsorbLatency, staysAtCeiling } from './pacing'
import { inferredThinkTime, measured, observedThinkTime, pausesOf, type ThinkTime } from './think-time'
import {
  filledUsers,
  foundInFlight,
  idleUserTimes,
  testRunOf,
  usersFromIds,
  wanders,
  type TestRun,
} from './user-counts'

/** Columns with one entry for each request, in order of arrival. NaN is an entry that was not logged. */
export interface LoadTestLog {
  /** In seconds. */
  arrivals: Float64Array
  /** In seconds. */
  durations: ArrayLike<number>
  /** The users active at the request: k6's `vus`, JMeter's `allThreads`. */
  users?: ArrayLike<number>
  /** Which user sent the request. */
  userIds?: ArrayLike<number>
  endpoints?: ArrayLike<number>
  /** The resolution of the timestamps, in seconds; a millisecond by default. */
  tick?: number
  /** A fixed number of users that the caller knows of. It takes the place of the `users` column. */
  knownUsers?: number
}

export interface ClosedTest {
  kind: 'closed'
  /** The max users active at once. */
  users: number
  ramping: boolean
  /** Where `users` is from: the caller, the log, or a number of requests in flight that never changed. */
  source: 'given' | 'logged' | 'concurrency'
  thinkTime: ThinkTime
  /** By rising users; a single level for fixed users. */
  levels: UserLevel[]
  warnings: string[]
}

export type Recognition = ClosedTest | NotClosed

const minRequests = 50
/** With fewer requests from each user, the start and the end of the test hide the think time. */
const minRequestsPerUser = 3
/** The share of requests that may be in flight beyond the users, since a count of users is logged a little late. */
const maxExcessShare = 0.2

const noUsers: Recognition = { kind: 'open', reason: 'Nothing in the log shows a fixed set of users.' }
const paced: Recognition = {
  kind: 'paced',
  reason: 'The load generator kept to a set rate: when answers were slower, its users paused less.',
}
const unclear = (reason: string): Recognition => ({ kind: 'unclear', reason })

export function recognizeLoadTest(log: LoadTestLog): Recognition {
  const { knownUsers, tick = 0.001 } = log
  if (knownUsers !== undefined && !(Number.isInteger(knownUsers) && knownUsers >= 1))
    throw new Refusal('The number of users in the test must be a whole number of at least 1; correct it and try again.')
  const { run, column } = timedRequests(log)
  const ids = log.userIds && column(log.userIds)
  const hasIds = ids !== undefined && ids.some((id) => id >= 0)
  const users =
    knownUsers !== undefined
      ? run.arrivals.map(() => knownUsers)
      : ((log.users && filledUsers(column(log.users))) ?? (hasIds ? usersFromIds(run, ids) : null))
  const count = run.arrivals.length
  if (count < minRequests || run.arrivals[count - 1] === run.arrivals[0])
    return users
      ? unclear(`A think time needs at least ${minRequests} timed requests; run the test for longer.`)
      : noUsers
  if (!users) return fromConcurrency(run, tick)

  const peak = largest(users)
  if (wanders(run.arrivals, users))
    return { kind: 'open', reason: 'The load generator started and stopped users to keep to a set rate.' }
  const found = foundInFlight(run, tick)
  if (found.filter((others, k) => others >= 1.1 * users[k]).length > maxExcessShare * count) {
    return unclear(
      `Up to ${formatCount(largest(found) + 1)} requests were in flight with only ${formatCount(peak)} active, so users sent requests in parallel or the count of users is too low; give the number of connections as the users.`,
    )
  }
  const seen = hasIds ? pausesOf(run, ids) : null
  if (seen && seen.lengths.length < 0.1 * count && knownUsers === undefined)
    return { kind: 'open', reason: 'Nearly every request came from a new user.' }
  const pauses = seen && seen.lengths.length >= minRequests ? seen : null
  const idle = idleUserTimes(run, users)
  const groups = levelGroups(users)
  if (
    (pauses && pausesAbsorbLatency(run, pauses, log.endpoints && column(log.endpoints))) ||
    arrivalsKeepTime(run, Math.max(1, Math.round(quantileSelector(users.slice())(0.5)))) ||
    pausesGrowWithUsers(run, users, idle, groups)
  )
    return paced
  if (count < minRequestsPerUser * peak)
    return unclear(`Each user sent fewer than ${minRequestsPerUser} requests; run the test for longer.`)
  return {
    kind: 'closed',
    users: peak,
    ramping: groups.length > 1,
    source: knownUsers === undefined ? 'logged' : 'given',
    thinkTime: pauses ? observedThinkTime(pauses, tick) : inferredThinkTime(run, users, idle, tick),
    levels: groups.map((group) => levelOf(run, users, group)),
    warnings:
      tick > 0.1 * mean(run.durations) && tick > 0.001
        ? [
            'The timestamps are too coarse to show whether a timer set the rate, so the users are assumed to wait for each answer and then pause; log milliseconds (for k6, use its JSON output) to check.',
          ]
        : [],
  }
}

/** The requests that have a duration, and a function that picks the same rows of another column. */
function timedRequests({ arrivals, durations }: LoadTestLog): {
  run: TestRun
  column: (values: ArrayLike<number>) => Float64Array
} {
  const rows = new Int32Array(arrivals.length)
  let count = 0
  for (let k = 0; k < rows.length; k++) if (durations[k] >= 0) rows[count++] = k
  const column = (values: ArrayLike<number>): Float64Array => new Float64Array(count).map((_, k) => values[rows[k]])
  return { run: testRunOf(column(arrivals), column(durations)), column }
}

/** Without a count of users, only a test without think time is recognised: the same number is in flight all the time. */
function fromConcurrency(run: TestRun, tick: number): Recognition {
  if (tick > 0.25 * mean(run.durations)) return noUsers
  const found = Float64Array.from(foundInFlight(run, tick))
  const ceiling = 1 + quantileSelector(found)(0.999)
  if (found.length < Math.max(200, 20 * ceiling)) return noUsers
  const users = found.fill(ceiling)
  const idle = idleUserTimes(run, users)
  if (!staysAtCeiling(run, ceiling, idle) || arrivalsKeepTime(run, ceiling)) return noUsers
  return {
    kind: 'closed',
    users: ceiling,
    ramping: false,
    source: 'concurrency',
    thinkTime: inferredThinkTime(run, users, idle, tick),
    levels: levelGroups(users).map((group) => levelOf(run, users, group)),
    warnings: [
      `${formatCount(ceiling)} in flight at nearly every moment is taken to mean as many users who never pause. A proxy with that limit on connections and a queue that never empties would look the same.`,
    ],
  }
}

/** The requests, but for the last, in up to 8 bands of users. A band with under 3% of the requests is left out. */
function levelGroups(users: Float64Array): number[][] {
  const bands = 8
  const peak = largest(users)
  const groups = range(0, bands).map((): number[] => [])
  for (let k = 0; k < users.length - 1; k++) groups[Math.max(0, Math.ceil((bands * users[k]) / peak) - 1)].push(k)
  return groups.filter(({ length }) => length >= 0.03 * users.length)
}

function levelOf({ arrivals, durations }: TestRun, users: Float64Array, group: number[]): UserLevel {
  const time = sum(group.map((k) => arrivals[k + 1] - arrivals[k]))
  return {
    users: mean(group.map((k) => users[k])),
    requests: group.length,
    throughput: time > 0 ? group.length / time : 0,
    meanLatency: mean(group.map((k) => durations[k])),
  }
}

/** Under a cap on the total rate, added users only make everyone pause for longer. */
function pausesGrowWithUsers(run: TestRun, users: Float64Array, idle: Float64Array, groups: number[][]): boolean {
  const long = groups.filter((group) => group.length >= Math.max(minRequests, 5 * levelOf(run, users, group).users))
  if (long.length < 2) return false
  const ends = [long[0], long[long.length - 1]]
  const [few, many] = ends.map((group) =>
    measured(
      Float64Array.from(group, (k) => idle[k]),
      mean,
    ),
  )
  const { meanLatency } = levelOf(run, users, ends[0])
  // A count that is logged once a second can be a second behind, which shifts the think time at the lower level.
  const lag = largest(users) / ends[0].length
  const noise = 4 * Math.hypot(few.standardError, many.standardError) + lag
  return many.value - few.value > noise + 0.25 * (few.value + meanLatency)
}
