import { readFileSync } from 'node:fs'
import { gunzipSync } from 'node:zlib'
import { describe, expect, it } from 'vitest'
import { caudalJson } from '../../support/cli'
import { dataFile, dataFolder } from '../../support/environment'
import { total } from '../../support/models'
import { heldTraces } from '../../support/real-traces'

describe.skipIf(!dataFolder)('on the real traces', () => {
  it.each(Object.keys(heldTraces))('Calibrated is within 10% of the mean and 20% of p99 on %s', async (name) => {
    const flags = ['--service', 'exponential', '--model', 'Poisson', '--model', 'Calibrated']
    const { loads, replay, models, meanService, recommended } = await caudalJson([
      'analyze',
      dataFile(heldTraces[name]),
      ...flags,
    ])
    expect(recommended).toBe('Calibrated')
    const practical = loads.map((_, i) => i).filter((i) => replay.meanResponse[i] <= 100 * meanService[i])
    expect(practical.length).toBeGreaterThan(0)
    for (const i of practical) {
      expect(Math.abs(models[1].meanResponse[i] / replay.meanResponse[i] - 1)).toBeLessThan(0.1)
      expect(Math.abs(models[1].p99[i] / replay.p99[i] - 1)).toBeLessThan(0.2)
    }
  })

  it("MAP(6) reaches mapfit's best likelihood on BC-pAug89", async () => {
    const file = dataFile(heldTraces['BC-pAug89'])
    const gaps = gunzipSync(readFileSync(file)).toString().trim().split('\n').map(Number)
    const { logLikelihood, converged } = await caudalJson(['fit', file, '--model', 'MAP(6)'])
    expect(converged).toBe(true)
    expect(logLikelihood / gaps.length + Math.log(total(gaps) / gaps.length)).toBeGreaterThan(-0.7763)
  })
})
