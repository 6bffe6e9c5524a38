/** The charts of a study of heavy tails. */
import { pointsAbove, pointsOf, type Chart, type Colour, type Series } from '../../charts/chart'
import { formatNumber } from '../../units'
import type { HeavyTailsAnswer, HeavyQueue } from './schema'
import { shownTimes } from './shown-times'

export const queuesOf = ({ reference, heavy, markovian }: HeavyTailsAnswer): [HeavyQueue, Colour][] => [
  ...(reference ? [[reference, 'ink'] as [HeavyQueue, Colour]] : []),
  [heavy, 0],
  [markovian, 3],
]

export const distributionName = ({ service }: HeavyTailsAnswer): string =>
  service.kind === 'pareto' ? 'Pareto' : 'Boxma-Cohen'

export function queueCharts(result: HeavyTailsAnswer): Chart[] {
  const { requests } = result
  const times = shownTimes(result)
  const waits = result.waits.map(times.of)
  const queues = queuesOf(result)
  const floor = 10 ** -Math.ceil(Math.log10(requests))
  const tail = (values: number[]): Series['points'] => pointsAbove(waits, values, floor)
  const peaks = queues.map(([{ maxClients }]) => maxClients.median)
  return [
    {
      title: 'Tail of the wait',
      caption:
        'A power tail falls as a straight line. Dots are a typical run, which is too short to meet the rarest waits.',
      x: { label: times.label('Wait'), unit: times.unit, log: true },
      y: { label: 'Probability of a longer wait', unit: 'probability', log: true, min: floor, max: 1 },
      series: queues.flatMap(([{ name, waitTail, steady }, colour]): Series[] => [
        {
          name: steady ? `${name}, one run` : name,
          colour,
          style: steady ? 'points' : 'markers',
          points: tail(waitTail),
        },
        ...(steady
          ? [
              {
                name: `${name}, long run`,
                colour,
                style: steady.approximate ? 'dashed' : 'line',
                points: tail(steady.waitTail),
              } as const,
            ]
          : []),
      ]),
    },
    {
      title: 'Requests in the system',
      caption: 'Waiting or being served: the max in each period of the median run.',
      x: { label: 'Time', unit: 'seconds', min: 0 },
      y: {
        label: 'Requests',
        unit: 'count',
        ...(Math.max(...peaks) > 30 * Math.min(...peaks) ? { log: true } : { min: 0 }),
      },
      series: queues.map(([{ name, clients }, colour]) => ({
        name,
        colour,
        points: pointsOf(clients.times, clients.counts),
      })),
    },
  ]
}

export function fitCharts(result: HeavyTailsAnswer): Chart[] {
  const { service, bursts } = result.fit
  const charts: Chart[] = []
  if (service) {
    const times = shownTimes(result)
    const at = service.at.map(times.of)
    const floor = Math.min(...service.measured) / 100
    charts.push({
      title: 'Fit of the service times',
      caption: `The ${distributionName(result)} distribution typically differs from the trace by a factor of ${formatNumber(service.miss, 2)}; 1 would be exact.`,
      x: { label: times.relative ? 'Service time over its mean' : 'Service time', unit: times.unit, log: true },
      y: { label: 'Probability of a longer one', unit: 'probability', log: true, max: 1 },
      series: [
        { name: 'Trace', style: 'points', colour: 'ink', points: pointsOf(at, service.measured) },
        { name: `G: ${distributionName(result)}`, colour: 0, points: pointsOf(at, service.fitted) },
        {
          name: 'ME: truncated',
          colour: 3,
          points: pointsOf(
            at,
            service.truncated.map((value) => (value > floor ? value : null)),
          ),
        },
      ],
    })
  }
  if (bursts) {
    charts.push({
      title: 'Fit of the bursts',
      caption: `Poisson traffic has 1 at every scale. The source typically differs from the trace by a factor of ${formatNumber(bursts.miss, 2)}.`,
      x: { label: 'Time scale', unit: 'seconds', log: true },
      y: { label: 'Index of dispersion', unit: 'number', log: true },
      series: [
        { name: 'Trace', style: 'points', colour: 'ink', points: pointsOf(bursts.at, bursts.measured) },
        { name: 'N-Burst', colour: 0, points: pointsOf(bursts.at, bursts.fitted) },
      ],
    })
  }
  return charts
}
