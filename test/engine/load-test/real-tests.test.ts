import { describe, expect, it } from 'vitest'
import { LoadTestPredictor } from '@main/engine/load-test/predict'
import { recognizeLoadTest } from '@main/engine/load-test/recognize'
import { learnServer } from '@main/engine/server/learn'
import { requestsFor } from '@main/engine/server/recover'
import { mean } from '@main/engine/statistics/moments'
import { dataFile, dataFolder } from '../../support/environment'
import { expectClose } from '../../support/expect'
import { importFiles } from '../../support/traces'

async function logOf(name) {
  const { columns, summary } = await importFiles([dataFile(name)])
  const { times, durations, users, userIds, endpoints } = columns
  return { arrivals: times, durations, users, userIds, endpoints, tick: summary.clock.tick }
}
const k6 = (users) => logOf(`load-tests/k6-pool-${users}-users.jsonl.gz`)

describe.skipIf(!dataFolder)('real load tests', () => {
  it("predicts k6's 48 and 96 users from its 24", async () => {
    const log = await k6(24)
    const { kind, users, thinkTime } = recognizeLoadTest(log)
    expect([kind, users]).toEqual(['closed', 24])
    // The script sleeps for an exponential time with a mean of 0.5 s.
    expectClose(thinkTime.mean.value, 0.5, 0.03)
    expectClose(thinkTime.scv.value, 1, 0.25)
    const learned = learnServer({ ...log, closed: true })
    const { work, outside } = requestsFor(learned, log)
    const model = {
      server: learned.server,
      work,
      outside,
      thinkTime: thinkTime.mean.value,
      thinkScv: thinkTime.scv.value,
    }
    for (const each of [24, 48, 96]) {
      const { arrivals, durations } = await k6(each)
      const { throughput, meanLatency } = new LoadTestPredictor(model).at(each)
      expectClose(throughput, arrivals.length / arrivals.at(-1), 0.05)
      expectClose(meanLatency, mean(durations), 0.15)
    }
  })

  it("sees JMeter's throughput timer, with or without the threads' names", async () => {
    const log = await logOf('logs/jmeter-250rps.jtl.gz')
    expect(recognizeLoadTest(log).kind).toBe('paced')
    expect(recognizeLoadTest({ ...log, userIds: undefined }).kind).toBe('paced')
  })

  it.each(['logs/aws-elb-2018.log.gz', 'formats/haproxy-http.log', 'servers/gunicorn-pool-x2.jsonl.gz'])(
    'takes %s for open traffic',
    async (name) => expect(recognizeLoadTest(await logOf(name)).kind).toBe('open'),
  )
})
