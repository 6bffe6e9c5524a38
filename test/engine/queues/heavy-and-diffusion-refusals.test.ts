import { describe, expect, test } from 'vitest'
import { solveScenario } from '@main/engine/queues/solve'
import { parseOrRefuse, Refusal } from '@shared/refusal'
import { scenarioSchema } from '@shared/scenario'
import { boxmaCohen, moments } from '../../support/references'
import { modulated } from '../../support/models'
import { exponential } from '../../support/queues'

function expectSentence(scenario, pattern) {
  let thrown
  try {
    solveScenario(parseOrRefuse(scenarioSchema, scenario, 'The scenario'))
  } catch (error) {
    thrown = error
  }
  expect(thrown).toBeInstanceOf(Refusal)
  expect(thrown.message).toMatch(pattern)
  // A cause, then a remedy.
  expect(thrown.message).toMatch(/^[A-Z][^\n]+; [^\n]+\.$/)
  expect(thrown.message).not.toMatch(/NaN|undefined/)
}

describe('heavy tails refuse', () => {
  const arrival = { kind: 'n-burst', sources: 2, phases: 3, alpha: 1.3, theta: 0.5, meanOn: 1, meanOff: 9, peakRate: 2 }
  const service = boxmaCohen(1.5, 1)
  const source = (change) => ({ arrival: { ...arrival, ...change } })
  const law = (change) => ({ service: { ...service, ...change } })
  const pareto = { service: { kind: 'pareto', shape: 1, location: 0.01 } }

  test.each([
    ['an infinite number', law({ s: Infinity }), /service\.s.*not a finite number/],
    ['what is not a number', source({ meanOn: NaN }), /arrival\.meanOn.*not a finite number/],
    ['nu = 1', law({ nu: 1 }), /strictly between 1 and 2/],
    ['nu = 2', law({ nu: 2 }), /strictly between 1 and 2/],
    ['s = 0', law({ s: 0 }), /service\.s/],
    ['delta = 0', law({ delta: 0 }), /service\.delta/],
    ['delta over 1', law({ delta: 1.1 }), /service\.delta/],
    ['theta = 0', source({ theta: 0 }), /arrival\.theta/],
    ['theta = 1', source({ theta: 1 }), /arrival\.theta/],
    ['alpha = 0', source({ alpha: 0 }), /arrival\.alpha/],
    ['no phases', source({ phases: 0 }), /arrival\.phases/],
    ['half a source', source({ sources: 2.5 }), /arrival\.sources/],
    ['a mean of 0', source({ meanOff: 0 }), /arrival\.meanOff/],
    ['a negative rate', source({ peakRate: -1 }), /arrival\.peakRate/],
    ['no arrivals', { arrival: exponential(0) }, /rate of 0/],
    ['a negative time', { at: { waits: [-1] } }, /at\.waits/],
    ['a mean load of 1', { arrival: exponential(1) }, /load is 1, .*no steady state/],
    ['an overload in the mixture', { ...source({ peakRate: 20 }), heavyTail: 'mixture' }, /load is 4/],
    [
      'the series too early',
      { arrival: exponential(0.5), heavyTail: 'series', at: { waits: [10] } },
      /not accurate.*only from/,
    ],
    ['the series for bursts', { heavyTail: 'series' }, /needs Poisson/],
    ['the mixture without bursts', { arrival: exponential(0.5), heavyTail: 'mixture' }, /n-burst/],
    ['a steady state without a mean', pareto, /infinite mean/],
    ['the same in a simulation', { ...pareto, method: 'simulation' }, /infinite mean/],
    [
      'too many states',
      { ...source({ sources: 1000, phases: 50, peakRate: 1e-3 }), heavyTail: 'exact' },
      /states.*mixture/,
    ],
    [
      'too many states for a MAP',
      { ...source({ sources: 10, phases: 10 }), service: exponential(9) },
      /184,756 states/,
    ],
    ['several servers', { servers: 2 }, /"simulation"/],
  ])('%s', (_, change, pattern) => expectSentence({ arrival, service, ...change }, pattern))
})

