/** Curves for judging a fit or an aggregation by eye. */
import type { AggregationReport, AggregationSettings, GapDiagnostics } from '@shared/studies/fit/schema'
import { dot, geometricGrid, largest, minPositive, range, sum } from '../linalg/vector'
import { gapAutocorrelation, interarrivalDistribution, type MarkovArrivals } from '../models/map'
import { phCurves } from '../models/ph'
import { autocorrelation } from '../statistics/correlation'
import { mean, rawMoment } from '../statistics/moments'
import { aggregate } from './aggregation'

interface LogHistogram {
  edges: number[]
  centres: number[]
  /** The share of the interarrival times above each edge. */
  tail: number[]
  /** Turns a tail at the edges into each bin's share for each decade. */
  perDecade(tail: number[]): number[]
}

/** Bins of equal ratio, from a ten-thousandth of the mean (or the smallest value) to the largest value. */
function logHistogram(gaps: Float64Array, bins: number): LogHistogram {
  const low = 0.8 * Math.max(minPositive(gaps), 1e-4 * mean(gaps))
  const high = 1.25 * largest(gaps)
  const edges = geometricGrid(low, high, bins + 1)
  const step = Math.log(high / low) / bins
  const counts = new Float64Array(bins + 1)
  for (let k = 0; k < gaps.length; k++) if (gaps[k] > low) counts[Math.floor(Math.log(gaps[k] / low) / step)]++
  return {
    edges,
    centres: edges.slice(1).map((edge, i) => Math.sqrt(edge * edges[i])),
    tail: edges.map((_, i) => sum(counts.subarray(i)) / gaps.length),
    perDecade: (tail) => tail.slice(1).map((above, i) => (Math.max(0, tail[i] - above) * Math.LN10) / step),
  }
}

/** The autocorrelation is taken from at most this many interarrival times. */
const correlationGaps = 1_000_000

interface TraceCurves extends LogHistogram {
  correlations: number[]
}

/** Every model of a trace is drawn beside the same curves. */
const knownCurves = new WeakMap<Float64Array, TraceCurves>()

function curvesOf(gaps: Float64Array): TraceCurves {
  const curves = knownCurves.get(gaps) ?? {
    ...logHistogram(gaps, 60),
    correlations: autocorrelation(gaps.subarray(0, correlationGaps), Math.min(50, Math.floor(gaps.length / 4))),
  }
  knownCurves.set(gaps, curves)
  return curves
}

export function gapDiagnostics(gaps: Float64Array, model: MarkovArrivals): GapDiagnostics {
  const { edges, centres, tail, perDecade, correlations } = curvesOf(gaps)
  const modelTail = edges.map(phCurves(interarrivalDistribution(model)).tail)
  const lags = correlations.length
  return {
    density: { gaps: centres, trace: perDecade(tail), model: perDecade(modelTail) },
    tail: { gaps: edges, trace: tail, model: modelTail },
    autocorrelation: {
      lags: range(1, lags + 1),
      trace: correlations,
      model: gapAutocorrelation(model, lags),
    },
  }
}

export function aggregationReport(gaps: Float64Array, settings: AggregationSettings): AggregationReport {
  const { centres, tail, perDecade } = logHistogram(gaps, 120)
  const histogram = { gaps: centres, shares: perDecade(tail) }
  if (settings.method === 'none') return { gaps: gaps.length, bins: [], histogram, momentErrors: [0, 0, 0] }
  const { means, weights, lower, upper } = aggregate(gaps, settings)
  return {
    gaps: gaps.length,
    bins: [...means].map((value, b) => ({ lower: lower[b], upper: upper[b], mean: value, weight: weights[b] })),
    histogram,
    momentErrors: ([1, 2, 3] as const).map(
      (power) =>
        dot(
          weights,
          means.map((value) => value ** power),
        ) /
          gaps.length /
          rawMoment(gaps, power) -
        1,
    ),
  }
}
