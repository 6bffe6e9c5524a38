import { afterAll, describe, expect, it } from 'vitest'
import { replaySweep } from '@main/engine/studies/analyze/replay-sweep'
import { present } from '@shared/studies/present'
import { fileIn, scratchFolder } from '../../support/environment'
import { expectClose } from '../../support/expect'
import { drawGaps, listOf } from '../../support/models'
import { testWorkbench } from '../../support/workbench'
import { drawnWorkload } from '../../support/workloads'

const poisson = { kind: 'exponential', rate: 1 }

describe('an analysis near saturation', () => {
  it('goes on to 97%, where Poisson is M/M/1, and judges models only up to 90%', async () => {
    const files = [fileIn(scratchFolder(afterAll), 'gaps.txt', drawGaps(poisson, 3000).join('\n'))]
    const item = await testWorkbench(afterAll).run({
      kind: 'comparison',
      settings: { specs: ['Poisson'], workload: { service: { kind: 'exponential', mean: 0.1 } } },
      source: { files, numbers: 'gaps' },
    })
    const { loads, replay, models, nearSaturation } = item.result
    expect([loads.length, loads.at(-1), nearSaturation.loads]).toEqual([18, 0.9, [0.95, 0.97]])
    const means = [0.1 / 0.05, 0.1 / 0.03]
    expectClose(nearSaturation.models[0].meanResponse, means, 1e-6)
    expectClose(
      nearSaturation.models[0].p99,
      means.map((mean) => mean * Math.log(100)),
      1e-4,
    )
    const errors = loads.map((load, i) => Math.abs(0.1 / (1 - load) / replay.meanResponse[i] - 1))
    expectClose(models[0].worstError, Math.max(...errors), 1e-6)

    const chartOf = (result) =>
      present({ ...item, result }).charts.find(({ title }) => title.startsWith('Mean latency'))
    const ends = ({ series }) => series.map(({ name, points }) => [name, points.at(-1)[0]])
    const noise = ['Replay, 95% interval', 0.97]
    expect(ends(chartOf(item.result))).toEqual([['Replay', 0.97], ['Poisson', 0.97], noise, noise])
    const { meanLow: _low, meanHigh: _high, ...released } = replay
    const old = { ...item.result, replay: released, nearSaturation: undefined }
    expect(ends(chartOf(old))).toEqual([
      ['Replay', 0.9],
      ['Poisson', 0.9],
    ])
  })

  it("gives replay's noise an interval that holds M/M/1's mean about 95 times in 100", () => {
    const points = listOf(60, (seed) => replaySweep(drawnWorkload(poisson, poisson, 20_000, seed), [0.8], seed).at(0))
    const misses = points.filter(({ mean, noise }) => Math.abs(Math.log(mean / 5)) > Math.log(noise))
    // More than 8 misses in 60 have a probability of 0.3% at that level.
    expect(misses.length).toBeLessThanOrEqual(8)
    // The asymptotic variance of M/M/1's mean wait is 1,976 at 80%, so the interval is about 15% to either side.
    expectClose(points.map(({ noise }) => Math.log(noise)).sort((a, b) => a - b)[30], 0.15, 0.3)
  })
})
