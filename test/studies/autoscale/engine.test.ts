import { afterAll, describe, expect, it } from 'vitest'
import { Controller } from '@main/engine/studies/autoscale/controller'
import { playScaled } from '@main/engine/studies/autoscale/scaled-run'
import { poolServer } from '@shared/server'
import { readPolicies } from '@shared/studies/autoscale/policy-text'
import { autoscaleSettingsSchema, kubernetesDefaults } from '@shared/studies/autoscale/schema'
import { present } from '@shared/studies/present'
import { parseTarget } from '@shared/target'
import { fileIn, scratchFolder } from '../../support/environment'
import { expectClose } from '../../support/expect'
import { hourlyRate, plainWeeks, requestsOf, slowShare, trendRate, writeWeeks } from '../../support/growing-log'
import { testWorkbench } from '../../support/workbench'

const autoscaler = (changes = {}) => ({
  ...autoscaleSettingsSchema.parse({}),
  ...kubernetesDefaults,
  targetUtilization: 0.4,
  maxReplicas: 1000,
  ...changes,
})

/** The replicas after each sync, when those that are asked for are ready at once. */
function follow(settings, replicas, utilizations) {
  const controller = new Controller(autoscaler(settings))
  return utilizations.map((each, k) => (replicas = controller.decide(15 * (k + 1), replicas, 0, each)))
}

describe("the examples of Kubernetes' documentation", () => {
  it('doubles at twice the target, halves at half of it, and lets 10% pass', () => {
    expect(follow({ scaleDownWindow: 0 }, 10, [0.8, 0.2, 0.44, 0.36, 0.45])).toEqual([20, 10, 10, 10, 12])
  })

  it('adds at most four pods or as many again in 15 s', () => {
    expect(follow({ targetUtilization: 0.01, maxReplicas: 30 }, 1, [1, 1, 1, 1])).toEqual([5, 10, 20, 30])
  })

  it('scales down only to the highest proposal of the last five minutes', () => {
    const replicas = follow({}, 10, [0.4, ...new Array(20).fill(0.1)])
    expect(replicas.slice(-2)).toEqual([10, 3])
  })

  it('removes 10% or four pods a minute, whichever is more, or whichever is less', () => {
    const { value: policies } = readPolicies('4 pods/60s, 10%/1min')
    const eachMinute = (select, from) =>
      follow({ scaleDownWindow: 0, scaleDown: { policies, select } }, from, new Array(12).fill(0)).filter(
        (_, k) => k % 4 === 3,
      )
    expect([eachMinute('max', 80), eachMinute('max', 30)]).toEqual([
      [72, 64, 57],
      [26, 22, 18],
    ])
    expect([eachMinute('min', 80), eachMinute('disabled', 80)]).toEqual([
      [76, 72, 68],
      [80, 80, 80],
    ])
  })

  it('counts pods that are starting as idle before it scales up', () => {
    const decide = (starting) => new Controller(autoscaler()).decide(15, 4, starting, 0.8)
    expect([decide(4), decide(6), decide(2)]).toEqual([8, 10, 8])
  })
})

it('makes requests wait for as long as new nodes take to start', () => {
  // Each takes 1 s. One every 2 s until 600 s, and then two a second, which is twice what one worker can serve.
  const arrivals = Float64Array.from({ length: 1500 }, (_, k) => (k < 300 ? 2 * k : 600 + (k - 300) / 2))
  const server = { ...poolServer(1), balancer: 'shared' }
  const longestWait = (startupDelay) => {
    const scaler = autoscaler({ targetUtilization: 0.5, startupDelay })
    const run = playScaled(server, { arrivals, work: arrivals.map(() => 1) }, { start: 0, end: 1200 }, scaler)
    expect([run.nodes[39], run.nodes[40], run.nodes[41], run.nodes.at(-1)]).toEqual([1, 1, 2, 4])
    return Math.max(...run.waits)
  }
  // The second node is asked for at 615 s. Until it is ready one request a second joins the queue, and then two leave.
  expectClose([longestWait(30), longestWait(90)], [45 / 2, 105 / 2], 0.05)
})

describe('two days with a daily cycle', () => {
  const folder = scratchFolder(afterAll)
  const workbench = testWorkbench(afterAll)
  const weeks = { ...plainWeeks, days: 2, peakRate: 0.5, growthPerWeek: 1, night: 0.1, meanWork: 8, workers: 7 }
  const logOf = (name, withDurations) => {
    const path = fileIn(folder, name, '')
    writeWeeks(path, weeks, withDurations)
    return { files: [path] }
  }
  const [timed, bare] = [logOf('timed.csv', true), logOf('bare.csv', false)]
  const run = (source, target, settings = {}) =>
    workbench.run({ kind: 'autoscale', settings: { target: parseTarget(target), ...settings }, source, save: false })
  const stated = { workload: { service: { kind: 'exponential', mean: 8 } }, workers: 1, balancer: 'shared' }

  it("needs Erlang C's nodes in each hour, and saves node-hours at the same target", async () => {
    const item = await run(bare, '90% under 24s', { ...stated, traffic: 2 })
    const { week, fixed, cheapest, recommended } = item.result
    expect(week.map(({ hour }) => hour)).toEqual([...new Array(48).keys()])
    const trueRates = week.map(({ hour }) => 2 * hourlyRate((time) => trendRate(weeks, time), 3600 * hour))
    expectClose(
      week.map(({ rate }) => rate),
      trueRates,
      0.25,
    )
    const errors = week.map(({ rate, nodes }) => {
      let workers = Math.floor(8 * rate) + 1
      while (slowShare({ ...weeks, workers }, rate, 24) > 0.1) workers++
      return Math.abs(nodes - workers)
    })
    expect(Math.max(...errors)).toBeLessThanOrEqual(1)
    expect(errors.filter((error) => error === 0).length).toBeGreaterThan(0.75 * errors.length)

    expect([recommended, cheapest.meets, fixed.meets]).toEqual(['cheapest', true, true])
    expectClose(fixed.nodeHours, 48 * fixed.nodes[1], 0.01)
    // No fleet can have fewer node-hours than there is work.
    const work = 8 * trueRates.reduce((a, b) => a + b)
    expect(cheapest.nodeHours).toBeGreaterThan(work)
    expect(cheapest.nodeHours).toBeLessThan(0.9 * fixed.nodeHours)
    expect(cheapest.compliance.budgetSpent).toBeLessThanOrEqual(1)
    expect(present(item).findings[0]).toMatch(
      /^At 2 times the logged traffic, autoscaling keeps 90% under 24 s with .* fewer node-hours/,
    )
  })

  it('gives back what the log measured on the fleet that it had', async () => {
    const { result } = await run(timed, '90% under 24s')
    const { durations } = requestsOf(weeks)
    const spent = durations.filter((duration) => duration > 24).length / durations.length / 0.1
    expect([result.fixed.nodes, result.recommended]).toEqual([[1, 1], 'fixed'])
    expectClose([result.measured.compliance.budgetSpent, result.fixed.compliance.budgetSpent], [spent, spent], 0.01)
  })

  it('says when the work alone misses the target, and asks for a service time that it lacks', async () => {
    const item = await run(bare, '90% under 10s', stated)
    expectClose(item.result.floor, 8 * Math.log(10), 0.03)
    expect(present(item).findings[0]).toMatch(/^No number of nodes keeps 90% under 10 s/)
    await expect(run(bare, 'p99=1s')).rejects.toThrow(/no durations.*give the service time/)
  })
})
