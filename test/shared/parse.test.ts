import { describe, expect, it } from 'vitest'
import { readMoment, readWindow } from '@shared/parse/moment'
import { readQuantity, readRisingTimes, readShare } from '@shared/parse/quantity'
import { parseRule } from '@shared/request-rules'
import { parseService } from '@shared/service-text'
import { parseTarget } from '@shared/target'

const examples = {
  time: [
    [5400, '1 h 30 min', '1h30m', '1 hour and 30 minutes', '1,5 h', '90m', '5400', '5 400 s', '1\u00a0h 30\u00a0min'],
    [0.02, '20 milliseconds', '20ms', '20 msec', '20 MS', '.02', '2e-2', '20000 us', '20000 µs', '20000 \u03bcs'],
    [0.0025, '2,5 ms', '2.5 ms', '2.500 ms', '0,0025'],
    [0.125, '0,125 s'],
    [1800, '30 minutes', '30 mins', '30 min.', '1,800.0 s', '1.800,0 s'],
    [1500 * 86_400, '1,500 days'],
  ],
  rate: [
    [1000, '1,000', '1,000/s', '1k', '1 k/s', '1 000', "1'000", '1000 rps', '60k rpm', '1,000 a second'],
    [5, '300/min', '300 requests a minute', '5 req/s', '5 per second', '18000/h', '5,0', '5.000'],
  ],
  share: [[0.7, '70%', '70 %', '0.7', '0,7', '70 percent']],
  multiple: [[2, '2x', 'x2', '2×', '× 2', '2 times', '2', '2X']],
  count: [[2_000_000, '2,000,000', '2.000.000', '2M', '2e6', '2000k']],
  size: [[10_240, '10 KiB', '10.24 kB', '10,240 B', '10240']],
  number: [[-0.5, '-0.5', '−0,5', '-5e-1']],
}

describe('typed quantities', () => {
  for (const [kind, groups] of Object.entries(examples))
    it.each(groups.flatMap(([value, ...texts]) => texts.map((text) => [text, value])))(
      `reads the ${kind} %s`,
      (text, value) => expect(readQuantity(kind, text).value / value).toBeCloseTo(1, 12),
    )

  it.each([
    ['time', '1,000 ms', /could be 1 ms or 1000 ms/],
    ['time', '1,500 s', /could be 1.5 s or 1500 s/],
    ['time', '1,500', /could be 1.5 s or 1500 s/],
    ['time', '09:15', /time of day/],
    ['size', '1,500 kB', /could be 1.5 kB or 1500 kB/],
    ['rate', '1,500k', /could be 1.5 k or 1500 k/],
    ...['', '1 h 30', '30 min 1 h', '5 5', '20 mil', '1.2.3', '1,00,0', '2,', '1e999', '5 constructor', '3 months'].map(
      (text) => ['time', text, /is not a time/],
    ),
    ...['5m', '5 ms', '5/', '5%'].map((text) => ['rate', text, /is not a rate/]),
    ['count', '2.5', /is not a whole number/],
    ['multiple', 'x2x', /is not a multiple/],
  ])('refuses the %s "%s"', (kind, text, problem) => expect(readQuantity(kind, text).problem).toMatch(problem))

  it('says how a comma before three digits was taken', () => {
    expect(readQuantity('rate', '1,500')).toEqual({ value: 1500, understood: '1500/s', doubtful: true })
    expect(readQuantity('rate', '1,50')).toEqual({ value: 1.5, understood: '1.5/s', doubtful: false })
  })

  it('refuses a value out of bounds, and keeps one on them', () => {
    expect(readQuantity('count', '0', { min: 1 }).problem).toBe('0 is too little; give at least 1.')
    expect(readQuantity('time', '-1 s', { min: 1e-12 }).problem).toMatch(/give more than 0/)
    expect(readQuantity('share', '120%', { max: 0.99 }).problem).toBe('120% is too much; give at most 99%.')
    expect(readQuantity('share', '99.9%', { max: 0.999 }).understood).toBe('99.9%')
  })

  it('takes a bare 70 as 70% only where it can show that', () => {
    expect(readShare('70', 'field', { max: 100 })).toMatchObject({ value: 0.7, understood: '70%' })
    expect(readShare('5', 'field', { max: 0.99 }).value).toBe(0.05)
    expect(readShare('1.5', 'field', { max: 100 }).problem).toMatch(/could be 1.5% or 150%/)
    expect(readShare('70', 'flag').problem).toMatch(/could be 70% or 7000%/)
    expect(readShare('1.5', 'flag')).toMatchObject({ value: 1.5, doubtful: true })
    expect(readShare('7000%', 'flag').value).toBe(70)
  })

  it('reads lists, targets, rules and service times in the same way', () => {
    expect(readRisingTimes('5ms,1 min 30 s', 3).value).toEqual([0.005, 90])
    expect(readRisingTimes('2,5 ms; 1 s', 3).value).toEqual([0.0025, 1])
    expect(readRisingTimes('2,5 ms, 1 s', 3).problem).toMatch(/semicolons/)
    expect(parseTarget('p99,9 under 2,5 seconds')).toEqual({ metric: 'quantile', level: 0.999, limit: 2.5 })
    expect(parseTarget('99,9 % of requests within 300ms')).toEqual({
      metric: 'quantile',
      level: 0.999,
      limit: 0.3,
      slo: true,
    })
    expect(parseTarget('wait p(95)<2 s for class bulk jobs')).toEqual({
      metric: 'quantile',
      level: 0.95,
      limit: 2,
      wait: true,
      class: 'bulk jobs',
    })
    expect(parseTarget('mean=1 min 30 s for GET /a/{id}')).toEqual({
      metric: 'mean',
      limit: 90,
      endpoint: 'GET /a/{id}',
    })
    expect(['under 2s', '300ms', 'rejected=1% for /a'].map(parseTarget)).toEqual([null, null, null])
    expect(() => parseTarget('p99=1,500ms')).toThrow(/could be 1.5 ms or 1500 ms/)
    expect(parseRule('size>=2,5 kB size<=1m')).toEqual({ minSize: 2500, maxSize: 1e6 })
    expect(parseService('20 milliseconds:1,5').law).toEqual({ kind: 'moments', mean: 0.02, scv: 1.5 })
    expect(() => parseService('exponential:1,500ms')).toThrow(/could be/)
  })
})

