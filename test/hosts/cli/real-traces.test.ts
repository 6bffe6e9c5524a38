import { readFileSync } from 'node:fs'
import { gunzipSync } from 'node:zlib'
import { describe, expect, it } from 'vitest'
import { caudalJson } from '../../support/cli'
import { dataFile, dataFolder } from '../../support/environment'
import { total } from '../../support/models'
import { heldTraces, ownService, sizedLogs } from '../../support/real-traces'

async function expectCalibrated(file, ...flags) {
  const analysis = await caudalJson([
    'analyze',
    dataFile(file),
    ...flags,
    '--model',
    'Poisson',
    '--model',
    'Calibrated',
  ])
  const { loads, replay, models, meanService, recommended } = analysis
  expect(recommended).toBe('Calibrated')
  const practical = loads.map((_, i) => i).filter((i) => replay.meanResponse[i] <= 100 * meanService[i])
  expect(practical.length).toBeGreaterThan(0)
  for (const i of practical) {
    expect(Math.abs(models[1].meanResponse[i] / replay.meanResponse[i] - 1)).toBeLessThan(0.1)
    expect(Math.abs(models[1].p99[i] / replay.p99[i] - 1)).toBeLessThan(0.2)
  }
}

describe.skipIf(!dataFolder)('on the real traces', () => {
  it.each(Object.keys(heldTraces))('Calibrated is within 10% of the mean and 20% of p99 on %s', (name) =>
    expectCalibrated(heldTraces[name], '--service', 'exponential'),
  )

  it.each(Object.keys(sizedLogs).flatMap((name) => ['1', '16'].map((workers) => [name, workers])))(
    "and so it is with %s's own service times, on %s workers",
    (name, workers) => expectCalibrated(sizedLogs[name], ...ownService(name), '--workers', workers),
  )

  it("MAP(6) reaches mapfit's best likelihood on BC-pAug89", async () => {
    const file = dataFile(heldTraces['BC-pAug89'])
    const gaps = gunzipSync(readFileSync(file)).toString().trim().split('\n').map(Number)
    const { logLikelihood, converged } = await caudalJson(['fit', file, '--model', 'MAP(6)'])
    expect(converged).toBe(true)
    expect(logLikelihood / gaps.length + Math.log(total(gaps) / gaps.length)).toBeGreaterThan(-0.7763)
  })
})
