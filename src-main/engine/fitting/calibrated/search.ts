/** The steps of the calibration's search: descents in its own queue, and checks of their results on the real server. */
import { Refusal } from '@shared/refusal'
import { dot, largest } from '../../linalg/vector'
import type { MarkovArrivals } from '../../models/map'
import type { Ph } from '../../models/ph'
import type { RealLatency, ResponsePoint } from '../../queues/model-curves'
import { correctedTargets } from './correction'
import type { Effort } from './effort'
import { levenbergMarquardt } from './least-squares'
import { multiScaleMap, orderOf, withMoreStages, type MultiScale } from './multi-scale'
import { latenciesOf, objectiveOf, scaledErrors, type Restraints } from './objective'
import { coarsened, sparse, type CalibrationTarget } from './targets'

interface Candidate {
  model: MultiScale
  /** The Levenberg-Marquardt iterations that it has had. */
  rounds: number
}

/** A candidate with its errors, as shares of the tolerance. */
export interface Checked extends Candidate {
  /** For each target, the larger of the errors in the mean and in the p99. */
  errors: number[]
  worst: number
  /** Less is better. The worst error decides how far a model is trusted, and the typical one breaks near ties. */
  score: number
  targets: CalibrationTarget[]
  /** Whether the corrections in `targets` were made for another model, so that the errors are estimates. */
  isEstimate: boolean
}

export type Polished = Checked & { converged: boolean }

/** A worst error under this share of the tolerance, 2.5% in the mean or 5% in the p99, is about replay's own noise. */
export const withinNoise = 0.25
/** A descent stops at this cost for each target, which is typical errors of half that. */
const negligibleCost = 0.01
/** Polishing stops when it takes less than this share off the score. */
const minGain = 0.03
const maxPolishes = 8
/** About the work of one real latency, for a model of 32 phases. */
const realWork = 6
/** The max of arrival phases times service phases of a model with more stages. */
const maxPhases = 64
/** Such a model is kept if its score is under this share of the smaller one's. */
const worthEnlarging = 0.92
/** Over this multiple of the tolerance, no weight can bring an error within it. */
const reweightBelow = 1.5

export interface SearchSettings extends Restraints {
  /** The service-time distribution of the search's queue. */
  surrogate: Ph
  /** Absent where the search's queue is the real one. */
  realLatency?: RealLatency
  /** A model's error under other service times, where the real ones are only assumed. */
  carryOver?(model: MarkovArrivals): number
  /** The max number of utilisations at which one check asks for the real latency. */
  maxKnots: number
  /** The max number of Levenberg-Marquardt iterations for each start. */
  maxRounds: number
  effort: Effort
}

export class Search {
  constructor(private readonly settings: SearchSettings) {}

  /** Brings a start near the targets: on a few of them, and then on more. */
  develop(model: MultiScale, given: CalibrationTarget[], firstRounds = 5): Checked {
    const start = { model, rounds: 0 }
    const isFirst = this.settings.realLatency !== undefined && !given[0].correction
    let targets = isFirst ? this.check(start, given).targets : given
    const begun = this.improve(start, sparse(targets), firstRounds)
    if (isFirst) targets = this.check(begun, targets).targets
    return this.check(this.improve(begun, coarsened(targets), 8), targets, true)
  }

  /** Polishes a first model before others challenge it, where they will also be judged by how they carry over. */
  settled(checked: Checked): Checked {
    return this.settings.carryOver && checked.worst < reweightBelow ? this.polish(checked, 2) : checked
  }

  /** The better of two. Estimated errors are enough to dismiss the challenger, but not to prefer it. */
  challenge(leader: Checked, challenger: Checked): Checked {
    if (challenger.score >= leader.score) return leader
    const { carryOver } = this.settings
    const overall = ({ score, model }: Checked): number => score + (carryOver?.(multiScaleMap(model)) ?? 0)
    if (leader.worst < 0.8 && overall(challenger) > overall(leader)) return leader
    const confirmed = this.confirm(challenger)
    return confirmed.score < leader.score ? confirmed : leader
  }

  /** Polishes a model. If it misses or nearly so, and is small enough, one with more Erlang stages is tried too. */
  finish(start: Checked): Polished {
    const polished = this.polish(start)
    const model = withMoreStages(polished.model)
    const phases = orderOf(model) * this.settings.surrogate.alpha.length
    if (polished.worst < 0.9 || phases > maxPhases || orderOf(model) === orderOf(start.model)) return polished
    if (!this.canAfford(model, polished.targets, 12))
      return { ...polished, converged: polished.converged && polished.worst < 1 }
    const larger = this.polish(
      this.check(this.improve({ model, rounds: 0 }, coarsened(polished.targets), 5), polished.targets),
      3,
    )
    return larger.score < worthEnlarging * polished.score ? { ...larger, converged: polished.converged } : polished
  }

