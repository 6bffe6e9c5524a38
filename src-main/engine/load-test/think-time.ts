/** The users' think time: the pause between an answer and the same user's next request. */
import { Random } from '../simulation/random'
import { gammaSampler } from '../simulation/sampling'
import { mean, variance } from '../statistics/moments'
import { range, sum } from '../linalg/vector'
import { longestPlateau, testRunOf, type TestRun } from './user-counts'

export interface Measurement {
  value: number
  standardError: number
}

export interface ThinkTime {
  /** In seconds. */
  mean: Measurement
  /** The squared coefficient of variation: 0 for a fixed pause, 1 for an exponential one. Null if it cannot be told. */
  scv: Measurement | null
}

const batchCount = 10

/** A statistic of correlated values, with the standard error that its spread over consecutive batches gives. */
export function measured(values: Float64Array, statistic: (values: Float64Array) => number): Measurement {
  const edge = (batch: number): number => Math.floor((batch * values.length) / batchCount)
  const batches = range(0, batchCount).map((batch) => statistic(values.subarray(edge(batch), edge(batch + 1))))
  return { value: statistic(values), standardError: Math.sqrt(variance(batches) / (batchCount - 1)) }
}

/** Each pause that was seen, with the index of the request that it followed. */
export interface Pauses {
  lengths: Float64Array
  after: Int32Array
}

/** A pause is negative where a user's requests overlap. */
export function pausesOf({ arrivals, durations }: TestRun, ids: Float64Array): Pauses {
  const [lengths, after] = [new Float64Array(ids.length), new Int32Array(ids.length)]
  const latest = new Map<number, number>()
  let count = 0
  ids.forEach((id, k) => {
    if (Number.isNaN(id)) return
    const before = latest.get(id)
    latest.set(id, k)
    if (before === undefined) return
    after[count] = before
    lengths[count++] = arrivals[k] - arrivals[before] - durations[before]
  })
  return { lengths: lengths.subarray(0, count), after: after.subarray(0, count) }
}

/** From the pauses themselves. Their variability is told only if their mean is well above the clock's `tick`. */
export function observedThinkTime({ lengths }: Pauses, tick: number): ThinkTime {
  const average = nonNegative(measured(lengths, mean))
  if (average.value <= 3 * tick) return { mean: average, scv: null }
  return { mean: average, scv: measured(lengths, (part) => variance(part) / average.value ** 2) }
}

/**
 * Without knowing who sent what. By Little's law the mean is the user-seconds spent idle for each request, whether
 * the users are fixed or ramping. `idle` has those seconds for each request.
 */
export function inferredThinkTime(run: TestRun, users: Float64Array, idle: Float64Array, tick: number): ThinkTime {
  // Users start and stop in step with each other, so up to two requests of each are left out at either end.
  const trim = (count: number): number => Math.floor(Math.min(2 * count, idle.length / 10))
  const average = nonNegative(measured(idle.subarray(trim(users[0]), idle.length - trim(users[idle.length])), mean))
  return { mean: average, scv: average.value > 10 * tick ? inferredScv(run, users, average.value) : null }
}

const nonNegative = (estimate: Measurement): Measurement => ({ ...estimate, value: Math.max(0, estimate.value) })

/**
 * Arrivals up to t, less departures up to t - think, at evenly spaced times t. If every pause were exactly `think`
 * this would be the number of users at all times, so its variance measures how much the pauses vary.
 */
function imbalances({ arrivals, departures }: TestRun, think: number, start: number, end: number): Float64Array {
  const values = new Float64Array(4000)
  for (let i = 0, arrived = 0, departed = 0; i < values.length; i++) {
    const time = start + ((end - start) * (i + 0.5)) / values.length
    while (arrived < arrivals.length && arrivals[arrived] <= time) arrived++
    while (departed < departures.length && departures[departed] <= time - think) departed++
    values[i] = arrived - departed
  }
  return values
}

/** The variance of `imbalances` for one simulated user, who has the run's latencies and gamma-distributed pauses. */
function varianceOfOneUser({ durations }: TestRun, think: number, scv: number): number {
  const random = new Random(1, 50)
  const latencies = new Float64Array(4000).map(() => durations[random.below(durations.length)])
  const pauses = new Float64Array(latencies.length).map(gammaSampler(think, scv, random))
  const scale = (think * pauses.length) / sum(pauses)
  let now = 0
  const arrivals = latencies.map((_, k) => (k === 0 ? 0 : (now += latencies[k - 1] + scale * pauses[k])))
  return variance(imbalances(testRunOf(arrivals, latencies), think, 0, now))
}

const scvGrid = [0, 0.01, 0.04, 0.1, 0.25, 0.5, 1, 2, 4]

/**
 * The method of simulated moments, on the longest period of fixed users. It is approximate: it takes the users to be
 * independent, which they are not when they queue behind each other.
 */
function inferredScv(run: TestRun, users: Float64Array, think: number): Measurement | null {
  const [from, to] = longestPlateau(users)
  const count = users[from]
  if (count < 1 || to - from < Math.max(200, 30 * count)) return null
  const margin = Math.ceil(2 * count)
  const values = imbalances(run, think, run.arrivals[from + margin], run.arrivals[to - margin])
  const centre = mean(values)
  const squares = values.map((value) => (value - centre) ** 2 / count)
  const { value, standardError } = measured(squares, mean)
  const expected = scvGrid.map((scv) => varianceOfOneUser(run, think, scv))
  function scvAt(observed: number): number {
    const above = expected.findIndex((each) => each > observed)
    if (above <= 0) return above === 0 ? 0 : scvGrid[scvGrid.length - 1]
    const share = (observed - expected[above - 1]) / (expected[above] - expected[above - 1])
    return scvGrid[above - 1] + share * (scvGrid[above] - scvGrid[above - 1])
  }
  if (value >= expected[expected.length - 1]) return null
  return { value: scvAt(value), standardError: (scvAt(value + standardError) - scvAt(value - standardError)) / 2 }
}
