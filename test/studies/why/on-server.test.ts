import { afterAll, describe, expect, it } from 'vitest'
import { presentWhy } from '../../../src-shared/studies/why/present'
import { caudalJson } from '../../support/cli'
import { dataFile, dataFolder, fileIn, scratchFolder } from '../../support/environment'
import { expectClose } from '../../support/expect'
import { mmcLog, mmcWait } from '../../support/mmc-log'

const folder = scratchFolder(afterAll)
const total = (parts) => Object.values(parts).reduce((a, b) => a + b)

async function why(file, ...flags) {
  const answer = await caudalJson(['why', file, ...flags])
  return { answer, at: answer.loads.find(({ load }) => load === answer.load), ...presentWhy(answer) }
}

describe('caudal why, on the learned server', () => {
  it('splits the measured mean of M/M/4 into the work and the wait of Erlang C', async () => {
    const log = mmcLog({ workers: 4, rate: 60, meanWork: 0.04, requests: 8000 })
    const { at, findings } = await why(fileIn(folder, 'pool.csv', log.text))
    expectClose(total(at.parts), log.meanLatency, 1e-4)
    expectClose(at.parts.service, log.meanWork, 0.02)
    const wait = mmcWait(4, at.load, log.meanWork)
    expectClose(at.parts.chance, wait, 0.08)
    expectClose(at.kingman - at.parts.service, wait, 0.08)
    expect(findings[0]).toMatch(/^Today a request takes .* waiting for a pool of 4 workers/)
  })

  it('finds no waiting where no limit was met, names a slow period, and supposes a limit only when asked', async () => {
    const log = mmcLog({ workers: 500, rate: 60, meanWork: 0.04, requests: 6000, slowFrom: 40, slowTo: 50 })
    const file = fileIn(folder, 'open.csv', log.text)
    const { answer, at, findings } = await why(file)
    expectClose(at.parts.service, log.meanLatency, 1e-4)
    expect(at.replay).toBe(at.parts.service)
    expect(findings.join(' ')).toMatch(/no waiting was found.*slow period that its traffic did not cause/)
    const { share, meanInside, meanOutside } = answer.onServer.slowPeriods
    expectClose([share, meanInside, meanOutside], [0.1, 0.2, 0.04], 0.15)
    expect((await why(file, '--utilization', '80%')).findings[0]).toMatch(/^If the server has a pool of/)
  })

  it.skipIf(!dataFolder)("adds up to gunicorn's measured mean", async () => {
    const file = dataFile('servers/gunicorn-pool-x1.jsonl.gz')
    const { totalDuration, records } = await caudalJson(['inspect', file])
    expectClose(total((await why(file)).at.parts), totalDuration / records, 1e-6)
  })
})

describe('caudal why, without durations', () => {
  const lines = mmcLog({ workers: 1, rate: 10, meanWork: 0.05, requests: 300 }).text.split('\n')
  const file = fileIn(folder, 'times.csv', lines.map((line) => line.split(',')[0]).join('\n'))

  it('answers in service times', async () => {
    const { findings, charts, tables } = await why(file)
    expect(findings[0]).toMatch(/takes [\d.]+ service times/)
    expect(findings.join(' ')).not.toMatch(/\d (ms|µs|s)\b/)
    const units = [...charts.map(({ y }) => y), ...tables.flatMap(({ columns }) => columns)].map(({ unit }) => unit)
    expect(units).not.toContain('seconds')
  })

  it('gives Pollaczek-Khinchine for a stated distribution, whatever the seed', async () => {
    for (const seed of ['1', '2']) {
      const { at } = await why(file, '--service', '50ms:10', '--utilization', '50%', '--seed', seed)
      // A mean over a million simulated requests, whose standard error is about 1%.
      expectClose(at.parts.service + at.parts.chance, 0.325, 0.03)
      expectClose(at.variability.service.value, 10, 1e-6)
    }
  })
})
