import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { gunzipSync } from 'node:zlib'
import { afterAll, describe, expect, onTestFinished, test } from 'vitest'
import { caudal, caudalJson } from '../../support/cli'
import { expectClose, expectRefusal } from '../../support/expect'
import { words } from '../../support/study-commands'
import { dataFile, dataFolder, scratchFolder } from '../../support/environment'
import { writePoolLog } from '../../support/pool-log'
import { erlangC, exponential } from '../../support/queues'

describe('caudal surge', () => {
  test('reads every kind of change', async () => {
    const changes = ['x3@1min+2min', '4/s@200', 'copy@4min+10s', '6/s:1s:2s@5min+30s'].flatMap((change) => [
      '--change',
      change,
    ])
    const { offered } = await caudalJson([...words('surge --rate 2 --mean-service 100ms --backlog 9'), ...changes])
    expectClose(
      offered.map(({ rate }) => rate),
      [2, 6, 2, 4, 6, 4, 6, 4],
      1e-12,
    )
    expectClose(
      offered.map(({ from }) => from),
      [0, 60, 180, 200, 240, 250, 300, 330],
      1e-12,
    )
  })

  test('takes the clients, the nodes and a lost node from its flags, and the rest from a scenario', async () => {
    const path = join(scratchFolder(onTestFinished), 'scenario.json')
    const schedule = [
      { from: 5, factor: 3 },
      { from: 8, factor: 1 },
    ]
    writeFileSync(path, JSON.stringify({ arrival: exponential(4), service: exponential(10), servers: 2, schedule }))
    const flags = '--timeout 2s --retries 1 --backoff 1s --jitter --retry-budget 20% --cancel-abandoned --horizon 20s'
    const nodes = '--node-count 3 --balancer two-choices --lose-node 2@4s+6s --start-backlog 10'
    const answer = await caudalJson(['surge', '--scenario', path, ...words(`${flags} ${nodes}`)])
    expect(answer).toMatchObject({
      recovers: true,
      throughput: 60,
      server: { nodes: 3, balancer: 'two-choices' },
      offered: [4, 12, 4].map((rate) => ({ rate })),
      incident: { amplification: 1.2, period: { from: 0, until: 10 } },
    })
    expect(answer.meanQueueLength[0]).toBe(10)
  })

  test.each([
    ['surge --preset triple --lose-node 1s+2s+3s', /such as 20s\+1min/],
    ['surge', /no traffic/],
    ['surge --rate 1 --mean-service 1 --change soon', /such as x3@1min\+5min/],
    ['surge --preset triple --returns 100%', /returns/],
    ['surge a.log --service exponential:1s --mean-service 20ms', /both give the service time/],
    ['surge a.log --service 1s:2 --service-scv 1', /both give the variability/],
    ['surge --preset triple --service exponential:1s', /none is used/],
  ])('refuses "%s"', async (line, pattern) => expectRefusal(await caudal(words(line)), pattern))
})

describe('caudal surge, on a learned server', () => {
  const folder = scratchFolder(afterAll)
  const log = writePoolLog(join(folder, 'pool.csv'), { rate: 20, work: 0.1, workers: 4 })
  const surge = words('--rate 20 --change x3@10s+10s')

  test('needs no workers or service time, and its simulator agrees with the exact chain', async () => {
    const exact = await caudalJson(['surge', ...log, ...surge])
    const simulated = await caudalJson(['surge', ...log, ...surge, '--method', 'simulation'])
    expect([exact.solver, exact.server.limit.workers]).toEqual(['MAP/M/m/N, exact chain', 4])
    expectClose(exact.latency.mean[0], 0.1 + erlangC(4, 2) / 20, 0.03)
    const figures = ({ peak, timeToRecover }) => [peak.meanQueueLength, peak.meanResponse, timeToRecover]
    expectClose(figures(simulated), figures(exact), 0.1)
    // 20 requests a second pile up for 10 s, and 40 a second are served.
    expectClose(simulated.peak.meanResponse, 200 / 40, 0.1)
  })

  test('takes the server from a saved model, and simulates added nodes', async () => {
    const project = join(folder, 'model.caudal')
    await caudalJson(['fit', ...log, '--model', 'Poisson', '--project', project])
    const { server, peak } = await caudalJson(['surge', project, '--item', '2', ...surge, '--node-count', '8'])
    expect([server.nodes, server.limit.workers]).toEqual([8, 4])
    // So many workers never queue, so the number in flight is that of M/G/infinity.
    expectClose([peak.meanQueueLength, peak.meanResponse], [6, 0.1], 0.1)
  })

  test.skipIf(!dataFolder)('passes 1 s and comes back when a real gunicorn did (needs CAUDAL_DATA)', async () => {
    const gunicorn = dataFile('servers/gunicorn-pool-x1.jsonl.gz')
    const { times, latency } = await caudalJson(['surge', gunicorn, ...words('--rate 54 --change x3@20s+10s')])
    const slow = times.filter((_, i) => latency.mean[i] > 1)
    const rows = gunzipSync(readFileSync(dataFile('incidents/spike-no-retries.csv.gz')))
      .toString()
      .split('\n')
    const timedOut = rows.filter((row) => row.trim().endsWith(',0')).map(parseFloat)
    expectClose([slow[0], slow.at(-1)], [Math.min(...timedOut), Math.max(...timedOut)], 0, 2)
  })

  test.skipIf(!dataFolder).each(['spike-no-retries', 'spike-two-retries'])(
    'predicts the recorded %s from the calm log (needs CAUDAL_DATA)',
    async (name) => {
      const facts = JSON.parse(readFileSync(dataFile('incidents/facts.json'), 'utf8'))[name]
      const answer = await caudalJson([...words(facts.ask), dataFile(`servers/${facts.log}.jsonl.gz`)])
      expect(answer.recovers).toBe(facts.recovers)
      expectClose(answer.failureShare, facts.failureShare, 0, 0.05)
    },
  )
})
