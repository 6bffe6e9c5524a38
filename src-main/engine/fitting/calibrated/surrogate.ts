/** The search makes thousands of solves, so it uses a service law of two phases, and targets moved to make up for that. */
import { largest } from '../../linalg/vector'
import type { Ph } from '../../models/ph'
import { orderOf, type MultiScale } from './multi-scale'
import { lastPractical, responsesOf, type Target } from './objective'

/** Past this many phases, a solve with the real law is costly enough to be made at a few loads only. */
const mostPhasesForAll = 200
const fewLoads = 9

/** The stand-in's mean and p99 over the real law's, at the target in that place. */
interface Knot {
  place: number
  load: number
  factors: number[]
}

/** The middle of the stretch between knots over which a straight line is least safe; null when every place has a knot. */
function nextPlace(knots: readonly Knot[]): number | null {
  const stretches = knots.slice(1).map((to, k) => {
    const from = knots[k]
    const width = to.place - from.place > 1 ? Math.log(to.load / from.load) : 0
    const change = largest(to.factors.map((factor, f) => Math.abs(Math.log(factor / from.factors[f]))))
    return { middle: Math.floor((from.place + to.place) / 2), risk: width * (change + 0.1) }
  })
  return stretches.filter(({ risk }) => risk > 0).sort((a, b) => b.risk - a.risk)[0]?.middle ?? null
}

function factorsAt(knots: readonly Knot[], place: number): number[] {
  const above = knots.findIndex((knot) => knot.place >= place)
  if (above <= 0) return knots[above === 0 ? 0 : knots.length - 1].factors
  const [from, to] = [knots[above - 1], knots[above]]
  const along = (place - from.place) / (to.place - from.place)
  return from.factors.map((factor, f) => factor + along * (to.factors[f] - factor))
}

/** The targets moved by as much as the stand-in differs from the real law for this model; null if it cannot be solved. */
export function correctedTargets(model: MultiScale, real: Ph, standIn: Ph, targets: Target[]): Target[] | null {
  const last = lastPractical(targets)
  const mostKnots = orderOf(model) * real.alpha.length > mostPhasesForAll ? fewLoads : Infinity
  const knots: Knot[] = []
  for (let place: number | null = 0; place !== null && knots.length < mostKnots;) {
    const at = [targets[place]]
    const [exact, rough] = [real, standIn].map((law) => responsesOf(model, law, at)?.[0])
    if (!exact || !rough) return null
    knots.push({ place, load: at[0].load, factors: [rough.mean / exact.mean, rough.p99 / exact.p99] })
    knots.sort((a, b) => a.place - b.place)
    place = knots.length === 1 && last > 0 ? last : nextPlace(knots)
  }
  return targets.map((target, place) => {
    const [mean, p99] = factorsAt(knots, place)
    return { ...target, mean: target.mean * mean, p99: target.p99 * p99 }
  })
}
