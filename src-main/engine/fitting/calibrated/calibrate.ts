/**
 * The calibrated model. Likelihood is spent on neighbouring gaps, while a queue answers to bursts at every time
 * scale; so this fits the queue's own mean and p99, over loads, to those of replay.
 */
import { largest, range } from '../../linalg/vector'
import { surrogateFor } from '../../models/moment-match'
import type { Ph } from '../../models/ph'
import type { ResponsePoint } from '../../queues/model-curves'
import { FitBreakdown } from '../em'
import type { Fitted } from '../fitter'
import { descend } from './least-squares'
import { multiScaleMap, orderOf, type MultiScale } from './multi-scale'
import { coarsened, lastPractical, missesOf, objectiveOf, responsesOf, targetsOf, type Target } from './objective'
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
  /** Replay at the tuning loads. */
  replay: ResponsePoint[]
  service: Ph
  starts: number
  /** The most Levenberg-Marquardt rounds of each start. */
  mostRounds: number
  report(fraction: number): void
}

interface Candidate {
  model: MultiScale
  cost: number
  rounds: number
  settled: boolean
}

/** Worst misses, as shares of the tolerance. Over the first, bursts are added; over the second, the order grows;
 * and over the third, no trade between loads would bring the model within the bounds. */
const closeEnough = 0.35
const tooFar = 0.7
const beyondReach = 1.5
const finalists = 2
/** A shorter trace has too few bursts to justify more than 16 phases. */
const leastGapsToGrow = 500
/** Arrival phases times service phases, of which four are counted at least. It keeps every later solve quick. */
const mostQueuePhases = 288
/** For each target: about 0.5% on its mean and 1% on its p99, which is less than replay's own noise. */
const negligibleCost = 0.005

const best = (candidates: Candidate[], count: number): Candidate[] =>
  candidates.toSorted((a, b) => a.cost - b.cost).slice(0, count)
const fresh = (model: MultiScale): Candidate => ({ model, cost: Infinity, rounds: 0, settled: false })

export function calibrate(problem: CalibrationProblem): Fitted {
  const { service, gaps, mostRounds, report } = problem
  const replayTargets = targetsOf(problem.replay)
  const standIn = surrogateFor(service)
  let targets = replayTargets

  function improve(candidates: Candidate[], on: Target[], rounds: number, from: number, to: number): Candidate[] {
    return candidates.map((candidate, i) => {
      report(from + ((to - from) * i) / candidates.length)
      const allowed = Math.min(rounds, mostRounds - candidate.rounds)
      const objective = objectiveOf(candidate.model, standIn, on, gaps.length)
      const descent = descend(objective, candidate.model.point, allowed, negligibleCost * on.length)
      return {
        ...descent,
        model: { ...candidate.model, point: descent.point },
        rounds: candidate.rounds + descent.rounds,
      }
    })
  }

  function correctTargets({ model }: Candidate): void {
    if (standIn !== service) targets = correctedTargets(model, service, standIn, replayTargets) ?? targets
  }

  /** The larger of the two misses at each target. */
  function missesAt({ model }: Candidate): number[] {
    const responses = responsesOf(model, standIn, targets)
    if (!responses) return [Infinity]
    return targets.map((target, i) => largest(missesOf([responses[i]], [target]).map(Math.abs)))
  }
  const worstMiss = (candidate: Candidate): number => largest(missesAt(candidate))

  /** All models run briefly on a coarse grid; then the best run on in turn, until one is close enough. */
  function contest(
    models: MultiScale[],
    from: number,
    to: number,
    onScreened?: (leader: Candidate) => void,
  ): Candidate[] {
    const middle = (from + to) / 2
    const screened = best(improve(models.map(fresh), coarsened(targets), 8, from, middle), finalists)
    onScreened?.(screened[0])
    const finished: Candidate[] = []
    for (const [i, candidate] of screened.entries()) {
      if (finished.some((earlier) => worstMiss(earlier) < closeEnough)) break
      finished.push(...improve([candidate], targets, 30, middle + ((to - middle) * i) / finalists, to))
    }
    return finished
  }

  const layered = range(0, problem.starts).map((i) => layeredStart(problem, i))
  let [winner] = best(contest(layered, 0, 0.2, correctTargets), 1)
  const topLoad = targets[lastPractical(targets)]?.load ?? 1
  const mayGrow = gaps.length >= leastGapsToGrow && Number.isFinite(winner.cost)
  if (worstMiss(winner) > closeEnough) {
    const models = mayGrow
      ? [...burstyStarts(problem, winner.model, topLoad), ...spacedStarts(winner.model), ...trainStarts(problem)]
      : [trainStart(problem, [8, 8])]
    ;[winner] = best([winner, ...contest(models, 0.2, 0.65)], 1)
  }
  // With two service phases a larger model costs several times as much, so it is tried only out of need.
  if (mayGrow && worstMiss(winner) > (standIn.alpha.length > 1 ? 1 : tooFar)) {
    const models = enlargementsOf(problem, winner.model, topLoad).filter(
      (model) => orderOf(model) * Math.max(4, service.alpha.length) <= mostQueuePhases,
    )
    const promising = best(improve(models.map(fresh), targets, 2, 0.65, 0.75), 1).filter(
      ({ cost }) => cost < winner.cost,
    )
    const [larger] = improve(promising, targets, 10, 0.75, 0.9)
    if (larger?.cost < 0.85 * winner.cost) winner = larger
  }

  // The correction depends on the model that it is made for, so it is made twice.
  for (let polish = 0; polish < 2 && (standIn !== service || !winner.settled); polish++) {
    correctTargets(winner)
    ;[winner] = improve([winner], targets, 12, 0.9 + 0.05 * polish, 1)
  }
  if (!Number.isFinite(winner.cost)) throw new FitBreakdown()

  // Near the bounds, the worst loads are given more weight, for as long as that lowers the worst miss (Lawson 1961).
  let [weighted, misses] = [targets, missesAt(winner)]
  for (let round = 0; round < 3; round++) {
    if (largest(misses) < tooFar || largest(misses) > beyondReach) break
    weighted = weighted.map((target, i) => ({ ...target, weight: target.weight * Math.max(1, misses[i] / 0.6) }))
    const [balanced] = improve([winner], weighted, 3, 1, 1)
    const balancedMisses = missesAt(balanced)
    if (!(largest(balancedMisses) < largest(misses))) break
    misses = balancedMisses
    winner = { ...balanced, settled: winner.settled }
  }
  const { model, rounds, settled } = winner
  return {
    model: multiScaleMap(model),
    parameters: model.point.length,
    steps: rounds,
    converged: settled,
    likelihoods: [],
  }
}
