import { join } from 'node:path'
import { afterAll, describe, expect, it } from 'vitest'
import { caudalJson } from '../../support/cli'
import { scratchFolder } from '../../support/environment'
import { burstyLog, durations } from '../../support/study-commands'
import { expectClose } from '../../support/expect'
import { writePoolLog } from '../../support/pool-log'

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

it('compares the policies on the learned server, at the logged traffic', async () => {
  const pool = writePoolLog(join(folder, 'pool.csv'), { rate: 12, work: 0.1, workers: 2 })
  const { load, loads, server, workload } = await caudalJson(['scheduling', ...pool])
  const { fcfs, ps, srpt } = loads.find((at) => at.load === load).policies
  expect(server.limit.workers).toBe(2)
  expectClose(fcfs.overall.mean.value, workload.server.measured.meanResponse, 0.01)
  // M/M/2 has the same mean under processor sharing: 1 / (1 - 0.6²) service times.
  expectClose([load, ps.overall.mean.value], [0.6, 0.1 / (1 - 0.6 ** 2)], 0.08)
  expect(srpt.overall.mean.value).toBeLessThan(0.9 * fcfs.overall.mean.value)
})

it('gives more workers the same requests when the service times have no scale', async () => {
  const { load, classes } = await caudalJson([
    'scheduling',
    log,
    '--service',
    'exponential',
    '--workers',
    '4',
    '--window',
    'all',
    '--classes',
    'uncorrelated',
  ])
  const meanService = classes.reduce((total, own) => total + own.share * own.meanService, 0)
  // One worker would be 80% busy under the log's 46 requests a second.
  expectClose([load, meanService], [0.2, 0.8 / 46], 0.1)
})
