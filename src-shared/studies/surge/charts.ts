/** The charts of a surge. */
import type { Item } from '..'
import { pointsOf, type Chart, type Series } from '../../charts/chart'
import type { SurgeAnswer, SurgeTrajectory } from './schema'

/** An expected number of rejected requests under this is rounding error. */
export const negligibleRejections = 1e-3

export const checksOf = ({ simulation, replay }: SurgeAnswer): [name: string, trajectory: SurgeTrajectory][] => [
  ...(simulation ? [['Simulation', simulation] as [string, SurgeTrajectory]] : []),
  ...(replay ? [['Logged arrivals', replay] as [string, SurgeTrajectory]] : []),
]

export function surgeCharts({ settings, result }: Item<'surge'>): Chart[] {
  const { times, surge, withoutSurge, distribution, offered } = result
  const horizon = times[times.length - 1]
  const overTime = {
    x: { label: 'Time', unit: 'seconds', min: 0, max: horizon },
    spans: surge ? [{ from: surge.from, to: Math.min(horizon, surge.until ?? horizon) }] : [],
  } satisfies Partial<Chart>
  const checks = (field: 'meanQueueLength' | 'lossProbability'): Series[] =>
    checksOf(result).map(([name, trajectory]) => ({
      name,
      style: 'points',
      colour: trajectory === result.replay ? 'ink' : 2,
      points: pointsOf(times, trajectory[field]).filter((_, i) => i % 2 === 0),
    }))
  const queue: Chart = {
    ...overTime,
    title: 'Requests in the system',
    caption: `Waiting or being served.${surge ? ' The surge is shaded.' : ''}`,
    y: { label: 'Requests', unit: 'number', min: 0 },
    series: [
      { name: 'Mean', colour: 0, points: pointsOf(times, result.meanQueueLength) },
      { name: '95th percentile', colour: 1, points: pointsOf(times, result.p95) },
      ...(withoutSurge
        ? [
            {
              name: 'Without the surge',
              style: 'dashed',
              colour: 'muted',
              points: pointsOf(times, withoutSurge),
            } as const,
          ]
        : []),
      ...checks('meanQueueLength'),
    ],
    marks:
      surge?.until && result.timeToRecover
        ? [{ axis: 'x', value: surge.until + result.timeToRecover, label: 'recovered' }]
        : [],
  }
  const { latency } = result
  const latencyChart: Chart | undefined = latency && {
    ...overTime,
    title: 'Latency',
    caption: `Of the requests that arrive at each time${result.failureShare ? ' and succeed' : ''}.${surge ? ' The surge is shaded.' : ''}`,
    y: { label: 'Latency', unit: 'seconds', min: 0 },
    series: [
      { name: 'Mean', colour: 0, points: pointsOf(times, latency.mean) },
      ...(latency.p99 ? [{ name: 'p99', colour: 1, points: pointsOf(times, latency.p99) }] : []),
    ],
  }
  const traffic: Chart = {
    ...overTime,
    title: 'Traffic',
    caption: 'The queue grows for as long as the traffic is above the max throughput.',
    y: { label: 'Requests', unit: 'rate', min: 0 },
    series: [
      {
        name: 'Offered',
        style: 'step',
        colour: 0,
        points: [
          ...offered.map(({ from, rate }) => [from, rate] as const),
          [horizon, offered[offered.length - 1].rate],
        ],
      },
      {
        name: 'Max throughput',
        style: 'dashed',
        colour: 'muted',
        points: pointsOf([0, horizon], [result.throughput, result.throughput]),
      },
    ],
  }
  const rejections: Chart = {
    ...overTime,
    title: 'Rejected requests',
    caption: 'The share of the requests arriving at each moment that find the queue full.',
    y: { label: 'Rejected', unit: 'percent', min: 0 },
    series: [
      { name: 'Rejected', colour: 3, points: pointsOf(times, result.lossProbability) },
      ...checks('lossProbability'),
    ],
  }
  const spread: Chart = {
    title: 'How long the queue may get',
    caption: 'The probability that the system holds more than a given number of requests.',
    x: { label: 'Requests', unit: 'count', min: 0 },
    y: { label: 'Probability of more', unit: 'percent', min: 0, max: 1 },
    series: [
      {
        name: result.peak.time === null ? 'At the end' : 'At the peak',
        colour: 0,
        points: pointsOf(distribution.lengths, distribution.peak),
      },
      ...(distribution.before
        ? [
            {
              name: 'Before the surge',
              colour: 'muted',
              points: pointsOf(distribution.lengths, distribution.before),
            } as const,
          ]
        : []),
    ],
  }
  const hasRejections =
    settings.backlog !== null && Math.max(result.refused, result.replay?.refused ?? 0) >= negligibleRejections
  return [...(latencyChart ? [latencyChart] : []), queue, traffic, ...(hasRejections ? [rejections] : []), spread]
}
