import { join } from 'node:path'
import { afterAll, describe, expect, it } from 'vitest'
import { caudal, caudalJson } from '../../support/cli'
import { fileIn, scratchFolder } from '../../support/environment'
import { expectClose } from '../../support/expect'
import { erlangB, erlangC, exponential } from '../../support/queues'
import { durations } from '../../support/study-commands'
import { writeRequests } from '../../support/workloads'
import { writePoolLog } from '../../support/pool-log'

const folder = scratchFolder(afterAll)

describe('caudal simulate', () => {
  it('plays a log through any station', async () => {
    const plain = writeRequests(join(folder, 'plain.csv'), exponential(50), exponential(20), 30_000)
    const { lossProbability } = await caudalJson(['simulate', plain, ...durations, '--servers', '3', '--room', '0'])
    expectClose(lossProbability, erlangB(3, 2.5), 0.04)
  })
})

describe('caudal simulate, on a log with durations', () => {
  const log = writePoolLog(join(folder, 'pool.csv'), { rate: 20, work: 0.1, workers: 4 })

  it('gives back the measured latency, and that of Erlang C with fewer workers', async () => {
    const today = await caudalJson(['simulate', ...log])
    expect(today.server.limit).toMatchObject({ kind: 'pool', workers: 4 })
    expectClose(today.meanResponse, today.workload.server.measured.meanResponse, 0.01)
    const fewer = await caudalJson(['simulate', ...log, '--workers', '3'])
    expectClose([fewer.meanResponse, fewer.traffic], [0.1 + erlangC(3, 2) / 10, 1], 0.1)
  })
})

describe('caudal simulate, on a log without durations', () => {
  const gaps = Array.from({ length: 2000 }, (_, k) => -Math.log(((k * 0.618034) % 1) + 1e-4) + 1e-4)
  const log = [fileIn(folder, 'gaps.txt', gaps.join('\n')), '--numbers', 'gaps']

  it('keeps the workers as fast when there are more of them, and prints no made-up time', async () => {
    const [one, four] = await Promise.all(
      ['1', '4'].map((count) => caudalJson(['simulate', ...log, '--workers', count])),
    )
    expectClose([four.meanResponse - four.meanWait, four.load], [one.meanResponse - one.meanWait, 0.2], 1e-9)
    const { stdout } = await caudal(['simulate', ...log])
    expect(stdout.replace(/\s+/g, ' ')).toMatch(/a request takes [\d.]+ service times on average/)
  })
})
