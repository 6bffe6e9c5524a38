/** The two servers at several tail indices: Nossenson and Attiya's table 1. */
import { boxmaCohenWithMean, type HeavyDistribution } from '../../distributions'
import type { Cell, Table } from '../../presentation'
import { Refusal } from '../../refusal'
import { formatCount, formatValue, type Unit } from '../../units'
import type { HeavyTailsAnswer, OverRuns } from './schema'

/** The distribution with another tail index. A Pareto keeps its min, as in the paper, and a Boxma-Cohen its mean. */
export function withTailIndex(service: HeavyDistribution, index: number): HeavyDistribution {
  if (service.kind === 'pareto') return { ...service, shape: index }
  if (!(index > 1 && index < 2))
    throw new Refusal(
      `Boxma-Cohen service times cannot have a tail index of ${index}; choose one between 1 and 2, or Pareto service times.`,
    )
  const { nu, s, delta } = service
  return boxmaCohenWithMean(index, (delta * (2 - nu)) / ((nu - 1) * s), delta)
}

export function tailIndexTables({ byTailIndex, heavy, markovian, requests }: HeavyTailsAnswer): Table[] {
  if (!byTailIndex) return []
  const cells = ({ median, low, high }: OverRuns, unit: Unit): Cell[] => [
    median,
    `${formatValue(low, unit)} to ${formatValue(high, unit)}`,
  ]
  return [
    {
      title: 'The two servers at each tail index',
      caption: `Medians over ${heavy.runs} runs of ${formatCount(requests)} requests. At a tail index of 1 or less there is no steady state, and every figure grows with the length of a run.`,
      columns: [
        { label: 'Tail index', unit: 'number' },
        { label: 'Model' },
        { label: 'Max in the system', unit: 'count' },
        { label: '9 runs in 10', unit: 'count' },
        { label: 'Mean latency', unit: 'seconds' },
        { label: '9 runs in 10', unit: 'seconds' },
      ],
      rows: byTailIndex.flatMap((row) =>
        (['heavy', 'markovian'] as const).map((queue) => [
          row.tailIndex,
          { heavy, markovian }[queue].name,
          ...cells(row[queue].maxClients, 'count'),
          ...cells(row[queue].averageResponse, 'seconds'),
        ]),
      ),
    },
  ]
}
