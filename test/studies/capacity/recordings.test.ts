/** Predictions from the lightest recording of a real server, against what that server then measured. */
import { readFileSync } from 'node:fs'
import { gunzipSync } from 'node:zlib'
import { afterAll, describe, expect, it } from 'vitest'
import { caudalJson } from '../../support/cli'
import { dataFile, dataFolder } from '../../support/environment'
import { expectClose } from '../../support/expect'
import { testWorkbench } from '../../support/workbench'

const capacity = (file, ...flags) => caudalJson(['capacity', dataFile(file), '--target', 'p99=500ms', ...flags])

const workbench = testWorkbench(afterAll)

/** The plan alone, without the searches, which take most of the time. */
async function whatIf(file, changes) {
  const settings = { workload: { window: 'auto' }, target: { metric: 'quantile', level: 0.99, limit: 0.5 }, ...changes }
  return (await workbench.run({ kind: 'what-if', settings, source: { files: [dataFile(file)] }, save: false })).result
}

/** The mean, p99 and rate of a recording, read without Caudal's importer. */
function measured(file) {
  const rows = gunzipSync(readFileSync(dataFile(file)))
    .toString()
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line))
  const requests = rows[0].msec
    ? rows.map((row) => [Number(row.msec), Number(row.request_time)])
    : rows
        .filter(({ type, metric }) => type === 'Point' && metric === 'http_req_duration')
        .map(({ data }) => [Date.parse(data.time) / 1000, data.value / 1000])
  const [times, latencies] = [0, 1].map((column) => requests.map((request) => request[column]).sort((a, b) => a - b))
  return {
    meanResponse: latencies.reduce((a, b) => a + b) / latencies.length,
    quantile: latencies[Math.floor(0.99 * latencies.length)],
    throughput: times.length / (times.at(-1) - times[0]),
  }
}

function expectWithin([low, high], value) {
  expect(low).toBeLessThanOrEqual(value)
  expect(high ?? Infinity).toBeGreaterThanOrEqual(value)
}

describe.skipIf(!dataFolder)('capacity on real servers', () => {
  const doubled = async (name) => ({
    ...(await whatIf(`servers/${name}-x1.jsonl.gz`, { traffic: 2 })),
    truth: measured(`servers/${name}-x2.jsonl.gz`),
  })

  it.each([
    ['gunicorn-pool', 'pool', 0.1, { servers: 4, nodes: 1 }],
    ['haproxy-maxconn', 'pool', 0.1, { servers: 10, nodes: 1 }],
    ['three-nodes', 'pool', 0.1, { servers: 2, nodes: 3 }],
    ['one-core', 'cores', 0.25, {}],
    ['event-loop', 'stage', 0.25, {}],
    ['shared-lock', 'stage', 0.25, {}],
    ['pgbouncer', 'stage', 0.25, {}],
  ])('predicts %s at twice the traffic', async (name, kind, tolerance, size) => {
    const { plan, planned, truth } = await doubled(name)
    expect(plan).toMatchObject({ ...size, server: { limit: { kind } } })
    expectClose(planned, { meanResponse: truth.meanResponse, quantile: truth.quantile }, tolerance)
    const [low, high] = planned.range.quantile
    expectWithin([low, high], truth.quantile)
    expect((high ?? Infinity) / low).toBeLessThan(2.5)
  })

  it('claims no limit where there is none', async () => {
    const { plan, planned, headroom, ifWorkers } = await capacity('servers/no-queue-x1.jsonl.gz', '--traffic', '2')
    const truth = measured('servers/no-queue-x2.jsonl.gz')
    expect([plan.server.limit.kind, plan.workersSupposed, headroom.estimate]).toEqual(['unknown', true, null])
    expect(ifWorkers.length).toBeGreaterThan(1)
    expectWithin(planned.range.quantile, truth.quantile)
  })

  it('covers the mean of a noisy host', async () => {
    const { planned, truth } = await doubled('noisy-host')
    expectWithin(planned.range.meanResponse, truth.meanResponse)
  })

  it("gives back a load balancer's logged latency at today's traffic", async () => {
    const lines = gunzipSync(readFileSync(dataFile('logs/aws-elb-2018.log.gz')))
      .toString()
      .trim()
      .split('\n')
    const parts = lines.map(
      (line) => /(-?[\d.]+) (-?[\d.]+) (-?[\d.]+) \d{3} /.exec(line)?.slice(1).map(Number) ?? [-1],
    )
    const latencies = parts
      .filter((times) => times.every((time) => time >= 0))
      .map(([a, b, c]) => a + b + c)
      .sort((a, b) => a - b)
    const meanResponse = latencies.reduce((a, b) => a + b) / latencies.length
    const { planned } = await whatIf('logs/aws-elb-2018.log.gz')
    expectClose(planned, { meanResponse, quantile: latencies[Math.floor(0.99 * latencies.length)] }, 0.15)
  })

  it('predicts the loss of a node', async () => {
    const { planned } = await whatIf('servers/three-nodes-x1.jsonl.gz', { nodeCount: 2 })
    const { meanResponse, quantile } = measured('incidents/node-lost-x1.jsonl.gz')
    expectClose(planned, { meanResponse, quantile }, 0.1)
    const { nodeLost } = await capacity('servers/three-nodes-x1.jsonl.gz')
    expectClose(nodeLost.planned, { meanResponse, quantile }, 0.1)
  })

  it.each([
    [48, '--traffic', '2'],
    [96, '--users', '96'],
  ])('predicts a load test at %i users from 24', async (users, ...flags) => {
    const { planned } = await capacity('load-tests/k6-pool-24-users.jsonl.gz', ...flags)
    const truth = measured(`load-tests/k6-pool-${users}-users.jsonl.gz`)
    expect(planned.users).toBe(users)
    expectClose(planned.throughput, truth.throughput, 0.05)
    expectClose(planned.meanResponse, truth.meanResponse, 0.15)
  })
})
