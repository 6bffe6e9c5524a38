import { describe, expect, test } from 'vitest'
import { solveScenario } from '@main/engine/queues/solve'
import { scenarioSchema } from '@shared/scenario'
import { boxmaCohen, moments } from '../../support/references'
import { modulated } from '../../support/models'
import { exponential } from '../../support/queues'
import { expectRefused } from './expect-refused'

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
    ['no workers', { servers: 0 }, /servers/],
    ['half a worker', { servers: 1.5 }, /servers/],
    ['a capacity under the workers', { capacity: 2 }, /at least 3/],
    ['a capacity of 1', { servers: 1, capacity: 1 }, /at least 2/],
    ['a broken capacity', { capacity: 9.5 }, /capacity/],
    ['a service rate of 0', { service: exponential(0) }, /service\.rate/],
    ['a negative arrival rate', { arrival: exponential(-1) }, /arrival\.rate/],
    ['a negative SCV of the interarrival times', { arrival: moments(1, -1) }, /arrival\.scv/],
    ['a negative SCV of the service', { service: moments(1, -1) }, /service\.scv/],
    ['a negative time', { at: { times: [-1] } }, /at\.times/],
    [
      'an overload that outgrows the chain',
      { arrival: exponential(4), capacity: null, at: { times: [1e9] } },
      /states/,
    ],
    [
      'an overload that fits the chain but not the work',
      { arrival: exponential(4), capacity: null, at: { times: [1e6] } },
      /too long/,
    ],
    ['feedback of 1', { feedback: 1 }, /feedback/],
    ['negative feedback', { feedback: -0.1 }, /feedback/],
    ['no variance', { arrival: moments(1, 0), service: moments(1, 0) }, /no variance/],
    [
      'no variance for a while',
      { service: moments(1, 0), schedule: [{ from: 0.5, factor: 0 }], ...later },
      /no variance/,
    ],
    ['infinite variance', { service: boxmaCohen(1.5, 1) }, /finite variances/],
    ['infinite variance of the interarrival times', { arrival: boxmaCohen(1.5, 1), ...later }, /finite variances/],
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
    ['an overload with no queue limit', { servers: 1, capacity: null }, /utilisation would be 200%/],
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
  ])('%s', (_, change, pattern) => expectRefused({ ...queue, ...change }, pattern))

  test('neither an overload with a queue limit, nor a reducible chain over time', () => {
    const solved = (change) => solveScenario(scenarioSchema.parse({ ...queue, ...change }))
    expect(solved({ arrival: exponential(300) }).lossProbability).toBeCloseTo(0.99, 6)
    expect(solved({ arrival: apart, initial: { phase: 1 }, ...later }).transient.arrived[0]).toBeCloseTo(2, 6)
  })
})
