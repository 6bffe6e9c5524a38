import { join } from 'node:path'
import { afterAll, describe, expect, it } from 'vitest'
import { caudal, caudalJson } from '../../support/cli'
import { scratchFolder } from '../../support/environment'
import { day, plainWeeks, trueMaxRate, writeWeeks } from '../../support/growing-log'

describe('caudal forecast', () => {
  const folder = scratchFolder(afterAll)
  const weeks = { ...plainWeeks, peakRate: 0.04, meanWork: 30, growthPerWeek: 1.08 }
  const [path, project] = [join(folder, 'weeks.csv'), join(folder, 'weeks.caudal')]
  writeWeeks(path, weeks, false)

  it('gives the peak, the growth and the days left, and forecasts again from the project', async () => {
    const server = ['--service-time', '30s', '--service-scv', '1', '--workers', '4', '--target', 'p99=250s']
    const { peak, growthPerWeek, runsOutInDays } = await caudalJson(['forecast', path, ...server, '--project', project])
    const peakRate = weeks.peakRate * 1.08 ** 4
    const days = (7 * Math.log(trueMaxRate(weeks, 250) / peakRate)) / Math.log(1.08)
    expect(peak.start).toBeGreaterThan(21 * day)
    expect(Math.abs(peak.rate / peakRate - 1)).toBeLessThan(0.15)
    expect(growthPerWeek).toBeCloseTo(1.08, 1)
    expect(runsOutInDays.range[0]).toBeLessThan(days)
    expect(runsOutInDays.range[1]).toBeGreaterThan(days)

    const { stdout } = await caudal(['forecast', project, ...server, '--node-count', '2', '--growth-rate', '50%/month'])
    expect(stdout).toMatch(/^At \+50% a month, the peak hour first misses p99/)
    expect(stdout).toMatch(/Month +Peak hour +Top of its range +Nodes/)
  })

  it('refuses a rate of growth without its period', async () => {
    const { code, stderr } = await caudal(['forecast', path, '--growth-rate', '5%'])
    expect([code, stderr]).toEqual([1, expect.stringContaining('like 5%/month')])
  })
})
