/** The tables of a study of heavy tails. */
import { factsTable, formatCell, type Cell, type Table } from '../../presentation'
import { saysInfinite } from '../../scenario/heavy-tails'
import { formatCount, type Unit } from '../../units'
import { distributionName, queuesOf } from './charts'
import type { HeavyTailsAnswer, HeavyQueue, OverRuns } from './schema'
import { shownTimes } from './shown-times'

export function comparisonTable(result: HeavyTailsAnswer): Table {
  const queues = queuesOf(result).map(([queue]) => queue)
  const row = (label: string, of: (queue: HeavyQueue) => Cell): Cell[] => [label, ...queues.map(of)]
  const times = shownTimes(result)
  const cell = (value: number | null, unit: Unit): { value: number | null; unit: Unit } =>
    unit === 'seconds' ? { value: value && times.of(value), unit: times.unit } : { value, unit }
  const range = ({ low, high }: OverRuns, unit: Unit): string =>
    `${formatCell(cell(low, unit))} to ${formatCell(cell(high, unit))}`
  const figures = [
    ['maxClients', 'Max requests in the system', 'count'],
    ['averageResponse', 'Mean latency in a run', 'seconds'],
    ['p99Wait', 'p99 wait in a run', 'seconds'],
  ] as const
  return {
    title: times.label('The queues compared'),
    caption: `Medians over ${result.heavy.runs} runs of ${formatCount(result.requests)} requests.${result.reference ? ` An error factor is ${result.reference.name}'s figure over the model's: 1 is exact, and above 1 the model is too optimistic.` : ''}`,
    columns: [{ label: 'Quantity' }, ...queues.map(({ name }) => ({ label: name, unit: 'number' as const }))],
    rows: [
      ...figures.flatMap(([field, label, unit]) => [
        row(label, (queue) => cell(queue[field].median, unit)),
        row('– in 9 runs out of 10', (queue) => (queue.runs > 1 ? range(queue[field], unit) : null)),
        ...(result.reference ? [row('– error factor', (queue) => queue.errorFactors?.[field] ?? null)] : []),
      ]),
      row('Mean latency in the long run', ({ meanResponse, reasons }) =>
        saysInfinite(reasons.meanResponse) ? 'infinite' : cell(meanResponse, 'seconds'),
      ),
      ...(queues.some(({ steady }) => steady)
        ? [row('p99 wait in the long run', ({ steady }) => cell(steady?.p99Wait ?? null, 'seconds'))]
        : []),
    ],
  }
}

export function modelTable(result: HeavyTailsAnswer): Table {
  const { arrival, bursts } = result
  const source: Parameters<typeof factsTable>[1] =
    arrival.kind === 'n-burst'
      ? [
          ['Sources', arrival.sources, 'count'],
          ['Rate of a source while ON', arrival.peakRate, 'rate'],
          ['Mean ON time', arrival.meanOn, 'seconds'],
          ['Mean OFF time', arrival.meanOff, 'seconds'],
          ['Tail index of the ON times', arrival.alpha],
          ['Phases of the ON times', arrival.phases, 'count'],
        ]
      : []
  return factsTable('The model', [
    ['Service-time distribution', distributionName(result)],
    ['Tail index of the service times', result.tailIndex],
    ['Mean service time', shownTimes(result).relative ? 'not known' : (result.meanService ?? 'infinite'), 'seconds'],
    ['Utilisation', result.load ?? 'infinite', 'percent'],
    ...source,
    ...(bursts ? [['Blow-up index', bursts.blowUpIndex ?? 'none', 'count'] as const] : []),
  ])
}
