import { afterAll, describe, expect, it } from 'vitest'
import { caudalJson } from '../../support/cli'
import { fileIn, scratchFolder } from '../../support/environment'
import { expectClose } from '../../support/expect'
import { drawGaps, kriegeMap } from '../../support/models'
import { withoutTimes } from '../../support/study-commands'

const folder = scratchFolder(afterAll)
const gapFile = fileIn(folder, 'gaps.txt', drawGaps(kriegeMap, 3000).join('\n'))

describe('caudal analyze', () => {
  it('keeps to the contract, with the same numbers on any number of processes', async () => {
    const [one, three] = await Promise.all(
      ['1', '3'].map((count) => caudalJson(['analyze', gapFile], { env: { CAUDAL_PROCESSES: count } })),
    )
    expect(withoutTimes(three)).toBe(withoutTimes(one))

    const { loads, replay, models, recommended, meanService, practicalUpTo } = one
    expect(models.map(({ name }) => name)).toEqual([
      'Poisson',
      'PH(4)',
      'MAP(6)',
      'MMPP(10,Hr2)',
      'MAP(10,Cox2,Hr2)',
      'Calibrated',
    ])
    for (const { meanResponse, p99 } of [replay, ...models])
      expect([meanResponse.length, p99.length]).toEqual([loads.length, loads.length])
    expectClose(
      models[0].meanResponse,
      loads.map((load, i) => meanService[i] / (1 - load)),
      1e-9,
    )
    const errors = models.map(({ meanResponse }) =>
      Math.max(
        ...loads.map((load, i) => (load > practicalUpTo ? 0 : Math.abs(meanResponse[i] / replay.meanResponse[i] - 1))),
      ),
    )
    expectClose(
      models.map(({ worstError }) => worstError),
      errors,
      1e-9,
    )
    const furthest = Math.max(...models.map(({ trustedUpTo }) => trustedUpTo ?? 0))
    const ranked = errors.map((error, i) => ((models[i].trustedUpTo ?? 0) === furthest ? error : Infinity))
    expect(recommended).toBe(models[ranked.indexOf(Math.min(...ranked))].name)
  })

  it('goes on when one fit fails', async () => {
    const { models, failures } = await caudalJson([
      'analyze',
      gapFile,
      '--model',
      'MMPP(3,Exp)',
      '--model',
      'Poisson',
      '--slot-width',
      '100h',
    ])
    expect(models.map(({ name }) => name)).toEqual(['Poisson'])
    expect(failures).toEqual([{ name: 'MMPP(3,Exp)', reason: expect.stringMatching(/choose a width/) }])
  })
})
