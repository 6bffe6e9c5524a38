/**
 * Calibration makes thousands of solves, so it uses a two-phase surrogate for the service-time distribution. This file
 * shifts the targets to cancel the surrogate's error.
 */
import { largest } from '../../linalg/vector'
import type { Ph } from '../../models/ph'
import { orderOf, type MultiScale } from './multi-scale'
import { lastPractical, latenciesOf, type CalibrationTarget } from './objective'

/** Above this many queue phases, the real distribution is solved at only `fewKnots` of the targets. */
const maxPhasesForAllKnots = 200
/** The number of targets solved for a large model; the correction is interpolated between them. */
const fewKnots = 9

/**
 * An interpolation knot: the ratios of the surrogate's mean and p99 latency to the real ones, at the target of that
 * index.
 */
interface Knot {
  index: number
  load: number
  factors: number[]
}

/**
 * The middle of the interval between knots where linear interpolation is least safe; null if every target has a knot.
 */
function nextKnotIndex(knots: readonly Knot[]): number | null {
  const intervals = knots.slice(1).map((to, k) => {
    const from = knots[k]
    const width = to.index - from.index > 1 ? Math.log(to.load / from.load) : 0
    const change = largest(to.factors.map((factor, f) => Math.abs(Math.log(factor / from.factors[f]))))
    return { middle: Math.floor((from.index + to.index) / 2), risk: width * (change + 0.1) }
  })
  return intervals.filter(({ risk }) => risk > 0).sort((a, b) => b.risk - a.risk)[0]?.middle ?? null
}

function factorsAt(knots: readonly Knot[], index: number): number[] {
  const above = knots.findIndex((knot) => knot.index >= index)
  if (above <= 0) return knots[above === 0 ? 0 : knots.length - 1].factors
  const from = knots[above - 1]
  const to = knots[above]
  const along = (index - from.index) / (to.index - from.index)
  return from.factors.map((factor, f) => factor + along * (to.factors[f] - factor))
}

/** The targets times the surrogate's ratio to the real distribution for this model; null if it cannot be solved. */
export function correctedTargets(
  model: MultiScale,
  real: Ph,
  surrogate: Ph,
  targets: CalibrationTarget[],
): CalibrationTarget[] | null {
  const last = lastPractical(targets)
  const maxKnots = orderOf(model) * real.alpha.length > maxPhasesForAllKnots ? fewKnots : Infinity
  const knots: Knot[] = []
  for (let index: number | null = 0; index !== null && knots.length < maxKnots;) {
    const at = [targets[index]]
    const [exact, rough] = [real, surrogate].map((service) => latenciesOf(model, service, at)?.[0])
    if (!exact || !rough) return null
    knots.push({ index, load: at[0].load, factors: [rough.mean / exact.mean, rough.p99 / exact.p99] })
    knots.sort((a, b) => a.index - b.index)
    index = knots.length === 1 && last > 0 ? last : nextKnotIndex(knots)
  }
  return targets.map((target, index) => {
    const [mean, p99] = factorsAt(knots, index)
    return { ...target, mean: target.mean * mean, p99: target.p99 * p99 }
  })
}
