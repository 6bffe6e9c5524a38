import { copyFileSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, beforeAll, describe, expect, it } from 'vitest'
import { writeSample } from '@main/export/sample-file'
import { caudal, caudalJson } from '../../support/cli'
import { dataFile, dataFolder, scratchFolder } from '../../support/environment'
import { expectClose } from '../../support/expect'
import { writePlainSample } from '../../support/plain-sample'

const folder = scratchFolder(afterAll)
const at = (name) => join(folder, name)
const log = at('shop.log')
beforeAll(() => writeSample({ path: log, requests: 5000 }))

/** The means of the sample's lognormal work, weighted by the shares of its endpoints; a picture adds 0.1 µs a byte. */
const meanOf = (median, spread) => median * Math.exp(spread ** 2 / 2)
const meanWork =
  0.1 * meanOf(0.003, 0.3) +
  0.1 * meanOf(0.083, 0.4) +
  0.16 * meanOf(0.092, 0.55) +
  0.5 * meanOf(0.027, 0.45) +
  0.14 * (meanOf(0.018, 0.3) + (1e-7 * 15_000 * 1.7) / 0.7)

describe('caudal server', () => {
  it("finds the sample's pool, and gives a reason for each null", async () => {
    const answer = await caudalJson(['server', log])
    expect(answer).toMatchObject({ server: { kind: 'pool', workers: 4, cores: null, nodes: 1 }, closed: null })
    expectClose([answer.server.meanWork, answer.server.maxRate], [meanWork, 4 / meanWork], 0.05)
    expect(Object.keys(answer.reasons)).toEqual(['server.cores', 'closed'])
    expect(JSON.stringify(answer)).not.toContain('/products')
  })

  it('names endpoints for a log that was just read, keeps a correction, and drops it when asked', async () => {
    const project = at('shop.caudal')
    const first = await caudal(['server', log, '--project', project, '--servers', '9', '--kind', 'pool', '--details'])
    expect(first.stdout).toMatch(/^Going by what you gave, requests wait for a pool of 9 workers/m)
    expect(first.stdout.replace(/\s+/g, ' ')).toMatch(/contradicts what you gave.*a pool of 4 workers/)
    expect(first.stdout).toContain('GET /products/{id}')
    expect(readFileSync(project, 'latin1')).not.toContain('/products')
    const again = await caudal(['server', project, '--details'])
    expect(again.stdout).toMatch(/a pool of 9 workers[^]*Endpoint 1/)
    expect((await caudalJson(['why', project])).workload.server.server.limit.workers).toBe(9)
    expect((await caudalJson(['server', project, '--afresh'])).server.workers).toBe(4)
  })

  it("names a project's trace that has durations, when the latest has none", async () => {
    copyFileSync('test/fixtures/format-1-57c5340.caudal', at('old.caudal'))
    const { code, stderr } = await caudal(['server', at('old.caudal')])
    expect([code, stderr]).toEqual([1, expect.stringMatching(/"gaps.txt" has none.*"timed.csv" \(--item 1\)/)])
  })

  it('refuses a log without durations, and contradictory flags, in one sentence', async () => {
    await writePlainSample({ path: at('plain.log'), requests: 200 })
    expect(await caudal(['server', at('plain.log')])).toMatchObject({
      code: 1,
      stdout: '',
      stderr: expect.stringMatching(/^[^\n]*has none; add \$request_time[^\n]*\n$/),
    })
    expect((await caudal(['server', log, '--cores', '2', '--workers', '3'])).stderr).toContain('--cores says')
  })

  it('refuses a log with too few durations, on which other studies go on with a warning', async () => {
    const rows = Array.from({ length: 300 }, (_, k) => `${1_700_000_000 + k * 0.731},200,${k % 15 === 0 ? 0.02 : ''}\n`)
    writeFileSync(at('few.csv'), `time,status,duration\n${rows.join('')}`)
    const flags = [at('few.csv'), '--input-format', 'csv', '--duration-unit', 's', '--timestamp', 'start']
    expect((await caudal(['server', ...flags])).stderr).toContain('cannot be learned from 20 served requests')
    const { workload } = await caudalJson(['why', ...flags])
    expect([workload.server, workload.service.scaleKnown]).toEqual([undefined, false])
    expect(workload.warnings[0]).toContain('cannot be learned from 20 served requests')
  })
})

describe.skipIf(!dataFolder)('on a real k6 test of 4 workers, with a mean pause of 0.5 s', () => {
  it.each([24, 96])('finds %i users, and gives back their latency', async (users) => {
    const answer = await caudalJson(['server', dataFile(`load-tests/k6-pool-${users}-users.jsonl.gz`)])
    expect(answer).toMatchObject({ server: { workers: 4 }, closed: { users }, learned: { replay: { agrees: true } } })
    expectClose([answer.closed.thinkTime], [0.5], 0.03)
  })
})
