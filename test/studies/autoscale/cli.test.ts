import { afterAll, describe, expect, it } from 'vitest'
import { caudal, caudalJson } from '../../support/cli'
import { fileIn, scratchFolder } from '../../support/environment'
import { expectRefusal } from '../../support/expect'
import { plainWeeks, writeWeeks } from '../../support/growing-log'

const log = fileIn(scratchFolder(afterAll), 'day.csv', '')
writeWeeks(log, { ...plainWeeks, days: 1, peakRate: 0.2 }, false)
const common = ['autoscale', log, '--service', 'exponential:10s', '--workers', '1', '--target', 'mean=20s']

describe('caudal autoscale', () => {
  it('replays the settings that it is given', async () => {
    const own = '--target-utilization 60% --min-replicas 2 --max-replicas 3 --scale-down 1/5min --startup-delay 2min'
    const { given, cheapest } = await caudalJson([...common, ...own.split(' ')])
    expect(given.autoscaler).toMatchObject({
      targetUtilization: 0.6,
      startupDelay: 120,
      scaleDown: { policies: [{ type: 'pods', value: 1, period: 300 }] },
    })
    expect([given.nodes, cheapest.autoscaler.minReplicas]).toEqual([[2, 3], 2])
  })

  it("prints each hour's nodes as CSV, on the clock of the log", async () => {
    const { stdout } = await caudal([...common, '--csv', '--zone', '+02:00'])
    const [header, first] = stdout.split('\r\n')
    expect(header).toBe('Day,Hour (UTC+02:00),Requests a second,Nodes')
    expect(first).toMatch(/^Monday,02:00,0\.0\d+,1$/)
  })

  it.each([
    [['--scale-up', 'fast'], /such as 4\/15s/],
    [['--min-replicas', '5', '--max-replicas', '2'], /min replicas are more than the max/],
    [['--target', 'rejected=1%'], /nothing is rejected/],
  ])('refuses %s', async (flags, reason) => expectRefusal(await caudal([...common, ...flags]), reason))
})
