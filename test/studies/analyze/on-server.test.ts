import { join } from 'node:path'
import { afterAll, describe, expect, it } from 'vitest'
import { presentAnalysis } from '../../../src-shared/studies/analyze/present'
import { caudalJson } from '../../support/cli'
import { dataFile, dataFolder, fileIn, scratchFolder } from '../../support/environment'
import { expectClose } from '../../support/expect'
import { mmcLog, mmcWait } from '../../support/mmc-log'
import { erlangC } from '../../support/queues'

const folder = scratchFolder(afterAll)
const analyze = (file, ...flags) => caudalJson(['analyze', file, '--model', 'Poisson', ...flags])

describe('caudal analyze, on the learned server', () => {
  const pool = mmcLog({ workers: 4, rate: 60, meanWork: 0.04, requests: 8000 })
  const poolFile = fileIn(folder, 'pool.csv', pool.text)

  it('drives the learned pool with each model, as Erlang C says, and saves the server', async () => {
    const project = join(folder, 'pool.caudal')
    const result = await analyze(poolFile, '--project', project)
    const { server, loads, replay, models, takeOffLoad, queueTails } = result
    expect(server.server).toMatchObject({ kind: 'pool', workers: 4 })
    const upTo80 = (values) => values.slice(0, loads.indexOf(0.8) + 1)
    const exact = loads.map((load) => pool.meanWork + mmcWait(4, load, pool.meanWork))
    expectClose(upTo80(models[0].meanResponse), upTo80(exact), 0.05)
    // The log was made at 60% utilisation.
    expectClose(replay.meanResponse[loads.indexOf(0.6)], pool.meanLatency, 0.04)
    // In M/M/4 the mean wait equals the mean work at 82.8% utilisation.
    expectClose(takeOffLoad, 0.828, 0.04)
    // More than x >= 3 requests are present with probability C * utilisation^(x - 3).
    const { load, lengths, models: tails } = queueTails
    const i = lengths.findIndex((x) => x >= 6)
    expectClose(tails[0].tail[i], erlangC(4, 4 * load) * load ** (lengths[i] - 3), 0.1)
    expectClose(tails[0].caudal, load, 0.04)

    const { findings, charts } = presentAnalysis({ result })
    expect(findings[0]).toMatch(/a pool of 4 workers/)
    expect(charts[0].title).toBe('Latency against requests a second')
    const listed = JSON.stringify(await caudalJson(['project', 'list', project]))
    expect(listed).toContain('"kind":"server"')
  })

  it('solves the models exactly for one worker', async () => {
    const single = mmcLog({ workers: 1, rate: 12, meanWork: 0.04, requests: 3000 })
    const { simulated, loads, models } = await analyze(fileIn(folder, 'single.csv', single.text))
    expect(simulated).toBe(false)
    const exact = loads.map((load) => single.meanWork / (1 - load))
    expectClose(models[0].meanResponse, exact, 0.05)
  })

  it('says that the limit is supposed when the log shows none', async () => {
    const open = mmcLog({ workers: 200, rate: 60, meanWork: 0.04, requests: 3000 })
    const { findings, notes } = presentAnalysis({ result: await analyze(fileIn(folder, 'open.csv', open.text)) })
    expect(findings[0]).toMatch(/^Requests take .* No limit was met/)
    expect(findings.at(-1)).toMatch(/if the server has a pool of/)
    expect(notes[1]).toMatch(/supposed/)
  })

  it('gives a fitted model the server and its work, and fits the arrivals as without them', async () => {
    const fit = (...flags) => caudalJson(['fit', poolFile, '--model', 'MMPP(2)', '--starts', '1', ...flags])
    const [learned, stated] = [await fit(), await fit('--service', 'exponential')]
    expect(learned.workload.server.server.limit).toMatchObject({ kind: 'pool', workers: 4 })
    expectClose(learned.workload.service.mean, pool.meanWork, 0.02)
    expectClose(learned.service.scv, 1, 0.1)
    expect([learned.model, learned.logLikelihood]).toEqual([stated.model, stated.logLikelihood])
  })

  it('shows no made-up seconds for a log without durations', async () => {
    const times = pool.text
      .split('\n')
      .slice(0, 1000)
      .map((line) => line.split(',')[0])
    const result = await analyze(fileIn(folder, 'times.csv', times.join('\n')))
    expect(result.workload.service.scaleKnown).toBe(false)
    const { findings, charts, tables } = presentAnalysis({ result })
    expect(findings.filter((text) => !text.startsWith('The traffic is')).join(' ')).not.toMatch(/\d (ms|µs|s)\b/)
    expect(charts.map(({ y }) => y.unit)).not.toContain('seconds')
    // M/M/1 at 50% utilisation takes two service times.
    const { rows } = tables.find(({ title }) => title === 'Mean latency, in service times')
    expectClose(rows.find(([load]) => load === 0.5)[2], 2, 1e-9)
  })

  it('gives Pollaczek-Khinchine for a stated distribution on a short log', async () => {
    const file = fileIn(folder, 'short.csv', pool.text.split('\n').slice(0, 301).join('\n'))
    const { server, loads, models } = await analyze(file, '--service', '50ms:10', '--seed', '3')
    expect(server).toBeUndefined()
    expectClose(models[0].meanResponse[loads.indexOf(0.5)], 0.325, 1e-9)
  })

  it.skipIf(!dataFolder)("opens with gunicorn's four workers and its measured latency", async () => {
    const result = await analyze(dataFile('servers/gunicorn-pool-x1.jsonl.gz'))
    const { findings, warnings, notes } = presentAnalysis({ result })
    expect(findings.join(' ')).toMatch(/a pool of 4 workers.*p99 of 23\d ms/)
    expect([...warnings, ...notes].join(' ')).not.toMatch(/nearly constant|No service time is known/)
  })
})
