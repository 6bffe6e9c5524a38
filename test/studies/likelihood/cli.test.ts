import { afterAll, describe, expect, it } from 'vitest'
import { caudal, caudalJson } from '../../support/cli'
import { fileIn, scratchFolder } from '../../support/environment'
import { expectClose } from '../../support/expect'
import { drawGaps, kriegeMap, logLikelihoodOf } from '../../support/models'

const folder = scratchFolder(afterAll)
const gaps = drawGaps(kriegeMap, 300)
const log = fileIn(folder, 'gaps.txt', gaps.join('\n'))
const model = fileIn(folder, 'map.json', JSON.stringify(kriegeMap))

describe('caudal likelihood', () => {
  it('scores a model file on a log', async () => {
    const { models, interarrivals } = await caudalJson(['likelihood', log, '--model', model])
    expect([models[0].name, interarrivals]).toEqual(['map.json', 300])
    expectClose(models[0].logLikelihood, logLikelihoodOf(kriegeMap, gaps), 0, 1e-4)
  })

  it('refuses a log of counts', async () => {
    const counts = fileIn(folder, 'counts.txt', '5\n9\n'.repeat(20))
    const { stderr } = await caudal(['likelihood', counts, '--numbers', 'counts', '--interval', '1s', '--model', model])
    expect(stderr).toMatch(/only counts/)
  })
})
