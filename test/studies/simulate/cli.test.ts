import { join } from 'node:path'
import { afterAll, describe, it } from 'vitest'
import { caudalJson } from '../../support/cli'
import { scratchFolder } from '../../support/environment'
import { expectClose } from '../../support/expect'
import { erlangB, exponential } from '../../support/queues'
import { durations } from '../../support/study-commands'
import { writeRequests } from '../../support/workloads'

const folder = scratchFolder(afterAll)

describe('caudal simulate', () => {
  it('plays a log through any station', async () => {
    const plain = writeRequests(join(folder, 'plain.csv'), exponential(50), exponential(20), 30_000)
    const { lossProbability } = await caudalJson(['simulate', plain, ...durations, '--servers', '3', '--room', '0'])
    expectClose(lossProbability, erlangB(3, 2.5), 0.04)
  })
})
