/** The charts of "Why is it slow?". */
import { pointsOf, type Chart, type Colour, type Series } from '../../charts/chart'
import { formatPercent } from '../../units'
import { timeScaleOf } from '../time-scale'
import { atStudyLoad, loadAxis } from '../wording'
import { causeKeys, causesOf } from './causes'
import type { WhyAnswer, WhyAtLoad, LatencyParts, SizeClasses, Variability } from './schema'

export function splitChart(answer: WhyAnswer): Chart {
  const { loads, load } = answer
  const causes = causesOf(answer)
  const added = (parts: LatencyParts): number => causeKeys.reduce((total, name) => total + Math.max(0, parts[name]), 0)
  const shares = (name: keyof LatencyParts): number[] => loads.map(({ parts }) => parts[name] / added(parts))
  return {
    title: 'Where the latency goes',
    caption: `Each part as a share of all that adds to the mean latency. A bar below zero takes time off again. The findings are for ${formatPercent(load)}.`,
    x: { label: 'Utilisation', unit: 'percent', categories: loads.map((each) => formatPercent(each.load)) },
    y: { label: 'Share', unit: 'percent', max: 1 },
    series: causeKeys.map((name) => ({
      name: causes[name].name,
      points: shares(name).map((share, i) => [i, share]),
      style: 'stacked',
      colour: causes[name].colour,
    })),
  }
}

export function formulaChart({ loads, load, workload }: WhyAnswer): Chart {
  const scale = timeScaleOf(workload)
  const series = (name: string, value: (at: WhyAtLoad) => number, style: Series['style'], colour: Colour): Series => ({
    name,
    points: loads.map((at) => [at.load, value(at)]),
    style,
    colour,
  })
  return {
    title: 'The formulas against replay',
    caption: 'The heavy-traffic formula explains more than it predicts; plan from replay or a fitted model.',
    x: loadAxis,
    y: { label: scale.label('Mean latency'), unit: scale.unit, log: true },
    series: [
      series('Replay', (at) => at.replay, 'markers', 'ink'),
      series('Heavy traffic', (at) => at.heavyTraffic.value, 'line', 0),
      series('Kingman', (at) => at.kingman, 'dashed', 2),
      series('M/M/1', (at) => at.parts.service / (1 - at.load), 'dashed', 1),
    ],
    marks: [{ axis: 'x', value: load }],
  }
}

export function termsChart(answer: WhyAnswer): Chart {
  const { byBatchSize } = answer
  const series = (
    name: string,
    value: (terms: Variability) => number,
    colour: Colour,
    style?: Series['style'],
  ): Series => ({
    name,
    points: byBatchSize.map((terms) => [terms.batchSize, value(terms) > 1e-3 ? value(terms) : null]),
    colour,
    style,
  })
  return {
    title: 'The three variability terms',
    caption:
      'A flat curve means no correlation at that scale. The line marks the batch size used. The band is the 95% interval of arrivals + service − 2 × cross.',
    x: { label: 'Requests in a batch', unit: 'count', log: true },
    y: { label: 'Variability', unit: 'number', log: true },
    series: [
      series('Total', ({ total }) => total.value, 'ink'),
      series('Arrivals', ({ arrival }) => arrival.value, 0),
      series('Service', ({ service }) => service.value, 2),
      series('Cross, in size', ({ cross }) => Math.abs(cross.value), 3, 'dashed'),
    ],
    bands: [
      {
        name: '95% interval',
        points: byBatchSize.flatMap(({ batchSize, total }) =>
          total.interval && total.value > 1e-3 ? [[batchSize, ...total.interval] as const] : [],
        ),
      },
    ],
    marks: [{ axis: 'x', value: atStudyLoad(answer).variability.batchSize }],
  }
}

export function correlationChart({ lags, whole, classes }: SizeClasses): Chart {
  return {
    title: 'Correlation of interarrival times with service times',
    caption: 'In multiples of the correlation that chance allows. Between the two lines it counts as removed.',
    x: { label: 'Lag, in requests', unit: 'number', min: lags[0], max: lags.at(-1) },
    y: { label: 'Times what chance allows', unit: 'number' },
    series: [
      { name: 'All requests', points: pointsOf(lags, whole.multiples), style: 'markers', colour: 'ink' },
      ...classes.map(({ multiples }, k) => ({ name: `Class ${k + 1}`, points: pointsOf(lags, multiples), colour: k })),
    ],
    marks: [-2, 2].map((value) => ({ axis: 'y', value })),
  }
}