  /** The same candidate, with errors that are no estimates. */
  private confirm(checked: Checked): Checked {
    return checked.isEstimate ? this.check(checked, checked.targets) : checked
  }

  /**
   * Refits to all the targets while that helps, with ever more weight on the worst ones (Lawson 1961). A correction holds
   * only near the model that it was made for, so where it proves wrong the next descent is held closer.
   */
  polish(start: Checked, maxTimes = maxPolishes): Polished {
    let { ridgeWeight } = this.settings
    let leader = this.confirm(start)
    let latest = leader
    let factors = leader.targets.map(() => Math.max(1, 0.7 / leader.worst))
    let patience = leader.worst < reweightBelow ? 2 : 1
    for (let time = 0; time < maxTimes && patience > 0 && leader.worst > withinNoise; time++) {
      if (time > 0 && !this.canAfford(latest.model, latest.targets, 5)) break
      const weighted = latest.targets.map((target, i) => ({ ...target, weight: target.weight * factors[i] }))
      const estimate = this.check(this.improve(latest, weighted, time === 0 ? 6 : 4, ridgeWeight), latest.targets, true)
      const isPromising = estimate.score < (1 - minGain) * latest.score
      const checked = isPromising ? this.confirm(estimate) : estimate
      const wasMisled = checked.score > 1.15 * estimate.score
      if (wasMisled) ridgeWeight = Math.max(0.2, 2 * ridgeWeight)
      if (checked.score > (1 - minGain) * leader.score) patience -= wasMisled ? 0.5 : leader.worst < 0.5 ? 2 : 1
      if (!checked.isEstimate && checked.score < leader.score) leader = checked
      latest = checked.score < 2 * leader.score ? checked : leader
      const { errors, worst } = latest
      if (worst < reweightBelow && !wasMisled)
        factors = factors.map((factor, i) => factor * Math.max(1, errors[i] / worst / 0.75))
    }
    // A model that is within the tolerance has done its job, even if the budget ended its polishing.
    const hasSettled = patience <= 0 || leader.worst < 1
    return { ...leader, converged: hasSettled && leader.rounds < this.settings.maxRounds }
  }

  /** Whether a further start may be tried: half of a budget is kept for polishing. */
  mayGoOn(): boolean {
    return this.settings.effort.allows(0.5)
  }

  /** The work of one solve. */
  private workOf(model: MultiScale): number {
    return this.settings.surrogate.alpha.length * (orderOf(model) / 32) ** 2
  }

  /** Whether the budget has room for so many rounds on all the targets. */
  private canAfford(model: MultiScale, targets: readonly CalibrationTarget[], rounds: number): boolean {
    return this.settings.effort.allows(1, rounds * targets.length * this.workOf(model))
  }

  private improve(
    { model, rounds }: Candidate,
    targets: readonly CalibrationTarget[],
    moreRounds: number,
    ridgeWeight = this.settings.ridgeWeight,
  ): Candidate {
    const { surrogate, maxRounds, effort } = this.settings
    const objective = objectiveOf(model, surrogate, targets, { ...this.settings, ridgeWeight })
    const descent = levenbergMarquardt(
      (point, ceiling) => {
        effort.add(targets.length * this.workOf(model))
        return objective(point, ceiling)
      },
      model.point,
      Math.min(moreRounds, maxRounds - rounds),
      negligibleCost * targets.length,
    )
    return { model: { ...model, point: descent.point }, rounds: rounds + descent.rounds }
  }

  /** With `mayEstimate`, the corrections in the targets are taken as they are. */
  private check({ model, rounds }: Candidate, given: CalibrationTarget[], mayEstimate = false): Checked {
    const { surrogate, realLatency } = this.settings
    const rough = latenciesOf(model, surrogate, given)
    const targets = rough && (mayEstimate ? given : this.corrected(model, given, rough))
    if (!targets)
      return { model, rounds, errors: [], worst: Infinity, score: Infinity, targets: given, isEstimate: false }
    const errors = targets.map((target, i) => largest(scaledErrors([rough[i]], [target]).map(Math.abs)))
    const worst = largest(errors)
    const score = worst + Math.sqrt(dot(errors, errors) / errors.length)
    return { model, rounds, errors, worst, score, targets, isEstimate: mayEstimate && realLatency !== undefined }
  }

  /** Null if the real queue of this model cannot be solved. */
  private corrected(
    model: MultiScale,
    targets: CalibrationTarget[],
    rough: ResponsePoint[],
  ): CalibrationTarget[] | null {
    const { realLatency, maxKnots, effort } = this.settings
    if (!realLatency) return targets
    effort.add(maxKnots * realWork * (orderOf(model) / 32))
    try {
      return correctedTargets(targets, rough, realLatency(multiScaleMap(model)), maxKnots)
    } catch (error) {
      if (error instanceof Refusal) return null
      throw error
    }
  }
}
