/** Fits an N-Burst process to a trace's rate and to its index of dispersion at every time scale. */
import type { NBurstProcess } from '@shared/distributions'
import type { OnProgress } from '@shared/progress'
import type { FitQuality } from '@shared/studies/heavy-tails/schema'
import { affine, complex, plus, product, quotient } from '../../linalg/complex'
import { invertLaplace } from '../../linalg/laplace'
import { dot, geometricGrid, sum } from '../../linalg/vector'
import { nBurstMap, onPeriod, onShare } from '../../models/n-burst'
import { exponential } from '../../models/ph'
import { meanResponseAtLoad } from '../../queues/model-curves'
import { Random } from '../../simulation/random'
import { replayMeans } from '../../simulation/replay'
import { logistic } from '../../statistics/logistic'
import { mean, variance } from '../../statistics/moments'
import { levenbergMarquardt, type Objective } from '../calibrated/least-squares'

/**
 * The variance over the mean of the count in a time t, which is the same for any number of sources. One source is an
 * alternating renewal process, so the covariance of being ON has the transform q^2 G/(meanOff + H) (Cox 1962), where
 * q is the share of time OFF, H the transform of the tail of an ON time and G = (H(0) - H)/s.
 */
export function burstDispersion(nBurst: NBurstProcess): (t: number) => number {
  const { alpha, exits } = onPeriod(nBurst)
  const p = onShare(nBurst)
  const scale = (2 * nBurst.peakRate * (1 - p) ** 2) / p
  return (t) =>
    1 +
    (scale / t) *
      invertLaplace((s) => {
        let H = complex(nBurst.meanOff)
        let G = complex(0)
        for (let i = 0; i < alpha.length; i++) {
          const term = quotient(complex(alpha[i]), affine(exits[i], 1, s))
          H = plus(H, term)
          G = plus(G, affine(0, 1 / exits[i], term))
        }
        return quotient(G, product(H, product(s, s)))
      }, t)
}

function measuredDispersion(gaps: Float64Array, span: number, t: number): number {
  const counts = new Float64Array(Math.floor(span / t))
  for (let k = 0, time = gaps[0]; time < counts.length * t && k < gaps.length; time += gaps[++k])
    counts[Math.floor(time / t)]++
  return mean(counts) > 0 ? variance(counts) / mean(counts) : 1
}

/** The typical factor between measured and fitted values: exp of the root mean square of their log ratios. */
export const errorFactorOf = (measured: number[], fitted: number[]): number =>
  Math.exp(Math.sqrt(mean(measured.map((value, i) => Math.log(Math.max(1e-300, fitted[i]) / value) ** 2))))

/** Adds a Jacobian by forward differences, which is cheap for three parameters. */
const withJacobian =
  (residualsAt: (point: number[]) => number[] | null): Objective =>
  (point) => {
    const residuals = residualsAt(point)
    const probe = 1e-4
    return (
      residuals && {
        residuals,
        jacobian() {
          const moved = point.map((value, k) => residualsAt(point.with(k, value + probe)) ?? residuals)
          return residuals.map((here, i) => moved.map((there) => (there[i] - here) / probe))
        },
      }
    )
  }

/** The [sources, phases] pairs tried; each can be solved exactly in about a second. */
const shapes = [
  [1, 12],
  [2, 9],
  [3, 6],
  [4, 4],
  [6, 3],
  [11, 2],
]
/** The shares of time ON that the fit starts from. */
const onShares = [0.05, 0.3, 0.6, 0.85]
/** The utilisations at which candidates are checked against replay. */
const loads = [0.3, 0.5, 0.7]
/** The longest time scale is the trace's length divided by this. */
const minWindows = 20

/**
 * For each shape and each share of time ON, the ON-time distribution is fitted to the index of dispersion. That hardly
 * determines the shape or the share, yet both affect latency; so they are chosen by the latency with exponential
 * service, which is independent of the trace's own service times. `finest` is the shortest time, in seconds, that the
 * trace resolves.
 */
export function fitBursts(
  gaps: Float64Array,
  finest: number,
  report: OnProgress,
): { nBurst: NBurstProcess; quality: FitQuality } {
  const span = sum(gaps)
  const gap = span / gaps.length
  const longest = Math.max(span / minWindows, finest)
  const at = geometricGrid(Math.min(longest / 2, Math.max(gap, finest)), longest, 12)
  const measured = at.map((t) => Math.max(1e-3, measuredDispersion(gaps, span, t)))
  const random = new Random(1, 40)
  const unitGaps = gaps.map((value) => value / gap)
  const latencies = replayMeans(
    {
      gaps: unitGaps,
      service: new Float64Array(gaps.length * Math.ceil(2e5 / gaps.length)).map(() => random.exponential()),
    },
    loads,
  )

  const candidates = shapes.flatMap(([sources, phases], k) =>
    onShares.flatMap((share) => {
      report({ stage: 'Fitting the bursts', fraction: k / shapes.length })
      const nBurstAt = ([on, shape, odds]: number[]): NBurstProcess => {
        const meanOn = gap * Math.exp(on)
        const p = 1e-3 + 0.998 * logistic(odds)
        const alpha = 1.05 + 1.95 * logistic(shape)
        return {
          kind: 'n-burst',
          sources,
          phases,
          alpha,
          theta: 0.5,
          meanOn,
          meanOff: (meanOn * (1 - p)) / p,
          peakRate: 1 / (gap * sources * p),
        }
      }
      const odds = Math.log(share / (1 - share))
      const residuals = (point: number[]): number[] | null => {
        // Bursts far longer than the trace, or far shorter than an interarrival time, cannot be told from the data.
        if (point[0] < -5 || gap * Math.exp(point[0]) > span) return null
        const dispersion = burstDispersion(nBurstAt(point))
        // No N-Burst is smoother than Poisson, so nothing is gained by chasing an index under 1.
        return [
          ...at.map((t, i) => Math.log(dispersion(t) / Math.max(1, measured[i]))),
          0.1 * (point[2] - odds),
          0.02 * point[1],
        ]
      }
      const starts = [0, 0.33, 0.66].map((part) => [part * Math.log(gaps.length), -1, odds])
      const costOf = (point: number[]): number => {
        const misses = residuals(point) ?? [1e9]
        return dot(misses, misses)
      }
      const { point } = levenbergMarquardt(
        withJacobian(residuals),
        starts.toSorted((a, b) => costOf(a) - costOf(b))[0],
        20,
        1e-4,
      )
      const nBurst = nBurstAt(point)
      const fitted = at.map(burstDispersion(nBurst))
      const map = nBurstMap(nBurst)
      const latencyError = errorFactorOf(
        latencies,
        loads.map((load) => meanResponseAtLoad(map, exponential(1), load)),
      )
      const miss = errorFactorOf(measured, fitted)
      return [
        { nBurst, quality: { at, measured, fitted, miss }, cost: Math.log(miss) ** 2 + Math.log(latencyError) ** 2 },
      ]
    }),
  )
  const [{ nBurst, quality }] = candidates.toSorted((a, b) => a.cost - b.cost)
  return { nBurst, quality }
}
