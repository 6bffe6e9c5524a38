/** Puts a recognised load test together with the server that it ran against. */
import type { LatencyCheck, LearnedServer } from '@shared/learned-server'
import type { ClosedLoad, UsersPoint } from '@shared/load-test'
import { range, sum } from '../../linalg/vector'
import { loadTestCurve } from '../../load-test/curve'
import { LoadTestPredictor, type LoadTestModel } from '../../load-test/predict'
import type { ClosedTest } from '../../load-test/recognize'
import { gather, rowsWhere, type ServerLog } from '../../server/log'
import { requestsFor } from '../../server/recover'
import { compare } from '../../server/replay'

/**
 * The knee is where the two asymptotic bounds of a closed network meet: the users are the highest throughput times
 * the time from one request of a user to the next when nothing waits.
 */
export function closedLoadOf(test: ClosedTest, learned: LearnedServer): ClosedLoad {
  const { users, ramping, source, levels, warnings, thinkTime } = test
  const { maxRate, maxRateRange, meanWork, meanOutside } = learned
  const cycle = thinkTime.mean.value + meanWork + meanOutside
  return {
    users,
    thinkTime: thinkTime.mean.value,
    thinkTimeError: thinkTime.mean.standardError,
    thinkScv: thinkTime.scv?.value ?? null,
    kneeUsers: maxRate && maxRate * cycle,
    kneeUsersRange: maxRateRange && [maxRateRange[0] * cycle, maxRateRange[1] * cycle],
    ramping,
    source,
    levels,
    warnings,
  }
}

/** The test as the simulator takes it, and the logged latencies of the requests that passed through the limit. */
function loadTestOf(
  log: ServerLog,
  learned: LearnedServer,
  { thinkTime, thinkScv }: ClosedLoad,
): { model: LoadTestModel; logged: Float64Array } {
  const { work, outside, passes } = requestsFor(learned, log)
  const rows = rowsWhere(passes.length, (row) => passes[row] === 1)
  const passing = (values: ArrayLike<number>): Float64Array => gather(values, rows, new Float64Array(rows.length))
  return {
    model: {
      server: learned.server,
      work: passing(work),
      outside: passing(outside),
      thinkTime,
      thinkScv: thinkScv ?? undefined,
    },
    logged: passing(log.durations).filter((duration) => duration >= 0),
  }
}

/** Throughput and latency from one user to twice the knee. */
export function usersCurve(log: ServerLog, learned: LearnedServer, closed: ClosedLoad, seed: number): UsersPoint[] {
  const { model } = loadTestOf(log, learned, closed)
  return loadTestCurve(model, [closed.users], { levels: [0.99], seed, requests: 40_000 }).map(
    ({ users, throughput, meanLatency, quantiles: [quantile] }) => ({ users, throughput, meanLatency, quantile }),
  )
}

/** The quantiles that stand for the latencies at one level of users. */
const grid = range(0, 500).map((k) => (k + 0.5) / 500)

/**
 * Today's latency as the test's own users would measure it on the learned server. Replaying the logged arrivals is no
 * check near saturation: there the users keep the queue bounded, and fixed arrivals let any small error build up.
 */
export function closedReplay(log: ServerLog, learned: LearnedServer, closed: ClosedLoad, seed: number): LatencyCheck {
  const { levels } = closed
  const { model, logged } = loadTestOf(log, learned, closed)
  const predictor = new LoadTestPredictor(model, { levels: grid, seed, requests: 40_000 })
  const total = sum(levels.map(({ requests }) => requests))
  const played = levels.flatMap(({ users, requests }) => {
    const { quantiles } = predictor.at(Math.max(1, Math.round(users)))
    const count = Math.round((grid.length * requests) / total)
    return range(0, count).map((k) => quantiles[Math.floor(((k + 0.5) * grid.length) / count)])
  })
  return compare(logged, Float64Array.from(played))
}
