import { join } from 'node:path'
import { afterAll, describe, it } from 'vitest'
import { caudal, caudalJson } from '../../support/cli'
import { scratchFolder } from '../../support/environment'
import { expectClose, expectRefusal } from '../../support/expect'
import { erlangC, exponential } from '../../support/queues'
import { durations } from '../../support/study-commands'
import { writeRequests } from '../../support/workloads'
import { writePoolLog } from '../../support/pool-log'

const folder = scratchFolder(afterAll)

describe('caudal cluster', () => {
  it('takes one log for each node, and refuses one alone', async () => {
    const logs = [60, 20].map((rate, i) =>
      writeRequests(join(folder, `node${i}.csv`), exponential(rate), exponential(100), 600 * rate, i + 2),
    )
    const answer = await caudalJson(['cluster', ...logs, ...durations])
    expectClose(answer.loads.find(({ load }) => load === answer.load).replay, 0.75 / 40 + 0.25 / 80, 0.08)
    expectRefusal(await caudal(['cluster', logs[0]]), /one log for each node/)
  })
})

it('gives each node its learned workers', async () => {
  const log = writePoolLog(join(folder, 'nodes.csv'), { rate: 30, work: 0.1, workers: 2, nodes: 3, requests: 24_000 })
  const { server, load, loads } = await caudalJson(['cluster', ...log])
  const { replay, kingman, sharedQueue } = loads.find((at) => at.load === load)
  expectClose([server.nodes, server.limit.workers], [3, 2], 0)
  // Each node is M/M/2 at 10 requests a second, and a shared queue is M/M/6.
  const apart = 0.1 + erlangC(2, 1) / 10
  expectClose([replay, kingman, sharedQueue.mean], [apart, apart, 0.1 + erlangC(6, 3) / 30], 0.05)
})
