import { join } from 'node:path'
import { afterAll, describe, it } from 'vitest'
import { caudal, caudalJson } from '../../support/cli'
import { scratchFolder } from '../../support/environment'
import { expectClose, expectRefusal } from '../../support/expect'
import { exponential } from '../../support/queues'
import { durations } from '../../support/study-commands'
import { writeRequests } from '../../support/workloads'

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
