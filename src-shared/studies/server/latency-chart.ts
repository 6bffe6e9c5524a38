/** The main chart: latency against requests a second, on a learned server. */
import type { Chart, Point, Series } from '../../charts/chart'
import type { Ranged } from '../../learned-server'
import { quantileName } from '../../target'
import { sentences } from '../../wording'

export interface CurvePoint {
  /** Requests a second. */
  rate: number
  meanResponse: Ranged
  quantile: Ranged
}

/** Latency at one rate, in seconds. Null where there is no steady value, or none was measured. */
export interface LatencyAt {
  rate: number
  meanResponse: number | null
  quantile: number | null
}

export interface LatencyCurve {
  /** Of the percentile, such as 0.99. */
  level: number
  /** By rising rate. */
  points: CurvePoint[]
  /** What the log measured. Its `quantile` is null for a level other than 0.5, 0.95 and 0.99. */
  today: LatencyAt
  /** The rate at which the mean latency is twice what it is with no waiting. Null when the limit is unknown. */
  kneeRate: number | null
  /** The rate at which the server saturates. Null when the limit is unknown. */
  maxRate: number | null
  /**
   * For an unknown limit, the rate up to which no limit that the log allows would raise latency; else null. It is a mean
   * rate, whose bursts go higher, so it is below the peak rate of the server's `bound`.
   */
  boundRate: number | null
}

export interface LatencyChartOptions {
  /** Drawn as a level line. */
  target?: { seconds: number; label: string }
  planned?: LatencyAt
  /** Such as the curves of traffic models. */
  series?: Series[]
}

type Statistic = 'meanResponse' | 'quantile'

const dots = ({ rate, meanResponse, quantile }: LatencyAt): Point[] =>
  [meanResponse, quantile].flatMap((value): Point[] => (value === null ? [] : [[rate, value]]))

/** The curves run off to infinity, so the axis ends a little above what the reader must see. */
function topOf({ points, today, kneeRate }: LatencyCurve, { target, planned }: LatencyChartOptions): number {
  const atKnee = points.findLast(({ rate }) => rate <= (kneeRate ?? today.rate)) ?? points[0]
  const heights = (point?: LatencyAt): number[] => [point?.meanResponse ?? 0, point?.quantile ?? 0]
  const curve = 2 * Math.max(atKnee.meanResponse.estimate ?? 0, atKnee.quantile.estimate ?? 0)
  return Math.max(curve, 1.25 * Math.max(...heights(today), ...heights(planned), target?.seconds ?? 0))
}

export function latencyChart(curve: LatencyCurve, options: LatencyChartOptions = {}): Chart {
  const { points, today, kneeRate, maxRate, boundRate } = curve
  const { target, planned, series = [] } = options
  const top = topOf(curve, options)
  const names = { meanResponse: 'Mean', quantile: quantileName(curve.level) }
  const line = (statistic: Statistic, colour: number): Series[] => {
    const all = points.map((point): Point => [point.rate, point[statistic].estimate])
    const name = names[statistic]
    if (boundRate === null) return [{ name, points: all, colour }]
    return [
      { name, points: all.filter(([rate]) => rate <= boundRate), colour },
      { name, points: all.filter(([rate]) => rate >= boundRate), colour, style: 'dashed' },
    ]
  }
  // An unbounded end is drawn above the top of the axis, where it is cut off.
  const cut = (value: number | null): number => Math.min(value ?? Infinity, 3 * top)
  const band = (statistic: Statistic): NonNullable<Chart['bands']>[number] => ({
    name: 'Range',
    points: points.map(({ rate, [statistic]: { range } }) => [rate, cut(range[0]), cut(range[1])]),
  })
  const upright = (value: number | null, label: string): NonNullable<Chart['marks']> =>
    value === null ? [] : [{ axis: 'x', value, label }]
  const lastRate = Math.max(points[points.length - 1].rate, planned?.rate ?? 0, today.rate)
  return {
    title: 'Latency against requests a second',
    caption: sentences(
      'The dots are what the log measured, the lines are predicted, and the shading is their range.',
      kneeRate !== null && 'At the knee, waiting doubles the mean latency.',
      boundRate !== null &&
        'Rates are averages, and bursts grow with them. The dashed lines hold only if those bursts meet no limit.',
    ).join(' '),
    x: { label: 'Requests a second', unit: 'number', min: 0, max: 1.02 * Math.max(lastRate, maxRate ?? 0) },
    y: { label: 'Latency', unit: 'seconds', min: 0, max: top },
    series: [
      ...line('quantile', 3),
      ...line('meanResponse', 0),
      ...series,
      { name: 'Measured today', points: dots(today), style: 'points', colour: 'ink' },
      ...(planned ? [{ name: 'Planned', points: dots(planned), style: 'points', colour: 2 } as const] : []),
    ],
    bands: [band('quantile'), band('meanResponse')],
    marks: [
      ...upright(kneeRate, 'Knee'),
      ...upright(boundRate, 'No limit up to here'),
      ...(target ? [{ axis: 'y', value: target.seconds, label: target.label } as const] : []),
    ],
  }
}
