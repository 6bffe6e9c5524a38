/** Scenarios that the short form cannot describe, to start from. */
import type { FullScenarioInput } from '../../scenario/classes'

const bursty = {
  kind: 'map',
  D0: [
    [-5.5, 0.5],
    [2, -22],
  ],
  D1: [
    [5, 0],
    [0, 20],
  ],
} satisfies FullScenarioInput['arrival']
const at = { responseTimes: [0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5] }

export const scenarioExamples: Record<string, { label: string; scenario: FullScenarioInput }> = {
  priority: {
    label: 'Two classes, by priority',
    scenario: {
      arrival: bursty,
      classes: { shares: [0.8, 0.2] },
      service: {
        kind: 'by-class',
        classes: [
          { kind: 'exponential', rate: 50 },
          { kind: 'moments', mean: 0.2, scv: 2 },
        ],
      },
      discipline: 'priority',
      preemptive: false,
      at,
    },
  },
  marked: {
    label: 'Bursts of heavy requests',
    scenario: {
      arrival: {
        kind: 'mmap',
        D0: [
          [-10.1, 0.1],
          [1, -19],
        ],
        D: [
          [
            [10, 0],
            [0, 10],
          ],
          [
            [0, 0],
            [0, 8],
          ],
        ],
      },
      service: {
        kind: 'by-class',
        classes: [
          { kind: 'exponential', rate: 40 },
          { kind: 'exponential', rate: 5 },
        ],
      },
      at,
    },
  },
  correlated: {
    label: 'Slow requests that come in runs',
    scenario: {
      arrival: bursty,
      service: {
        kind: 'map',
        D0: [
          [-40, 0],
          [0, -8],
        ],
        D1: [
          [39.6, 0.4],
          [0.8, 7.2],
        ],
      },
      at,
    },
  },
  batches: {
    label: 'Requests in batches',
    scenario: {
      arrival: { kind: 'exponential', rate: 5 },
      batchSizes: [0.6, 0.2, 0, 0.2],
      service: { kind: 'exponential', rate: 20 },
      at,
    },
  },
}
