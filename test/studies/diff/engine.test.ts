import { beforeAll, describe, expect, it } from 'vitest'
import { Random } from '@main/engine/simulation/random'
import { BatchBootstrap } from '@main/engine/studies/diff/bootstrap'
import { judge, readCondition } from '@shared/studies/diff/gates'
import { pairByTemplate } from '@shared/studies/diff/matching'
import { presentDiff } from '@shared/studies/diff/present'
import { compared, shopLog, sideOf } from '../../support/compared-logs'
import { dataFile, dataFolder } from '../../support/environment'
import { incidentLines, incidentRequests, incidentSettings } from '../../support/incident-log'
import { importContent, importFiles } from '../../support/traces'

const side = async (changes, settings = {}) => sideOf(await importContent(shopLog(changes), settings))
const holds = ([low, high], value) => low <= value && value <= high
const outcomeOf = (text, answer, strict = false) => judge(readCondition(text).value, answer, strict).outcome

describe('two logs of a pool', () => {
  let before
  const against = async (changes, target?) => compared(before, await side({ seed: 2, ...changes }), target)
  beforeAll(async () => void (before = await side({})))

  it('show no change when nothing changed, and measure what the overview does', async () => {
    const answer = await against({})
    expect([answer.cause, presentDiff(answer).findings[0]]).toEqual([
      'none',
      expect.stringMatching(/^No change beyond/),
    ])
    for (const key of ['rate', 'meanResponse', 'p50', 'p95', 'p99', 'errorShare'])
      expect(answer.before[key]).toBeCloseTo(before.rows.summary.measured[key], 6)
    const tiny = `p95${answer.change.p95 > 1 ? '>+' : '<-'}0%`
    expect([outcomeOf(tiny, answer), outcomeOf(tiny, answer, true)]).toEqual(['noise', 'failed'])
  })

  it('put more waiting down to traffic, and shrink the headroom by as much', async () => {
    const answer = await against({ rate: 80 }, { metric: 'quantile', level: 0.99, limit: 0.4 })
    expect(answer.factors).toEqual(['traffic'])
    expect(answer.change.meanResponse).toBeGreaterThan(1.3)
    expect([holds(answer.intervals.rate, 1.6), holds(answer.intervals.sameMixWork, 1)]).toEqual([true, true])
    expect(answer.after.maxRate.estimate / 100).toBeCloseTo(1, 1)
    expect(answer.before.targetHeadroom.estimate / answer.after.targetHeadroom.estimate / 1.6).toBeCloseTo(1, 0.7)
  })

  it('do not take durations that a time-out cut short for work', async () => {
    const cutAt = async (limit) => {
      const requests = incidentRequests({ seconds: 60, from: 20, to: 30, traffic: 3 })
      const cut = requests.map((each) => ({ ...each, duration: Math.min(limit, each.duration) }))
      return sideOf(await importContent(incidentLines(cut), incidentSettings))
    }
    const answer = await compared(await cutAt(1), await cutAt(3))
    expect([answer.cause, answer.change.meanWork, answer.change.maxRate]).toEqual(['none', null, null])
    expect(answer.reasons.meanWork).toContain('end at about 3 s, as at a time-out')
  })

  it('give the headroom of the peak hour where the traffic has a cycle', async () => {
    const answer = await against({})
    const after = { ...answer.after, utilization: 0.2, rate: 10, peakHourRate: 25 }
    expect(presentDiff({ ...answer, after }).figures.at(-1)).toMatchObject({ label: 'Headroom', value: '2×' })
  })

  it('find the one endpoint that got slower', async () => {
    const answer = await against({ work: [0.02, 0.075, 0.13] })
    const changed = answer.endpoints.filter(({ workChanged }) => workChanged)
    expect([answer.factors, changed.map(({ endpoint }) => endpoint)]).toEqual([['work'], [1]])
    expect([holds(changed[0].work.interval, 1.5), holds(answer.intervals.maxRate, 40 / 47.5)]).toEqual([true, true])
    expect(presentDiff(answer, ['a', '$& <b>', 'c']).findings[0]).toContain(
      'The cause is work: the work of $& <b> rose',
    )
    const conditions = ['work>+5%', 'work>+30%', 'endpoint-work>+30%', 'max-rate<-5%', 'rate<-10%']
    expect(conditions.map((text) => outcomeOf(text, answer))).toEqual([
      'failed',
      'passed',
      'failed',
      'failed',
      'passed',
    ])
  })

  it('tell a heavier mix from slower work, although the endpoints are numbered otherwise', async () => {
    const answer = await against({ mix: [0.25, 0.6, 0.15] })
    expect([answer.factors, holds(answer.intervals.mix, 54.5 / 40)]).toEqual([['mix'], true])
    expect(answer.endpoints.find(({ after }) => after.number === 0).before.number).toBe(1)
    expect(answer.endpoints.some(({ workChanged }) => workChanged)).toBe(false)
  })

  it('take neither fewer workers nor fast failures for a change of work', async () => {
    const answer = await against({ workers: 3, errorShare: 0.04 })
    expect([answer.waitingFrom, answer.cause, holds(answer.intervals.sameMixWork, 1)]).toEqual(['each', 'none', true])
    expect(presentDiff(answer).findings[0]).toMatch(/Errors went from 0% .* from a pool of 4 workers to a pool of 3/)
    expect(['errors>+10%', 'errors>+1pp', 'errors>+9pp'].map((text) => outcomeOf(text, answer))).toEqual([
      'failed',
      'failed',
      'passed',
    ])
  })

  it('put heavier bursts at the same rate down to traffic', async () => {
    expect(await against({ group: 8 })).toMatchObject({ cause: 'traffic', traffic: 'bursts' })
  })
})

