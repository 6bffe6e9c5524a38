/** The number of active users and of requests in flight, over the time of a load test. */
import { searchSorted } from '../statistics/sort-order'

/** The requests of a run, in order of arrival, with times in seconds. */
export interface TestRun {
  arrivals: Float64Array
  durations: Float64Array
  /** The ends of the same requests, sorted by time. */
  departures: Float64Array
}

export const testRunOf = (arrivals: Float64Array, durations: Float64Array): TestRun => ({
  arrivals,
  durations,
  departures: arrivals.map((time, k) => time + durations[k]).sort(),
})

/** How many other requests each arrival finds in flight. Those within `slack` seconds of either end do not count. */
export function foundInFlight({ arrivals, durations }: TestRun, slack: number): Int32Array {
  const ends = arrivals.map((time, k) => time + Math.max(slack, durations[k] - slack)).sort()
  const found = new Int32Array(arrivals.length)
  for (let k = 0, started = 0, ended = 0; k < arrivals.length; k++) {
    while (arrivals[started] + slack < arrivals[k]) started++
    while (ended < started && ends[ended] <= arrivals[k]) ended++
    found[k] = started - ended
  }
  return found
}

/** A column of users with each missing entry taken from the one before; null if no entry is positive. */
export function filledUsers(column: Float64Array): Float64Array | null {
  const first = column.find((users) => users > 0)
  if (first === undefined) return null
  let last = first
  return column.map((users) => (last = Number.isNaN(users) ? last : users))
}

/** The users at each arrival, where each counts as active from their first request to the end of their last. */
export function usersFromIds({ arrivals, durations }: TestRun, ids: Float64Array): Float64Array {
  const spans = new Map<number, [first: number, last: number]>()
  ids.forEach((id, k) => {
    if (!Number.isNaN(id)) spans.set(id, [spans.get(id)?.[0] ?? arrivals[k], arrivals[k] + durations[k]])
  })
  const [firsts, lasts] = [0, 1].map((side) => Float64Array.from(spans.values(), (span) => span[side]).sort())
  return arrivals.map((time) => searchSorted(firsts, time, true) - searchSorted(lasts, time))
}

/**
 * Whether the count of users wanders up and down, as it does when a generator starts users to keep up a rate. A
 * schedule of ramps turns only a few times. The count is read once a second, as k6 logs it.
 */
export function wanders(arrivals: Float64Array, users: Float64Array): boolean {
  let turns = 0
  let readings = 0
  let direction = 0
  for (let k = 0, last = users[0], next = arrivals[0]; k < arrivals.length; k++) {
    if (arrivals[k] < next) continue
    next = arrivals[k] + 1
    readings++
    const change = Math.sign(users[k] - last)
    last = users[k]
    if (change === 0) continue
    if (change === -direction) turns++
    direction = change
  }
  return turns >= 5 && turns > 0.05 * readings
}

/** The longest run of requests [from, to) during which the count of users does not change. */
export function longestPlateau(users: Float64Array): [from: number, to: number] {
  let longest: [number, number] = [0, 0]
  for (let from = 0, to = 1; to <= users.length; to++) {
    if (to < users.length && users[to] === users[from]) continue
    if (to - from > longest[1] - longest[0]) longest = [from, to]
    from = to
  }
  return longest
}

/** For each request, the user-seconds spent with no request in flight between its arrival and the next arrival. */
export function idleUserTimes({ arrivals, departures }: TestRun, users: Float64Array): Float64Array {
  const idle = new Float64Array(arrivals.length - 1)
  for (let k = 0, gone = 0; k < idle.length; k++) {
    const next = arrivals[k + 1]
    idle[k] = (users[k] - (k + 1 - gone)) * (next - arrivals[k])
    for (; gone <= k && departures[gone] <= next; gone++) idle[k] += next - departures[gone]
  }
  return idle
}
