import { describe, expect, it } from 'vitest'
import { Predictor } from '@main/engine/server/predict'
import { simulateClosed } from '@main/engine/simulation/closed'
import { Random } from '@main/engine/simulation/random'
import { sampleLogLines } from '@main/engine/simulation/sample-log'
import { simulate } from '@main/engine/simulation/simulate'
import { latencyCurve } from '@main/engine/studies/server/curve'
import { serverLogOf, studyServer } from '@main/engine/studies/server/learn'
import { serverOutlook } from '@main/engine/studies/server/outlook'
import { poolOf, singleNode } from '@shared/server'
import { latencyChart } from '@shared/studies/server/latency-chart'
import { presentServer } from '@shared/studies/server/present'
import { summaryOf } from '@shared/studies/server/summary'
import { expectClose } from '../../support/expect'

const exponentials = (count, mean, stream) => {
  const random = new Random(3, stream)
  return new Float64Array(count).map(() => mean * random.exponential())
}
const rowsOf = (times, latencies, summary = {}) => ({
  columns: { times, durations: Float32Array.from(latencies) },
  summary: { nodes: [], clock: null, ...summary },
})

/** Poisson arrivals at 20 a second, with exponential work of 50 ms. */
function openRows(limit, count) {
  let clock = 0
  const arrivals = exponentials(count, 1 / 20, 1).map((gap) => (clock += gap))
  return rowsOf(arrivals, simulate(singleNode(limit), { arrivals, work: exponentials(count, 0.05, 2) }).latencies)
}

describe('the latency curve', () => {
  it('is that of M/M/2, whose mean latency is S / (1 - u²)', () => {
    const rows = openRows(poolOf(2), 20_000)
    const learned = studyServer({ rows, seed: 1 })
    const curve = latencyCurve(new Predictor(learned, { log: serverLogOf(rows) }), { through: [1.3] })
    expectClose([curve.maxRate, curve.kneeRate], [40, 40 * Math.SQRT1_2], 0.04)
    const light = curve.points.filter(({ rate }) => rate < 28)
    expect(light.map(({ rate }) => rate)).toContain(1.3 * learned.measured.rate)
    expectClose(
      light.map(({ meanResponse }) => meanResponse.estimate),
      light.map(({ rate }) => 0.05 / (1 - (rate / 40) ** 2)),
      0.06,
    )
    const chart = latencyChart(curve, { target: { seconds: 9, label: 'Target' } })
    expect(chart.y.max).toBeGreaterThan(9)
    expect(chart.series.at(-1)!.points).toContainEqual([learned.measured.rate, learned.measured.p99])
  })

  it('is flat for a server that never queues, whose answer is a bound and assumed pools', () => {
    const rows = openRows({ kind: 'unknown' }, 5000)
    const learned = studyServer({ rows, seed: 1 })
    const outlook = serverOutlook({ rows, learned, seed: 1 })
    const { points, kneeRate } = outlook.curve!
    expect(kneeRate).toBeNull()
    for (const { meanResponse } of points) expectClose([meanResponse.estimate], [0.05], 0.05)
    expectClose(
      outlook.supposed.map(({ maxRate }) => maxRate),
      outlook.supposed.map(({ workers }) => workers / 0.05),
      0.05,
    )
    const answer = { ...summaryOf(learned), learned, known: {}, ...outlook, log: null }
    expect(answer.server).toMatchObject({ kind: 'unknown', workers: null, utilization: null, maxRate: null })
    expect(presentServer(answer).findings[0]).toMatch(/^No limit was met up to/)
  })
})

describe('a closed test of 30 users who pause for 0.5 s, on 2 workers with 50 ms of work', () => {
  const [count, users] = [6000, 30]
  const traffic = { work: exponentials(count, 0.05, 2), think: exponentials(count, 0.5, 3), users }
  const starts = new Float64Array(users).map((_, user) => user / 40)
  const { arrivals, latencies } = simulateClosed(singleNode(poolOf(2)), { ...traffic, starts })
  const rows = rowsOf(arrivals, latencies, { loadGenerator: 'jmeter' })

  it('has its knee at (0.5 + 0.05) × 2 / 0.05 users, once the users are given', () => {
    const { closed, replay } = studyServer({ rows, known: { users }, seed: 1 })
    expect([closed?.source, replay.agrees]).toEqual(['given', true])
    expectClose([closed?.thinkTime, closed?.kneeUsers], [0.5, 22], 0.06)
  })

  it('asks for the users otherwise', () => {
    expect(studyServer({ rows, seed: 1 })).toMatchObject({ closed: null, notClosed: { kind: 'unclear' } })
  })
})

it('simulates the sample in batches as if all at once', () => {
  // The shorter log is simulated in one piece, and in the longer one its last lines are carried into a second batch.
  expect([...sampleLogLines(9000, 2)].slice(0, 4096)).toEqual([...sampleLogLines(4096, 2)])
})
