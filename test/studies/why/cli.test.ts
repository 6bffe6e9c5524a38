import { describe, expect, it } from 'vitest'
import { caudalJson } from '../../support/cli'
import { dataFile, dataFolder } from '../../support/environment'
import { expectClose } from '../../support/expect'

describe('caudal why', () => {
  it.skipIf(!dataFolder)("finds the load balancer's latency in the order of its service times", async () => {
    const answer = await caudalJson([
      'why',
      dataFile('logs/aws-elb-2018.log.gz'),
      '--service',
      'duration',
      '--load',
      '0.8',
    ])
    const { parts, replay, kingman } = answer.loads.find(({ load }) => load === 0.8)
    expect(parts.dependence).toBeGreaterThan(replay / 2)
    expectClose(kingman / replay - 1, -0.8, 0, 0.01)
  })
})