it('gives logs without durations the parts that apply, and refuses a gate on the others', async () => {
  const [before, busier, shifted] = await Promise.all(
    [{}, { seed: 2, rate: 75 }, { seed: 3, mix: [0.3, 0.6, 0.1] }].map((each) =>
      side({ ...each, hasDurations: false }),
    ),
  )
  const answer = compared(before, busier)
  expect([answer.cause, compared(before, shifted).cause]).toEqual(['traffic', 'mix'])
  expect([answer.change.p99, answer.reasons.p99]).toEqual([null, 'The logs have no durations.'])
  expect(JSON.stringify(presentDiff(answer))).not.toMatch(/NaN|undefined/)
  expect(() => outcomeOf('p99>+10%', answer)).toThrow(/cannot be checked, as the logs have no durations/)
})

it('does not call it work when the clock is too coarse to show the queue', async () => {
  const inSeconds = (changes) => importContent(shopLog(changes).map((line) => line.replace(/^(\d+)\.\d+/, '$1')))
  const [before, after] = [await inSeconds({ requests: 300 }), await inSeconds({ seed: 2, requests: 400, rate: 130 })]
  expect(compared(sideOf(before), sideOf(after))).toMatchObject({ cause: 'traffic', change: { meanWork: null } })
})

it('has intervals that hold their level when successive batches are correlated', () => {
  const bootstrap = new BatchBootstrap(20, 1)
  const random = new Random(3)
  const covered = Array.from({ length: 200 }, () => {
    let level = random.normal()
    const values = Array.from({ length: 20 }, () => (level = 0.4 * level + Math.sqrt(0.84) * random.normal()))
    const mean = (weights) =>
      values.reduce((sum, value, k) => sum + value * weights[k], 0) / weights.reduce((a, b) => a + b)
    return holds(bootstrap.interval(mean), 0)
  })
  // An interval that ignored this correlation would cover 80% of the time.
  expect(covered.filter(Boolean).length).toBeGreaterThan(175)
})

it('matches templates whatever their order and placeholders', () => {
  expect(pairByTemplate({ before: ['/a/{name}', '/gone', '/b'], after: ['/b', '/new', '/a/{id}'] })).toEqual([
    { before: 2, after: 0 },
    { before: null, after: 1 },
    { before: 0, after: 2 },
    { before: 1, after: null },
  ])
})

it.each([
  ['p99>+10%', { metric: 'p99', above: true, change: 0.1 }],
  [' Throughput < -2.5 % ', { metric: 'rate', above: false, change: -0.025 }],
  ['errors>0.5pp', { metric: 'errors', above: true, change: 0.005, points: true }],
])('reads the condition %s', (text, value) => expect(readCondition(text).value).toEqual(value))

it.each(['p99', 'p98>+1%', 'errors>1%', 'rate<10%', 'p99>+1pp', 'p99>200ms', 'rate<-150%'])('refuses %s', (text) =>
  expect(readCondition(text)).toHaveProperty('problem'),
)

describe.skipIf(!dataFolder)('a real server at twice the traffic', () => {
  it.each(['gunicorn-pool', 'shared-lock'])('%s has the same work', async (name) => {
    const recording = async (speed) => sideOf(await importFiles([dataFile(`servers/${name}-${speed}.jsonl.gz`)]))
    const answer = compared(await recording('x1'), await recording('x2'))
    expect([answer.factors, outcomeOf('p99>+10%', answer)]).toEqual([['traffic'], 'failed'])
    expect(answer.change.rate).toBeCloseTo(2, 1)
    expect(answer.change.meanWork).toBeCloseTo(1, 1)
  })
})