describe('the diffusion refuses', () => {
  const queue = { arrival: moments(0.5, 1), service: moments(1, 1), servers: 3, capacity: 10, method: 'diffusion' }
  const later = { at: { times: [1] } }
  const apart = modulated(
    [
      [0, 0],
      [0, 0],
    ],
    [1, 2],
  )

  test.each([
    ['an infinite number', { service: moments(1, Infinity) }, /service\.scv.*not a finite number/],
    ['no servers', { servers: 0 }, /servers/],
    ['half a server', { servers: 1.5 }, /servers/],
    ['less room than servers', { capacity: 2 }, /at least 3/],
    ['room for one', { servers: 1, capacity: 1 }, /at least 2/],
    ['a broken capacity', { capacity: 9.5 }, /capacity/],
    ['a service rate of 0', { service: exponential(0) }, /service\.rate/],
    ['a negative arrival rate', { arrival: exponential(-1) }, /arrival\.rate/],
    ['a negative SCV of the gaps', { arrival: moments(1, -1) }, /arrival\.scv/],
    ['a negative SCV of the service', { service: moments(1, -1) }, /service\.scv/],
    ['a negative time', { at: { times: [-1] } }, /at\.times/],
    ['feedback of 1', { feedback: 1 }, /feedback/],
    ['negative feedback', { feedback: -0.1 }, /feedback/],
    ['no variance', { arrival: moments(1, 0), service: moments(1, 0) }, /no variance/],
    [
      'no variance for a while',
      { service: moments(1, 0), schedule: [{ from: 0.5, factor: 0 }], ...later },
      /no variance/,
    ],
    ['infinite variance', { service: boxmaCohen(1.5, 1) }, /finite variances/],
    ['infinite variance of the gaps', { arrival: boxmaCohen(1.5, 1), ...later }, /finite variances/],
    ['a start above the capacity', { initial: { queueLength: 11 }, ...later }, /0 to 10/],
    ['a start under 0', { initial: { queueLength: -1 }, ...later }, /initial\.queueLength/],
    ['a phase that does not exist', { arrival: apart, initial: { phase: 2 }, ...later }, /no phase 2/],
    ['an odd grid', { diffusion: { grid: 7 } }, /even number/],
    [
      'a negative rate of change',
      {
        arrival: modulated(
          [
            [1, -1],
            [1, -1],
          ],
          [3, 3],
        ),
      },
      /negative rate/,
    ],
    [
      'a row that does not sum to 0',
      {
        arrival: modulated(
          [
            [-1, 2],
            [1, -1],
          ],
          [3, 3],
        ),
      },
      /not a generator/,
    ],
    ['the steady state of a reducible chain', { arrival: apart }, /separate groups/],
    ['the same when averaging', { arrival: apart, diffusion: { modulation: 'averaged' } }, /separate groups/],
    ['the steady state of a schedule', { schedule: [{ from: 1, factor: 2 }] }, /at\.times/],
    ['an overload with unlimited room', { servers: 1, capacity: null }, /load is 2/],
    [
      'a schedule out of order',
      {
        schedule: [
          { from: 2, factor: 2 },
          { from: 1, factor: 1 },
        ],
        ...later,
      },
      /out of order/,
    ],
    [
      'a source that stops first',
      { sources: [{ arrival: exponential(1), from: 2, until: 1 }], ...later },
      /stops before/,
    ],
  ])('%s', (_, change, pattern) => expectSentence({ ...queue, ...change }, pattern))

  test('neither an overload with limited room, nor a reducible chain over time', () => {
    const solved = (change) => solveScenario(scenarioSchema.parse({ ...queue, ...change }))
    expect(solved({ arrival: exponential(300) }).lossProbability).toBeCloseTo(0.99, 6)
    expect(solved({ arrival: apart, initial: { phase: 1 }, ...later }).transient.arrived[0]).toBeCloseTo(2, 6)
  })
})
