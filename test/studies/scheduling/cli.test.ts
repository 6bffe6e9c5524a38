import { afterAll, describe, expect, it } from 'vitest'
import { caudalJson } from '../../support/cli'
import { scratchFolder } from '../../support/environment'
import { burstyLog, durations } from '../../support/study-commands'

const folder = scratchFolder(afterAll)
const log = burstyLog(folder)

describe('caudal scheduling', () => {
  it('takes boundaries, and SRPT has the least mean', async () => {
    const { classes, loads } = await caudalJson([
      'scheduling',
      log,
      ...durations,
      '--classes',
      '2ms,10ms',
      '--load',
      '70%',
    ])
    expect(classes.map(({ upTo }) => upTo)).toEqual([0.002, 0.01, null])
    for (const { policies } of loads)
      for (const { overall } of Object.values(policies))
        expect(policies.srpt.overall.mean.value).toBeLessThanOrEqual(overall.mean.value)
  })
})
