import { learnServer } from '@main/engine/server/learn'
import { Predictor } from '@main/engine/server/predict'
import { mean } from '@main/engine/statistics/moments'
import { serverLogOf } from '@main/engine/studies/server/learn'
import { readFileSync } from 'node:fs'
import { describe, expect, it } from 'vitest'
import { dataFile, dataFolder } from '../../support/environment'
import { covers } from '../../support/simulated-servers'
import { importFiles } from '../../support/traces'

const logOf = async (name) => serverLogOf(await importFiles([dataFile(name)]))
const errorOf = (value, truth) => Math.abs(value / truth - 1)

async function measuredIn(name) {
  const durations = Float64Array.from((await logOf(name)).durations).sort()
  return { mean: mean(durations), p99: durations[Math.ceil(0.99 * durations.length) - 1] }
}

describe.skipIf(!dataFolder)('real servers, learned from their lightest recording', () => {
  const facts = dataFolder ? JSON.parse(readFileSync(dataFile('servers/facts.json'), 'utf8')) : {}

  it.each([
    'gunicorn-pool',
    'haproxy-maxconn',
    'three-nodes',
    'one-core',
    'event-loop',
    'shared-lock',
    'pgbouncer',
    'noisy-host',
    'no-queue',
  ])('predicts %s at twice the traffic', async (name) => {
    const { kind, workers, nodes, tolerance } = facts[name]
    const log = await logOf(`servers/${name}-x1.jsonl.gz`)
    const learned = learnServer(log)
    expect([kind].flat()).toContain(learned.server.limit.kind)
    if (workers) expect(learned.server).toMatchObject({ limit: { workers }, nodes })
    const predictor = new Predictor(learned, { log })
    const {
      meanResponse,
      quantiles: [p99],
    } = predictor.predict({ traffic: 2 })
    const measured = await measuredIn(`servers/${name}-x2.jsonl.gz`)
    expect(covers(meanResponse, measured.mean)).toBe(true)
    if (name !== 'noisy-host') expect(covers(p99, measured.p99)).toBe(true)
    if (!tolerance) return
    expect(errorOf(meanResponse.estimate, measured.mean)).toBeLessThan(tolerance)
    expect(errorOf(p99.estimate, measured.p99)).toBeLessThan(tolerance)
    expect((p99.range[1] ?? Infinity) / p99.range[0]!).toBeLessThan(2.5)
    if (name !== 'three-nodes') return
    const lost = await measuredIn('incidents/node-lost-x1.jsonl.gz')
    expect(errorOf(predictor.estimate({ nodes: 2 }, 'mean'), lost.mean)).toBeLessThan(0.1)
    expect(errorOf(predictor.estimate({ nodes: 2 }, 0.99), lost.p99)).toBeLessThan(0.1)
  })

  it.each([24, 96])('finds the four workers under a closed test with %i users', async (users) => {
    const learned = learnServer({ ...(await logOf(`load-tests/k6-pool-${users}-users.jsonl.gz`)), closed: true })
    expect(learned.server.limit).toMatchObject({ kind: 'pool', workers: 4 })
    expect(errorOf(learned.meanWork, 0.04)).toBeLessThan(0.06)
  })

  // In the load test, neighbouring latencies are alike, which a pool with much time outside it would also give.
  it.each(['aws-elb-2018.log.gz', 'jmeter-250rps.jtl.gz'])('names no limit in %s', async (name) => {
    const learned = learnServer(await logOf(`logs/${name}`))
    expect(learned.server.limit.kind).toBe('unknown')
    expect(learned.replay.agrees).toBe(true)
  })
})
