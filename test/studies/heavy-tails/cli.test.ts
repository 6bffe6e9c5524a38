import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, describe, expect, test } from 'vitest'
import { Random } from '@main/engine/simulation/random'
import { caudal, caudalJson } from '../../support/cli'
import { dataFile, dataFolder, scratchFolder } from '../../support/environment'
import { expectClose, expectRefusal } from '../../support/expect'
import { words } from '../../support/study-commands'

const folder = scratchFolder(afterAll)

/** An access log of one request a second, with Pareto sizes. */
function heavyLog() {
  const random = new Random(1)
  const lines = Array.from({ length: 3000 }, (_, k) => {
    const clock = new Date(1000 * k).toISOString().slice(11, 19)
    return `192.0.2.1 - - [01/Mar/2024:${clock} +0000] "GET / HTTP/1.1" 200 ${Math.round(2e4 * random.uniform() ** (-1 / 1.3))}\n`
  })
  const path = join(folder, 'heavy.log')
  writeFileSync(path, lines.join(''))
  return path
}

describe('caudal heavy-tails', () => {
  test('is pointed to by analyze, and shares its project and report with a surge', async () => {
    const project = join(folder, 'web.caudal')
    const analysis = await caudalJson(['analyze', heavyLog(), '--model', 'Poisson', '--project', project])
    expect(analysis.advice.join()).toMatch(/heavy-tailed.*caudal heavy-tails/)
    const study = await caudalJson(['heavy-tails', project, '--item', 'Poisson'])
    expectClose(study.tailIndex, 1.3, 0.3)
    expect(study.heavy.name).toBe('Poisson/G/1')
    const flags = words('--item Poisson --mean-service 0.5 --service-scv 1 --change x3@10+60 --pdf')
    const surge = await caudalJson(['surge', project, ...flags, join(folder, 'web.pdf')])
    expectClose(surge.meanQueueLength[0], 1, 0.01)
    const { items } = await caudalJson(['project', 'list', project])
    expect(items.slice(-2).map(({ kind }) => kind)).toEqual(['heavy-tails', 'surge'])
  })

  test("runs the paper's servers at another tail index, as table 1 does in that row", async () => {
    const run = (line) => caudalJson(words(`heavy-tails --requests 2000 --preset ${line}`))
    const { byTailIndex } = await run('table1')
    expect(byTailIndex.map(({ tailIndex }) => tailIndex)).toEqual([1.3, 1.1, 0.8, 0.6])
    const single = await run('servers --tail-index 0.8')
    expect(single.service).toEqual({ kind: 'pareto', shape: 0.8, location: 0.05 })
    expect(single).toMatchObject(byTailIndex[2])
  })

  test.each([
    ['heavy-tails --preset bursts --tail-index 0.8', /Boxma-Cohen.*between 1 and 2/],
    ['heavy-tails', /no traffic/],
    ['heavy-tails --preset bursts --load 50%', /name the logs/],
  ])('refuses "%s"', async (line, pattern) => expectRefusal(await caudal(words(line)), pattern))

  test.skipIf(!dataFolder)('agrees with analyze on a tail that begins far out', async () => {
    const log = dataFile('logs/wordpress-2016-combined.log.gz')
    // The four days whose sizes have such a tail.
    const flags = ['--window', '777554..1123152', '--model', 'Poisson']
    const { advice } = await caudalJson(['analyze', log, ...flags])
    const { tailIndex } = await caudalJson(['heavy-tails', log, ...flags])
    expect(advice.join()).toContain(`tail index of about ${tailIndex.toFixed(1)}`)
  })

  test.skipIf(!dataFolder)('finds that G explains the NASA log at least as well as ME does', async () => {
    const { tailIndex, heavy, markovian } = await caudalJson([
      'heavy-tails',
      dataFile('logs/nasa-aug95-first20k.log.gz'),
    ])
    expect(tailIndex).toBeLessThan(2)
    const [G, ME] = [heavy, markovian].map(({ errorFactors }) => Math.abs(Math.log(errorFactors.maxClients)))
    expect(G).toBeLessThan(Math.min(ME, Math.log(2)))
  })
})
