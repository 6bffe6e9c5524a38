/** The evidence for the number of control states. */
import type { Chart } from '../../charts/chart'
import type { Table } from '../../presentation'
import { formatSeconds } from '../../units'
import type { StateChoice } from './schema'

const bicAboveChosen = ({ tried }: StateChoice, chosen: number): number[] =>
  tried.map(({ bic }) => Number((bic - tried[chosen - 1].bic).toFixed(1)))

export function choiceTable(choice: StateChoice, chosen: number): Table {
  const above = bicAboveChosen(choice, chosen)
  return {
    title: 'Evidence for the number of states',
    caption: `The least BIC wins, unless two of its rates are alike or a state only marks switches. BIC is the misfit of the counts in slots of ${formatSeconds(choice.slotWidth)}, plus a charge for each parameter. The error is that of the MMPP's mean latency.`,
    columns: [
      { label: 'States', unit: 'count' },
      { label: 'BIC above the chosen', unit: 'count' },
      { label: 'Error against replay', unit: 'percent' },
      { label: 'Verdict' },
    ],
    rows: choice.tried.map(({ states, distinct, error }, i) => [
      states,
      Math.round(above[i]),
      error,
      states === chosen
        ? 'chosen'
        : states < chosen
          ? 'too few'
          : !distinct && above[i] < 0
            ? 'no further level'
            : 'no better',
    ]),
  }
}

export function choiceCharts(choice: StateChoice, chosen: number): Chart[] {
  const { tried } = choice
  const above = bicAboveChosen(choice, chosen)
  const common = {
    x: { label: 'Number of states', unit: 'count', min: 1, max: tried.length },
    marks: [{ axis: 'x', value: chosen, label: 'chosen' }],
  } satisfies Partial<Chart>
  return [
    {
      ...common,
      title: 'BIC by number of states',
      caption: 'It falls for as long as another state finds another level.',
      y: { label: 'BIC above the chosen', unit: 'number' },
      series: [{ name: 'BIC', style: 'markers', points: tried.map(({ states }, i) => [states, above[i]]) }],
    },
    {
      ...common,
      title: 'Error by number of states',
      caption: 'Even the true model differs from replay, since a log holds only so many busy periods.',
      y: { label: 'Typical error against replay', unit: 'percent', min: 0 },
      series: [
        { name: 'Error against replay', style: 'markers', points: tried.map(({ states, error }) => [states, error]) },
      ],
    },
  ]
}
