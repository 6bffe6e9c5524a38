/** Latency against requests a second on a learned server: the numbers of the main chart. */
import type { ServerChange } from '@shared/learned-server'
import type { CurvePoint, LatencyCurve } from '@shared/studies/server/latency-chart'
import type { Predictor } from '../../server/predict'

export interface CurveOptions {
  /** Of the percentile; 0.99 by default. */
  level?: number
  /** The curve is of the server after this change. Today's point stays as it was measured. */
  change?: Omit<ServerChange, 'traffic'>
  /** Multiples of today's traffic that must be on the curve, such as the planned one. */
  through?: number[]
}

/** The utilisations of the points, closest where the curve bends. */
const utilizations = [0.02, 0.2, 0.35, 0.5, 0.6, 0.7, 0.77, 0.83, 0.88, 0.92, 0.95, 0.98]
/** For an unknown limit, the points as shares of the highest rate on the chart. */
const sharesOfEnd = [0.02, 0.15, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1]

/** The multiple of today's traffic at which the mean latency is twice that of the nearly idle server. */
function kneeOf(predictor: Predictor, change: ServerChange, saturating: number): number {
  const meanAt = (traffic: number): number => predictor.estimate({ ...change, traffic }, 'mean') ?? Infinity
  let low = 0.002 * saturating
  let high = saturating
  const doubled = 2 * meanAt(low)
  while (high - low > 0.004 * saturating) {
    const middle = (low + high) / 2
    if (meanAt(middle) < doubled) low = middle
    else high = middle
  }
  return (low + high) / 2
}

/** The last rate at which the high ends of both ranges are within 10% of those of the first point. */
function flatUpTo(points: CurvePoint[]): number {
  const hasRisen = (point: CurvePoint): boolean =>
    (['meanResponse', 'quantile'] as const).some(
      (key) => (point[key].range[1] ?? Infinity) > 1.1 * (points[0][key].range[1] ?? 0),
    )
  const risen = points.findIndex(hasRisen)
  return points[risen < 0 ? points.length - 1 : Math.max(0, risen - 1)].rate
}

export function latencyCurve(
  predictor: Predictor,
  { level = 0.99, change = {}, through = [] }: CurveOptions = {},
): LatencyCurve {
  const { measured, bound } = predictor.learned
  const { rate, utilization } = predictor.predict(change, [])
  const saturating = utilization.estimate ? 1 / utilization.estimate : null
  const knee = saturating === null ? null : kneeOf(predictor, change, saturating)
  const end = Math.max(3, (1.5 * (bound?.rate ?? rate)) / rate, ...through.map((multiple) => 1.2 * multiple))
  const grid =
    saturating === null || knee === null
      ? [1.1, ...sharesOfEnd.map((share) => share * end)]
      : [knee, ...utilizations.map((share) => share * saturating)]
  const multiples = [...new Set([1, ...through, ...grid])].sort((a, b) => a - b)
  const points = multiples.map((traffic) => {
    const { meanResponse, quantiles } = predictor.predict({ ...change, traffic }, [level])
    return { rate: traffic * rate, meanResponse, quantile: quantiles[0] }
  })
  return {
    level,
    points,
    today: {
      rate: measured.rate,
      meanResponse: measured.meanResponse,
      quantile: { 0.5: measured.p50, 0.95: measured.p95, 0.99: measured.p99 }[level] ?? null,
    },
    kneeRate: knee && knee * rate,
    maxRate: saturating && saturating * rate,
    boundRate: saturating === null ? flatUpTo(points.slice(multiples.indexOf(1))) : null,
  }
}