describe('the edges of a window', () => {
  const hour = 3600
  const trace = (start, hours) => ({ start, span: hours * hour, activity: null })
  const morning = trace('2025-03-04T08:00:00.000Z', 3)
  const night = trace('2025-03-04T22:00:00.000Z', 4)
  const week = trace('2025-03-04T08:00:00.000Z', 168)

  it.each([
    '09:15',
    '9:15:00',
    '9:15 am',
    '09:15 UTC',
    '10:15+01:00',
    '2025-03-04 09:15',
    '2025-03-04T09:15:00.000Z',
    '2025-03-04T04:15:00-0500',
    '2025-03-04 09:15:00 UTC',
    '1 h 15 min',
  ])('reads %s', (text) => expect(readMoment(text, morning).value).toBe(1.25 * hour))

  it.each([
    [morning, '07:00', '09:00', 0, 1],
    [morning, '09:00', '', 1, 3],
    [night, '23:00', '01:00', 1, 3],
    [night, '00:30', '1:30 am', 2.5, 3.5],
    [week, '2025-03-06 09:00', '10:00', 49, 50],
    [week, '2025-03-05', '2025-03-06', 16, 40],
  ])('resolves window %#', (summary, from, to, start, end) =>
    expect(readWindow({ from, to }, summary).value).toEqual({ start: start * hour, end: end * hour }),
  )

  it.each([
    [morning, '10:00', '09:15', /make its end later than its start/],
    [morning, '12:00', '13:00', /after the trace ends; the trace runs from 2025-03-04 08:00:00 to 2025-03-04 11:00:00/],
    [morning, '06:00', '07:00', /before the trace starts/],
    [morning, '2025-02-30', '', /There is no date/],
    [morning, '25:00', '', /is not a moment/],
    [morning, '04/03/2025', '', /is not a moment/],
    [week, '09:15', '10:00', /more than one day; add the date, like 2025-03-04 09:15:00/],
    [trace(null, 3), '09:15', '10:00', /has no dates/],
  ])('refuses window %#', (summary, from, to, problem) =>
    expect(readWindow({ from, to }, summary).problem).toMatch(problem),
  )
})
