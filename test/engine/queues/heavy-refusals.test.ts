import { describe, test } from 'vitest'
import { boxmaCohen } from '../../support/references'
import { exponential } from '../../support/queues'
import { expectRefused } from './expect-refused'

describe('heavy tails refuse', () => {
  const arrival = { kind: 'n-burst', sources: 2, phases: 3, alpha: 1.3, theta: 0.5, meanOn: 1, meanOff: 9, peakRate: 2 }
  const service = boxmaCohen(1.5, 1)
  const source = (change) => ({ arrival: { ...arrival, ...change } })
  const serviceWith = (change) => ({ service: { ...service, ...change } })
  const pareto = { service: { kind: 'pareto', shape: 1, location: 0.01 } }

  test.each([
    ['an infinite number', serviceWith({ s: Infinity }), /service\.s.*not a finite number/],
    ['what is not a number', source({ meanOn: NaN }), /arrival\.meanOn.*not a finite number/],
    ['nu = 1', serviceWith({ nu: 1 }), /strictly between 1 and 2/],
    ['nu = 2', serviceWith({ nu: 2 }), /strictly between 1 and 2/],
    ['s = 0', serviceWith({ s: 0 }), /service\.s/],
    ['delta = 0', serviceWith({ delta: 0 }), /service\.delta/],
    ['delta over 1', serviceWith({ delta: 1.1 }), /service\.delta/],
    ['theta = 0', source({ theta: 0 }), /arrival\.theta/],
    ['theta = 1', source({ theta: 1 }), /arrival\.theta/],
    ['alpha = 0', source({ alpha: 0 }), /arrival\.alpha/],
    ['no phases', source({ phases: 0 }), /arrival\.phases/],
    ['half a source', source({ sources: 2.5 }), /arrival\.sources/],
    ['a mean of 0', source({ meanOff: 0 }), /arrival\.meanOff/],
    ['a negative rate', source({ peakRate: -1 }), /arrival\.peakRate/],
    ['no arrivals', { arrival: exponential(0) }, /rate of 0/],
    ['a negative time', { at: { waits: [-1] } }, /at\.waits/],
    ['a utilisation of 100%', { arrival: exponential(1) }, /utilisation would be 100%, .*no steady state/],
    ['an overload in the mixture', { ...source({ peakRate: 20 }), heavyTail: 'mixture' }, /utilisation would be 400%/],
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
    ['several workers', { servers: 2 }, /"simulation"/],
  ])('%s', (_, change, pattern) => expectRefused({ arrival, service, ...change }, pattern))
})
