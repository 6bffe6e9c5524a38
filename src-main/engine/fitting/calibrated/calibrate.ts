/**
 * Fits the calibrated model. Maximum likelihood mostly matches neighbouring interarrival times, while latency depends
 * on bursts at every time scale. So this fits the queue's mean and p99 latency to those of replay, over a range of
 * utilisations, by multi-start Levenberg-Marquardt.
 */
import { largest, range } from '../../linalg/vector'
import type { MarkovArrivals } from '../../models/map'
import { surrogateFor } from '../../models/moment-match'
import type { Ph } from '../../models/ph'
import type { ResponsePoint } from '../../queues/model-curves'
import { FitBreakdown } from '../em'
import type { Fitted, ServerCheck } from '../fitter'
import { levenbergMarquardt } from './least-squares'
import { multiScaleMap, orderOf, timeScaleIndices, type MultiScale } from './multi-scale'
import {
  coarsened,
  lastPractical,
  scaledErrors,
  objectiveOf,
  latenciesOf,
  sparse,
  targetsOf,
  type CalibrationTarget,
} from './objective'
import {
  burstyStarts,
  enlargementsOf,
  layeredStart,
  spacedStarts,
  trainStart,
  trainStarts,
  type TraceOutline,
} from './starts'
import { correctedTargets } from './surrogate'

export interface CalibrationProblem extends TraceOutline {
  /** The replayed latency at each of `tuningLoads`. */
  replay: ResponsePoint[]
  service: Ph
  serverCheck?: ServerCheck
  starts: number
  /** The maximum number of Levenberg-Marquardt iterations for each start. */
  maxRounds: number
  report(fraction: number): void
}

interface Candidate {
  model: MultiScale
  cost: number
  lastGain: number
  rounds: number
  converged: boolean
}

/** Bursts are added to the model if its worst error is over this share of the tolerance. */
const addBurstsAbove = 0.35
/** Larger models, and reweighting, are tried if the worst error is over this share of the tolerance. */
const enlargeAbove = 0.7
/** Over this multiple of the tolerance, reweighting cannot bring the worst error within it. */
const reweightBelow = 1.5
/** The number of starts that are run to convergence after screening. */
const finalists = 2
/** The minimum trace length, in requests, for a model of more than 16 phases; a shorter one has too few bursts. */
const minRequestsToGrow = 500
/** The maximum of arrival phases times service phases (counted as at least four), which keeps later solves quick. */
const maxQueuePhases = 288
/**
 * A cost per target that counts as zero: errors of about 0.5% in the mean and 1% in the p99, under replay's own noise.
 */
const negligibleCost = 0.005
/** A search stops when two rounds gain under this share of the cost, which moves no error by a hundredth of itself. */
const noise = 0.015
/** The number of larger starts that go on after their first rounds. */
const survivors = 3
/** A larger model is kept if its cost is under this share of the smaller one's. */
const worthEnlarging = 0.85

const best = (candidates: Candidate[], count: number): Candidate[] =>
  candidates.toSorted((a, b) => a.cost - b.cost).slice(0, count)
const fresh = (model: MultiScale): Candidate => ({ model, cost: Infinity, lastGain: 0, rounds: 0, converged: false })

