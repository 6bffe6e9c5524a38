/** The first page's story, as data: it rests on one window and one server, and says which studies do not. */
import { afterAll, beforeAll, describe, expect, it } from 'vitest'
import { byImportance } from '@main/report/sections'
import { storyOf } from '@main/report/story'
import { statedAnswer } from '@main/report/story/headroom'
import { footingOf, restsOnSentence } from '@main/report/story/footing'
import { present } from '@shared/studies/present'
import { formatSeconds } from '@shared/units'
import { fileIn, scratchFolder } from '../support/environment'
import { expectClose } from '../support/expect'
import { mmcLog } from '../support/mmc-log'
import { testWorkbench } from '../support/workbench'

const folder = scratchFolder(afterAll)
const workbench = testWorkbench(afterAll)
const log = mmcLog({ workers: 4, rate: 50, meanWork: 0.04, requests: 3000 })
const run = (kind, settings) => workbench.run({ kind, settings })
const footing = (...items) => footingOf(items, items)!
const story = (...items) => storyOf(footing(...items))
const part = ({ parts }, heading) => parts.find((each) => each.heading === heading).sentences.join(' ')
let trace, server, plan, simulation

/** The plan as if it had been made with other settings. */
const planWith = (id, changes, more = {}) => ({
  ...plan,
  id,
  result: { ...plan.result, plan: { ...plan.result.plan, ...changes }, ...more },
})

beforeAll(async () => {
  trace = await run('trace', { files: [fileIn(folder, 'pool.csv', log.text)] })
  const workload = { traceId: trace.id, window: 'auto' }
  server = await run('server', { workload })
  plan = await run('capacity', { workload, target: { metric: 'mean', limit: 0.08 } })
  simulation = await run('simulation', { workload: { ...workload, window: { start: 10, end: 50 } } })
})

describe('the story', () => {
  it('has five parts, and gives the latency that the log measured', () => {
    const told = story(trace, server)
    expect(told.parts.map(({ heading }) => heading)).toEqual([
      "Today's latency",
      'The server',
      'Headroom',
      'What to do',
      'How far to trust it',
    ])
    expect(told.figures.map(({ basis }) => basis)).toEqual(['measured', 'measured', 'learned', 'learned'])
    expect(told.figures[0].detail).toBe(`mean ${formatSeconds(log.meanLatency)}`)
    expect(part(told, "Today's latency")).toContain('3,000 requests')
    expect(part(told, 'The server')).toContain('a pool of 4 workers')
  })

  it("gives the headroom against a plan's target", () => {
    const { verdict, figures } = story(trace, server, plan)
    expect(verdict).toMatch(/^The target of mean latency under 80 ms is met today/)
    // In M/M/4 the mean latency is twice the work at 82.8% utilisation, and the log was made at 50%.
    expectClose(parseFloat(figures[3].value as string), 0.828 / 0.5, 0.1)
  })

  it('advises a spare node, and a remedy for a surge that the server does not recover from', async () => {
    const workload = { traceId: trace.id, window: 'auto' }
    const lost = { planned: { ...plan.result.planned, meets: false }, highest: null }
    const fragile = planWith(9, {}, { nodeLost: lost, nodes: { ...plan.result.planned, nodes: 1, reason: null } })
    const changes = [{ kind: 'times', factor: 4, from: 1, duration: 3 }]
    const settings = { traffic: { kind: 'trace' }, workload, changes, timeout: 0.5, retries: 3, horizon: 10 }
    const advice = part(story(trace, server, fragile, await run('surge', settings)), 'What to do')
    expect(advice).toMatch(/while every node is up.*when a node is lost, run 2 nodes.*the best remedy tried is/)
  })

  it('never calls a target met that the log missed', () => {
    const missed = planWith(9, {}, { targetChecks: [{ measured: true, value: 0.081 }] })
    const told = story(trace, server, missed)
    expect(told.verdict).toContain('was missed in the log')
    expect(part(told, 'What to do')).not.toContain('No more capacity')
  })

  it('keeps plans for other workers, service times or windows off its figures, and says what each rests on', () => {
    const workload = { ...plan.result.workload, window: { start: 10, end: 50 } }
    const others = [
      planWith(10, { servers: 8 }),
      { ...planWith(11, { server: undefined }), settings: { ...plan.settings, meanService: 0.01 } },
      planWith(12, {}, { workload }),
      simulation,
    ]
    expect(story(trace, server, plan, ...others)).toEqual(story(trace, server, plan))
    expect(story(trace, server, ...others)).toEqual(story(trace, server))
    const crowded = footing(trace, server, plan, ...others)
    expect([plan, ...others].map((item) => restsOnSentence(crowded, item))).toEqual([
      false,
      expect.stringMatching(/another server .*with 8 workers/),
      expect.stringMatching(/another server .*given mean of 10 ms/),
      expect.stringMatching(/another window.*40 s long/),
      expect.stringMatching(/another window.*40 s long/),
    ])
    expect(byImportance([...others, plan, server, trace], crowded).slice(0, 3)).toEqual([trace, server, plan])
  })

  it('sets the whole log beside a window of it', () => {
    expect(part(story(trace, simulation), "Today's latency")).toContain(
      `the whole log, 3,000 requests over ${formatSeconds(trace.result.span)}, had a mean of ${formatSeconds(log.meanLatency)}`,
    )
  })

  it('opens with the answer of a study that is reported alone', () => {
    expect(story(trace, simulation).verdict).toBe(present(simulation).findings[0])
    expect(story(trace, simulation).told).toEqual([trace.id, simulation.id])
    expect(story(trace, server, plan).told).toEqual([trace.id, server.id, plan.id])
  })

  it("takes an analysis to be of its server's period, and not of the shorter one of its traffic models", () => {
    const workload = { ...plan.result.workload, window: { start: 10, end: 50 } }
    const analysis = { ...server, kind: 'comparison', result: { workload, server: server.result } }
    expect(footing(trace, analysis, plan).plan).toBe(plan)
  })

  it("goes by replay where it overrules a plan's traffic model", () => {
    const { highest, planned } = plan.result
    const byModel = { highest: { faster: { value: null, reason: 'Missed.' } }, planned: { ...planned, meets: false } }
    const stated = planWith(
      9,
      { server: undefined },
      { ...byModel, replay: { highest: highest.faster, planned } },
    ).result
    expect(statedAnswer(stated)).toEqual({ highest: highest.faster, planned })
  })

  it('marks what rests on workers that the user gave as assumed', () => {
    const given = { ...server, result: { ...server.result, known: { size: 4 } } }
    expect(story(trace, given).figures.map(({ basis }) => basis)).toEqual([
      'measured',
      'measured',
      'assumed',
      'assumed',
    ])
  })

  it('gives the range of a server that saturates under one request a second', () => {
    const learned = { ...server.result.learned, maxRate: 0.0946, maxRateRange: [0.0921, 0.0973] }
    const slow = { ...server, result: { ...server.result, learned } }
    expect(present(slow).findings[0]).toContain('0.0946 (0.0921 to 0.0973)')
  })

  it('gives no latency for a log without durations, and says how to get it', async () => {
    const times = log.text.split('\n').map((line) => line.split(',')[0])
    const bare = await run('trace', { files: [fileIn(folder, 'times.csv', times.join('\n'))] })
    const told = story(bare)
    expect(told.figures.map(({ label }) => label)).toEqual(['Throughput'])
    expect(part(told, 'What to do')).toContain("Log each request's duration")
  })
})
