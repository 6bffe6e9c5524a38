/** Draws the requests of a scenario with marked arrivals, service times by class or correlated ones, or batches. */
import { stationary } from '../../linalg/markov'
import { add, entry, rowOf } from '../../linalg/matrix'
import { Random } from '../../simulation/random'
import type { Requests } from '../../simulation/requests'
import { drawIndex, gapSampler } from '../../simulation/sampling'
import type { RequestClasses } from './requests'

export function drawClasses(
  { D0, classes, batch }: RequestClasses,
  count: number,
  seed: number,
): Required<Omit<Requests, 'outside' | 'nodes'>> {
  const random = new Random(seed, 23)
  const order = D0.rows
  // For each phase, the rates of what can happen next: first the silent changes of phase, then each class's arrivals.
  const events = Array.from({ length: order }, (_, i) =>
    Float64Array.from(
      [rowOf(D0, i).map((rate, j) => (j === i ? 0 : rate)), ...classes.map(({ D }) => rowOf(D, i))].flatMap((rates) => [
        ...rates,
      ]),
    ),
  )
  // Classes that share a sequence of correlated service times must draw from the one sampler.
  const samplers = new Map(classes.map(({ service }, k) => [service, gapSampler(service, new Random(seed, 24 + k))]))
  const requests = { arrivals: new Float64Array(count), work: new Float64Array(count), classes: new Uint8Array(count) }
  let phase = drawIndex(stationary(classes.reduce((rates, { D }) => add(rates, D), D0)), random)
  for (let k = 0, now = 0; k < count;) {
    const rate = -entry(D0, phase, phase)
    now += random.exponential() / rate
    const event = drawIndex(events[phase], random, rate)
    phase = event % order
    const mark = Math.floor(event / order) - 1
    const size = mark < 0 ? 0 : 1 + drawIndex(batch, random)
    for (const end = Math.min(count, k + size); k < end; k++) {
      requests.arrivals[k] = now
      requests.work[k] = samplers.get(classes[mark].service)?.() ?? 0
      requests.classes[k] = mark
    }
  }
  return requests
}
