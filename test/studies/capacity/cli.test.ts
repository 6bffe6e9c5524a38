import { join } from 'node:path'
import { afterAll, describe, expect, it } from 'vitest'
import { caudal, caudalJson } from '../../support/cli'
import { fileIn, scratchFolder } from '../../support/environment'
import { expectClose, expectRefusal } from '../../support/expect'
import { hyperexponential, mmpp } from '../../support/queues'
import { burstyLog, durations } from '../../support/study-commands'

const folder = scratchFolder(afterAll)
const log = burstyLog(folder)

const scenarioFile = (name, scenario) => fileIn(folder, name, JSON.stringify(scenario))

describe('caudal capacity', () => {
  const bursty = scenarioFile('bursty.json', {
    arrival: mmpp(20, 150, 0.05, 0.2),
    service: hyperexponential(0.9, 300, 25),
    servers: 2,
  })

  it('gives scenarios that "caudal solve" finds exactly on the target', async () => {
    const answer = await caudalJson(['capacity', '--scenario', bursty, '--target', 'p99.9 < 500ms', '--traffic', '3'])
    for (const { scenario } of [answer.highest.faster, answer.highest.added, answer.speed]) {
      const solved = await caudalJson(['solve', '-'], { input: JSON.stringify(scenario) })
      expectClose([solved.responseQuantiles.p999, solved.responseTail[0]], [0.5, 0.001], 1e-6)
    }
    expect(answer.poisson.actual.meets).toBe(false)
  })

  it('fits a log, checks the answer against replay, and keeps all in the project', async () => {
    const project = join(folder, 'kept.caudal')
    const first = await caudalJson([
      'capacity',
      log,
      ...durations,
      '--model',
      'MMPP(2)',
      '--target',
      'mean=20ms',
      '--project',
      project,
    ])
    expectClose(first.highest.faster.load, first.replay.highestLoad, 0.1)
    const again = await caudalJson(['capacity', project, '--target', 'mean=20ms'])
    expect(again).toEqual(first)
    const why = await caudalJson(['why', project, '--item', 'MMPP(2)'])
    expectClose(why.load, 46 / 200, 0.1)
    const { items } = await caudalJson(['project', 'list', project])
    expect(items.map(({ kind }) => kind)).toEqual(['trace', 'model', 'capacity', 'capacity', 'delay'])
    expect(items[3].inputs.toSorted()).toEqual([1, 2])
    expect((await caudalJson(['report', project, '--pdf', join(folder, 'kept.pdf')])).pages).toBeGreaterThan(3)
  })

  // M/M/1 at half its capacity has a mean latency of 100 ms, and of 150 ms at 1.33 times the traffic.
  const half = scenarioFile('half.json', {
    arrival: { kind: 'exponential', rate: 10 },
    service: { kind: 'exponential', rate: 20 },
  })
  it.each([
    [0, 'mean=150ms', ['missed', 'headroom<1.3'], /^$/],
    [3, 'mean=150ms', ['headroom<1.4'], /^Failed: mean latency under 150 ms holds only up to 1.33 times/],
    [3, 'mean=90ms', ['missed'], /^Failed: the plan misses mean latency under 90 ms/],
    [3, 'mean=150ms', ['node-lost'], /only one node/],
  ])('exits with %i for %s and --fail-if %s', async (expected, target, conditions, reason) => {
    const gates = conditions.flatMap((condition) => ['--fail-if', condition])
    const { code, stdout, stderr } = await caudal([
      'capacity',
      '--scenario',
      half,
      '--target',
      target,
      '--json',
      ...gates,
    ])
    expect([code, JSON.parse(stdout).planned.load]).toEqual([expected, 0.5])
    expect(stderr).toMatch(reason)
  })

  it('says why a target cannot be met', async () => {
    const { code, stdout } = await caudal(['capacity', '--scenario', bursty, '--target', 'mean=5ms'])
    expect(code).toBe(0)
    expect(stdout).toMatch(/service time alone has a mean of 7 ms/)
  })

  it.each([
    [['--scenario', bursty, '--target', 'fast'], /such as p99=200ms/],
    [['--scenario', bursty, '--target', 'p100=1s'], /"Target: percentile" must be at most/],
    [['--scenario', bursty, '--servers', '0'], /"Workers" must be at least 1/],
    [['--scenario', bursty, '--nodes'], /not a log/],
    [['--scenario', bursty, log], /one place/],
    [[], /one place/],
    [[join(folder, 'none.caudal')], /none.caudal/],
  ])('refuses bad input, case %#', async (args, pattern) => expectRefusal(await caudal(['capacity', ...args]), pattern))
})
