/**
 * The search makes thousands of solves, so its queue has one worker and at most two service phases. This file measures
 * how one model's rough latency in that queue relates to its real latency on the user's server. Over the utilisations
 * the two trace a rising curve, and a model nearby is taken to move along it. That holds where more rough latency shows
 * not at all, as with many idle workers, and where it shows many times over.
 */
import { largest } from '../../linalg/vector'
import type { ResponsePoint } from '../../queues/model-curves'
import { figures, lastPractical, type CalibrationTarget, type Figure } from './targets'

/** The logarithms of one model's latencies at the target of that index. */
interface Knot {
  index: number
  rough: ResponsePoint
  real: ResponsePoint
}

/** No more knots are taken once interpolation is thought to be this close, as a share of the latency. */
const closeEnough = 0.01
const minKnots = 5

/** The middle of the interval between knots where interpolation is least safe; null if it is safe everywhere. */
function nextKnotIndex(knots: readonly Knot[], targets: readonly CalibrationTarget[]): number | null {
  const intervals = knots.slice(1).map((to, k) => {
    const from = knots[k]
    const risks = figures.map((figure) => {
      const rise = to.real[figure] - from.real[figure]
      const wanted = Math.log(targets[to.index][figure] / targets[from.index][figure])
      return Math.min(Math.max(rise, wanted), Math.abs(rise - (to.rough[figure] - from.rough[figure])) + 0.03 * rise)
    })
    return {
      middle: Math.floor((from.index + to.index) / 2),
      risk: to.index - from.index > 1 ? 0.2 * largest(risks) + 1e-4 * (to.index - from.index) : 0,
    }
  })
  const [worst] = intervals.sort((a, b) => b.risk - a.risk)
  return worst.risk > (knots.length < minKnots ? 0 : closeEnough) ? worst.middle : null
}

/** Where the rough latency rises less than this between two knots, noise decides the slope, so it is drawn towards 1. */
const shortRise = 0.04
/** The min slope, which leaves the search a way out where the curve is flat. */
const minSlope = 0.02

/** The rising curve through the knots, up to a constant: the log of the real latency for that of the rough one. */
function curveOf(knots: readonly Knot[], figure: Figure): (logRough: number) => number {
  const slopes = knots.slice(1).map((to, k) => {
    const run = Math.max(0, to.rough[figure] - knots[k].rough[figure])
    const rise = to.real[figure] - knots[k].real[figure]
    return Math.max(minSlope, (rise * run + shortRise ** 2) / (run * run + shortRise ** 2))
  })
  const edges = knots.map(({ rough }) => rough[figure]).sort((a, b) => a - b)
  return (logRough) => {
    let value =
      Math.min(1, slopes[0] ?? 1) * Math.min(0, logRough - edges[0]) + Math.max(0, logRough - edges[slopes.length])
    slopes.forEach((slope, k) => (value += slope * Math.max(0, Math.min(logRough, edges[k + 1]) - edges[k])))
    return value
  }
}

const logOf = ({ mean, p99 }: ResponsePoint): ResponsePoint => ({ mean: Math.log(mean), p99: Math.log(p99) })

/** The targets with corrections that turn a model's `rough` latencies, one for each target, into its `real` ones. */
export function correctedTargets(
  targets: readonly CalibrationTarget[],
  rough: readonly ResponsePoint[],
  real: (load: number) => ResponsePoint,
  maxKnots: number,
): CalibrationTarget[] {
  const knots: Knot[] = []
  const addKnot = (index: number): void => {
    knots.push({ index, rough: logOf(rough[index]), real: logOf(real(targets[index].load)) })
    knots.sort((a, b) => a.index - b.index)
  }
  new Set([0, Math.max(1, lastPractical(targets))]).forEach(addKnot)
  while (knots.length < maxKnots) {
    const index = nextKnotIndex(knots, targets)
    if (index === null) break
    addKnot(index)
  }
  const curves = { mean: curveOf(knots, 'mean'), p99: curveOf(knots, 'p99') }
  const offsetOf = (knot: Knot, figure: Figure): number => knot.real[figure] - curves[figure](knot.rough[figure])
  return targets.map((target, index) => {
    const from = knots.findLast((knot) => knot.index <= index) ?? knots[0]
    const to = knots.find((knot) => knot.index >= index) ?? from
    const along = to === from ? 0 : (index - from.index) / (to.index - from.index)
    const [mean, p99] = figures.map((figure) => (1 - along) * offsetOf(from, figure) + along * offsetOf(to, figure))
    const offsets = { mean, p99 }
    const logReal = (latency: number, figure: Figure): number => offsets[figure] + curves[figure](Math.log(latency))
    return { ...target, correction: { roughP99: rough[index].p99, logReal } }
  })
}
