import { scenarioSchema } from '@shared/scenario'
import { momentStationOf } from '@main/engine/queues/station'
import { Budget, TooLarge } from '@main/engine/queues/surge/budget'
import { solveTimeline } from '@main/engine/queues/surge/solve-timeline'
import { workLimits } from '@main/engine/queues/surge/solvers'
import { sortedTimes, timelineOf } from '@main/engine/queues/surge/timeline'
import { TransientSolver } from '@main/engine/queues/surge/transient-solver'
import { describe, expect, test } from 'vitest'

const exponential = (rate: number): object => ({ kind: 'exponential', rate })
const twoPhases = (low: number, high: number, switching: number): object => ({
  kind: 'map',
  D0: [
    [-low - switching, switching],
    [switching, -high - switching],
  ],
  D1: [
    [low, 0],
    [0, high],
  ],
})
const evenTimes = (count: number, last: number): number[] =>
  Array.from({ length: count }, (_, i) => (last * (i + 1)) / count)
const alternating = (steps: number): object => ({
  arrival: twoPhases(0.5, 1, 0.1),
  capacity: 50,
  schedule: Array.from({ length: steps }, (_, i) => ({ from: 1e4 * i, factor: 0.5 + 0.5 * (i % 2) })),
  at: { times: [1e4 * steps] },
})
const slowSources = (time: number): object => ({
  arrival: exponential(0.1),
  capacity: 10,
  sources: evenTimes(8, 1e-5).map((switching) => ({ arrival: twoPhases(0.01, 0.1, switching), phase: 0 })),
  at: { times: [time] },
})

/** Solves a queue with service at rate 1, and tells the work spent. `planned` is the limit on it. */
function attempt(fields: object, planned: number): { isRefused: boolean; spent: number } {
  const scenario = scenarioSchema.parse({ service: exponential(1), ...fields })
  const { full } = workLimits
  const budget = new Budget({ planned, max: (planned * full.max) / full.planned }, 'shorten it')
  const options = { arrivalModel: scenario.method === 'exact' ? 'exact' : 'per-phase' } as const
  const grid = scenario.method === 'exact' ? 1 : 4
  const { queueLength, settled } = scenario.initial
  try {
    const solver = new TransientSolver(momentStationOf(scenario), { ...options, grid }, budget, queueLength)
    solveTimeline(solver, timelineOf(scenario), sortedTimes(scenario), settled, () => {})
    return { isRefused: false, spent: budget.spent }
  } catch (error) {
    if (error instanceof TooLarge) return { isRefused: true, spent: budget.spent }
    throw error
  }
}

describe('a queue over time', () => {
  test.each([
    ['an overload', { arrival: exponential(4), at: { times: [1e5] } }],
    ['an overload with many snapshots', { arrival: exponential(2), at: { times: evenTimes(2000, 5e5) } }],
    ['an overload in the diffusion', { arrival: exponential(2), method: 'diffusion', at: { times: [2e5] } }],
    ['an overload of bursts', { arrival: twoPhases(1, 3, 0.01), at: { times: [5e5] } }],
    ['a long queue limit that fills', { arrival: exponential(2), capacity: 1e6, at: { times: [1e9] } }],
    ['a backlog that drains', { arrival: exponential(0.5), initial: { queueLength: 5e5 }, at: { times: [1e7] } }],
  ])('is refused before any work: %s', (_, fields) => {
    expect(attempt(fields, workLimits.full.planned)).toEqual({ isRefused: true, spent: 0 })
  })

  test.each([
    ['a long schedule', alternating(2000), 1e9],
    ['phases that settle slowly', slowSources(6e4), 1e9],
  ])('is refused within a tenth of its budget: %s', (_, fields, planned) => {
    const { isRefused, spent } = attempt(fields, planned)
    expect(isRefused).toBe(true)
    expect(spent).toBeLessThan(0.1 * planned)
  })

  const sizes = [100, 250, 600]
  const growing = [
    ...sizes.map((time) => ({ arrival: exponential(3), at: { times: [time] } })),
    ...sizes.map((time) => ({ arrival: exponential(3), method: 'diffusion', at: { times: [time / 3] } })),
    { arrival: exponential(0.5), initial: { queueLength: 1000 }, at: { times: [1e5] } },
    alternating(100),
  ]
  test.each(growing)('is solved if its work fits, and never runs out of work under way: %#', (fields) => {
    const { spent } = attempt(fields, 1e15)
    expect(attempt(fields, spent)).toEqual({ isRefused: false, spent })
    const tooLittle = attempt(fields, spent / 4.1)
    expect(tooLittle.isRefused).toBe(true)
    expect(tooLittle.spent).toBeLessThan(0.3 * spent)
  })

  test('is solved when its traffic starts in a phase that it never leaves', () => {
    const arrival = {
      ...twoPhases(0.5, 9, 0),
      D0: [
        [-0.5 - 1e-30, 1e-30],
        [0, -9],
      ],
    }
    expect(attempt({ arrival, at: { times: [1e5] } }, 1e9).isRefused).toBe(false)
  })
})
