/** A trace as a piecewise-constant arrival rate, with the variability of the interarrival times within its steps. */
import { clamp } from '@shared/clamp'
import type { Process } from '@shared/distributions'
import { sum } from '../../linalg/vector'

/** The maximum number of rate steps. */
const maxSteps = 120
/** The minimum mean number of requests in a step; with fewer, its rate would be mostly noise. */
const requestsInStep = 50

export interface RateProfile {
  arrival: Process
  /** Multiples of the mean rate. */
  steps: { from: number; factor: number }[]
  /** In seconds. */
  span: number
}

export function rateProfile(gaps: Float64Array): RateProfile {
  const span = sum(gaps)
  const count = clamp(Math.floor(gaps.length / requestsInStep), 1, maxSteps)
  const width = span / count
  const steps = Array.from({ length: count }, () => ({ requests: 0, total: 0, squares: 0 }))
  let time = 0
  for (const gap of gaps) {
    const [from, to] = [time, (time += gap)].map((edge) => Math.min(count - 1, Math.floor(edge / width)))
    steps[to].requests++
    if (from < to) continue
    steps[to].total += gap
    steps[to].squares += gap * gap
  }
  const busy = steps.filter(({ requests, total }) => requests > 10 && total > 0)
  const weighted = busy.map(({ requests, total, squares }) => requests * (((requests - 1) * squares) / total ** 2 - 1))
  const scv = busy.length > 0 ? sum(weighted) / sum(busy.map(({ requests }) => requests)) : 1
  const rate = gaps.length / span
  return {
    // Smoother traffic than this would need many phases, and hardly shortens the queue any further.
    arrival:
      Math.abs(scv - 1) < 0.15
        ? { kind: 'exponential', rate }
        : { kind: 'moments', mean: 1 / rate, scv: Math.max(0.25, scv) },
    steps: steps.map(({ requests }, k) => ({ from: k * width, factor: (requests * count) / gaps.length })),
    span,
  }
}