export function calibrate(problem: CalibrationProblem): Fitted & { model: MarkovArrivals } {
  const { service, serverCheck, gaps, maxRounds, report } = problem
  const replayTargets = targetsOf(problem.replay)
  const surrogate = surrogateFor(service)
  let targets = replayTargets

  function improve(
    candidates: Candidate[],
    on: CalibrationTarget[],
    rounds: number,
    from: number,
    to: number,
  ): Candidate[] {
    return candidates.map((candidate, i) => {
      report(from + ((to - from) * i) / candidates.length)
      const allowed = Math.min(rounds, maxRounds - candidate.rounds)
      const objective = objectiveOf(candidate.model, surrogate, on, gaps.length)
      const descent = levenbergMarquardt(objective, candidate.model.point, allowed, negligibleCost * on.length, noise)
      return {
        ...descent,
        model: { ...candidate.model, point: descent.point },
        rounds: candidate.rounds + descent.rounds,
      }
    })
  }

  function correctTargets({ model }: Candidate): void {
    if (surrogate !== service) targets = correctedTargets(model, service, surrogate, replayTargets) ?? targets
  }

  /**
   * The solver has one fast worker in place of the user's server. This moves each target from the model's own latency by
   * the ratio that the model misses on that server.
   */
  function aimAtServer({ model }: Candidate, check: ServerCheck, effort: number): void {
    const latencies = latenciesOf(model, surrogate, targets)
    if (!latencies) return
    const ratios = check(
      multiScaleMap(model),
      targets.map(({ load }) => load),
      effort,
    )
    targets = targets.map((target, i) => ({
      ...target,
      mean: latencies[i].mean * ratios[i].mean,
      p99: latencies[i].p99 * ratios[i].p99,
    }))
  }

  /** The larger of the errors in the mean and in the p99 at each target, as a share of the tolerance. */
  function errorsAt({ model }: Candidate): number[] {
    const latencies = latenciesOf(model, surrogate, targets)
    if (!latencies) return [Infinity]
    return targets.map((target, i) => largest(scaledErrors([latencies[i]], [target]).map(Math.abs)))
  }
  const worstError = (candidate: Candidate): number => largest(errorsAt(candidate))

  /** Refines the best of the screened candidates in turn, until one is close enough or the next is far behind. */
  function refine(screened: Candidate[], maxCostRatio: number, from: number, to: number): Candidate[] {
    const finished: Candidate[] = []
    for (const [i, candidate] of screened.entries()) {
      const isFarBehind = candidate.cost > maxCostRatio * screened[0].cost
      if (isFarBehind || finished.some((earlier) => worstError(earlier) < addBurstsAbove)) break
      finished.push(...improve([candidate], targets, 30, from + ((to - from) * i) / finalists, to))
    }
    return finished
  }

  /**
   * Races starts on few targets, and screens those that lead on more. A lone layer is cheap, starts slowly and has
   * several optima that few targets cannot tell apart, so it is screened in full.
   */
  function race(models: MultiScale[], from: number, to: number): Candidate[] {
    const isLone = (model: MultiScale): boolean => timeScaleIndices(model).length === 1
    const third = (to - from) / 3
    const lone = improve(models.filter(isLone).map(fresh), coarsened(targets), 8, from, from + third)
    const others = models.filter((model) => !isLone(model)).map(fresh)
    const leaders = best(improve(others, sparse(targets), 4, from + third, to - third), survivors)
    return best([...lone, ...improve(leaders, coarsened(targets), 5, to - third, to)], finalists)
  }

  /** The best of the larger models that, at the pace of its first two rounds, may become worth its size. */
  function promisingOf(models: MultiScale[], smaller: Candidate, from: number, to: number): Candidate[] {
    const [{ cost: toBeat }] = improve([smaller], coarsened(targets), 0, from, from)
    const begun = improve(models.map(fresh), coarsened(targets), 2, from, to)
    const isPromising = ({ cost, lastGain }: Candidate): boolean =>
      cost < toBeat && cost - lastGain < worthEnlarging * toBeat
    return best(begun.filter(isPromising), 1)
  }

  const layered = range(0, problem.starts).map((i) => fresh(layeredStart(problem, i)))
  const screened = best(improve(layered, coarsened(targets), 8, 0, 0.15), finalists)
  correctTargets(screened[0])
  let [winner] = best(refine(screened, Infinity, 0.15, 0.2), 1)
  const topLoad = targets[lastPractical(targets)]?.load ?? 1
  const mayGrow = gaps.length >= minRequestsToGrow && Number.isFinite(winner.cost)
  if (worstError(winner) > addBurstsAbove) {
    const models = mayGrow
      ? [...burstyStarts(problem, winner.model, topLoad), ...spacedStarts(winner.model), ...trainStarts(problem)]
      : [trainStart(problem, [8, 8])]
    ;[winner] = best([winner, ...refine(race(models, 0.2, 0.55), 1.3, 0.55, 0.65)], 1)
  }
  // With two service phases a larger model costs several times as much, so it is tried only if the tolerance is missed.
  if (mayGrow && worstError(winner) > (surrogate.alpha.length > 1 ? 1 : enlargeAbove)) {
    const models = enlargementsOf(problem, winner.model, topLoad).filter(
      (model) => orderOf(model) * Math.max(4, service.alpha.length) <= maxQueuePhases,
    )
    const [larger] = improve(promisingOf(models, winner, 0.65, 0.72), targets, 10, 0.72, 0.75)
    if (larger?.cost < worthEnlarging * winner.cost) winner = larger
  }

  // The correction of the targets depends on the model, so correcting and refitting is done twice.
  for (let polish = 0; polish < 2 && (serverCheck || surrogate !== service || !winner.converged); polish++) {
    report(0.75 + 0.12 * polish)
    if (serverCheck) aimAtServer(winner, serverCheck, polish === 0 ? 0.25 : 1)
    else correctTargets(winner)
    ;[winner] = improve([winner], targets, 12, 0.82 + 0.14 * polish, 1)
  }
  if (!Number.isFinite(winner.cost)) throw new FitBreakdown()

  // Lawson's (1961) reweighting: near the tolerance, the worst targets get more weight while that lowers the worst
  // error.
  let weighted = targets
  let errors = errorsAt(winner)
  for (let round = 0; round < 3; round++) {
    if (largest(errors) < enlargeAbove || largest(errors) > reweightBelow) break
    weighted = weighted.map((target, i) => ({ ...target, weight: target.weight * Math.max(1, errors[i] / 0.6) }))
    const [balanced] = improve([winner], weighted, 3, 1, 1)
    const balancedErrors = errorsAt(balanced)
    if (!(largest(balancedErrors) < largest(errors))) break
    errors = balancedErrors
    winner = { ...balanced, converged: winner.converged }
  }
  const { model, rounds, converged } = winner
  return {
    model: multiScaleMap(model),
    parameters: model.point.length,
    steps: rounds,
    converged,
    likelihoods: [],
  }
}
