import type { Item } from '..'
import type { Chart, Series } from '../../charts/chart'
import { pointsOf } from '../../charts/chart'
import { emptyPresentation, type Presentation } from '../../presentation'
import { formatCount, formatValue } from '../../units'
import { counted } from '../../wording'
import type { AggregationReport } from './schema'

/** Drawing more edges than this would only paint the plot grey. */
const maxEdges = 300

const measured = ({ histogram }: AggregationReport): Series => ({
  name: 'Measured',
  colour: 0,
  style: 'area',
  points: pointsOf(histogram.gaps, histogram.shares),
})

function histogramChart(report: AggregationReport): Chart {
  const { histogram, bins } = report
  const [low, high] = [histogram.gaps[0], histogram.gaps[histogram.gaps.length - 1]]
  const stride = Math.ceil(bins.length / maxEdges)
  const edges = bins.filter(({ upper }, b) => b % stride === 0 && upper >= low && upper <= high)
  const top = Math.max(...histogram.shares)
  return {
    title: 'The interarrival times, with the edges of the bins',
    caption: `Interarrival times between two edges are all replaced by their mean.${stride > 1 ? ` One edge in ${stride} is drawn.` : ''}`,
    x: { label: 'Interarrival time', unit: 'seconds', log: true },
    y: { label: 'Share in each decade', unit: 'number' },
    series: [
      {
        name: 'Bin edges',
        colour: 'muted',
        points: edges.flatMap(
          ({ upper }) =>
            [
              [upper, 0],
              [upper, (edges.length > 60 ? 0.1 : 1) * top],
              [upper, null],
            ] as const,
        ),
      },
      measured(report),
    ],
  }
}

export function presentAggregation({ result }: Item<'aggregation'>): Presentation {
  const { gaps, bins, momentErrors } = result
  if (result.fromCounts)
    return {
      ...emptyPresentation(),
      findings: [
        'This trace has only counts, so it has no interarrival times to bin; use "Fit control states" instead.',
      ],
    }
  if (bins.length === 0)
    return {
      ...emptyPresentation(),
      findings: [
        `All ${formatCount(gaps)} interarrival times are fitted as they are. Nothing is lost, and the fit is slower.`,
      ],
      charts: [
        { ...histogramChart(result), title: 'The interarrival times', caption: undefined, series: [measured(result)] },
      ],
    }
  const [first, second, third] = momentErrors.map((error) =>
    formatValue(Math.abs(error) < 1e-9 ? 0 : Math.abs(error), 'percent'),
  )
  return {
    findings: [
      `${formatCount(gaps)} interarrival times fall into ${counted(bins.length, 'bin')}: a compression of ${formatValue(gaps / bins.length)} to 1.`,
      `That moves the mean by ${first}, the second moment by ${second} and the third by ${third}.`,
    ],
    warnings:
      Math.abs(momentErrors[1]) > 0.02
        ? ['These bins lose more than 2% of the second moment, which queues feel; use more bins, or logarithmic ones.']
        : [],
    charts: [histogramChart(result)],
    tables: [],
    notes: [],
  }
}
