/** The work of solving a queue over time, foreseen so that too much is refused before it is spent. Units are `Budget`'s. */
import { sum } from '../../linalg/vector'
import type { Budget } from './budget'
import type { Chain } from './chain'
import type { FluidLeg } from './fluid-path'
import { implicitWork, minImplicitWork } from './implicit'
import { offeredRate, type Leg } from './timeline'
import { minUniformizationWork, uniformizationWork } from './uniformization'

/** Under this much work, uniformization is used even if the implicit method would be cheaper. */
const cheapWork = 2e7
/** The work of the periods to come is projected from the cheapest of this many. */
const periodsToProject = 8

export interface SteppingMethod {
  isUniformization: boolean
  typicalWork: number
}

/**
 * For `duration` seconds with `stops` snapshots. Uniformization is exact to rounding, so it is used whenever it is
 * cheap.
 */
export function methodFor(chain: Chain, duration: number, stops: number): SteppingMethod {
  const implicit = implicitWork(chain, stops)
  const uniform = chain.grid === 1 ? uniformizationWork(chain, duration, stops) : Infinity
  const isUniformization = uniform < Math.max(implicit, cheapWork)
  return { isUniformization, typicalWork: isUniformization ? uniform : implicit }
}

/** Either method may cost far less than its typical work, once the queue has settled. */
export function planPeriod(budget: Budget, { isUniformization, typicalWork }: SteppingMethod): void {
  budget.plan(typicalWork / (isUniformization ? 30 : 3))
}

export interface PlannedLeg extends Leg, FluidLeg {
  /** The length of the shortest chain that it can be solved on. */
  maxLength: number
}

export class WorkPlan {
  /** The typical work of each leg that starts with a change in the traffic, up to the next change; 0 for the others. */
  private readonly typical: number[] = []
  /** The work spent from each change to the next, over its typical work. */
  private readonly ratios: number[] = []
  private lastChange?: { typical: number; spent: number }

  /** Refuses if the least work of the legs is too much. */
  constructor(
    private readonly budget: Budget,
    legs: PlannedLeg[],
    chainFor: (leg: PlannedLeg) => Chain,
  ) {
    let minWork = 0
    let current: { chain: Chain; method: SteppingMethod } | undefined
    legs.forEach((leg, i) => {
      const before = legs[i - 1] as PlannedLeg | undefined
      if (!current || leg.period !== before?.period || leg.maxLength !== before.maxLength) {
        const chain = chainFor(leg)
        current = { chain, method: methodFor(chain, leg.end - leg.from, leg.stops) }
        if (leg.to > leg.from) planPeriod(budget, current.method)
      }
      const { chain, method } = current
      const isChange = !before || offeredRate(leg.period) !== offeredRate(before.period)
      this.typical.push(isChange ? method.typicalWork : 0)
      if (leg.to === leg.from) return
      minWork += method.isUniformization
        ? minUniformizationWork(chain, leg.movingTime)
        : minImplicitWork(chain, leg.distance)
      budget.plan(minWork)
    })
  }

  /** Call it before each leg. Refuses if the changes so far show that those to come will cost too much. */
  reach(leg: number): void {
    const { budget, typical, ratios, lastChange } = this
    if (typical[leg] === 0) return
    if (lastChange) ratios.push((budget.spent - lastChange.spent) / lastChange.typical)
    this.lastChange = { typical: typical[leg], spent: budget.spent }
    if (ratios.length >= periodsToProject)
      budget.project(Math.min(...ratios.slice(-periodsToProject)) * sum(typical.slice(leg)))
  }
}
