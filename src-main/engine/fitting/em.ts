/** The one EM driver: stopping, acceleration and progress, over a model's own E- and M-step. */
import { Refusal } from '@shared/refusal'
import type { Vector } from '../linalg/vector'
import type { Accelerator, Ascent, EmProblem, EmStep } from './em-problem'
import { quasiNewton } from './quasi-newton'
import { squarem } from './squarem'

export interface EmSettings {
  maxSteps: number
  /** Converged means that two rounds in a row each gained less than this log-likelihood for each observation. */
  tolerance?: number
  accelerate?: boolean
  /** Called after each accepted step; throwing from it cancels the fit. */
  onStep?: (steps: number, likelihoods: number[]) => void
}

export interface EmRun<Model> {
  model: Model
  parameters: Vector
  /** The log-likelihood per observation after each accepted step. It never falls. */
  likelihoods: number[]
  /** The final log-likelihood per observation. */
  score: number
  steps: number
  converged: boolean
}

export class FitBreakdown extends Refusal {
  constructor() {
    super(
      'The fit broke down because the model gives some of the data no probability at all; try fewer phases, another seed or a window without long silences.',
    )
  }
}

const isUsable = ({ logLikelihood, next }: EmStep<unknown>): boolean =>
  Number.isFinite(logLikelihood) && next.every(Number.isFinite)

/** The number of steps after which a run from a screened start has typically converged. */
export const typicalSteps = 50

/** A guess at the share of a run that is done. Most converge long before their max number of steps. */
export const shareDone = (steps: number, maxSteps: number): number =>
  Math.max(steps / maxSteps, Math.tanh(steps / typicalSteps))

function acceleratorFor({ normalize }: EmProblem<unknown>, accelerate: boolean): Accelerator {
  if (!accelerate) return (ascent) => void ascent.plainStep()
  return normalize ? quasiNewton(normalize) : squarem()
}

export function runEm<Model>(problem: EmProblem<Model>, start: Vector, settings: EmSettings): EmRun<Model> {
  const { maxSteps, tolerance = 1e-6, accelerate = true, onStep } = settings
  const minGain = tolerance * problem.observations
  const first = problem.step(start)
  if (!isUsable(first)) throw new FitBreakdown()
  const likelihoods = [first.logLikelihood / problem.observations]
  let steps = 1
  let stalledRounds = 0
  let ended: 'worse' | 'broken' | undefined

  const ascent: Ascent<Model> = {
    parameters: start,
    best: first,
    hasSteps: () => steps < maxSteps,
    attempt(parameters) {
      const step = problem.step(parameters)
      const { logLikelihood } = step
      const loss = ascent.best.logLikelihood - logLikelihood
      steps++
      if (!isUsable(step)) return { outcome: 'broken', logLikelihood }
      if (loss > 0) return { outcome: loss < minGain ? 'worse' : 'broken', logLikelihood }
      ascent.best = step
      ascent.parameters = parameters
      likelihoods.push(logLikelihood / problem.observations)
      onStep?.(steps, likelihoods)
      return { outcome: 'kept', logLikelihood }
    },
    plainStep() {
      const { outcome } = ascent.attempt(ascent.best.next)
      if (outcome !== 'kept') ended = outcome
      return !ended
    },
  }

  const takeRound = acceleratorFor(problem, accelerate)
  while (ascent.hasSteps() && stalledRounds < 2 && !ended) {
    const before = ascent.best.logLikelihood
    takeRound(ascent)
    stalledRounds = ascent.best.logLikelihood - before < minGain ? stalledRounds + 1 : 0
  }
  // A plain EM step cannot lose likelihood: a tiny loss is rounding at the maximum, a large one is a breakdown.
  const converged = ended ? ended === 'worse' : stalledRounds >= 2
  const { best } = ascent
  const score = best.logLikelihood / problem.observations
  return { model: best.model(), parameters: best.next, likelihoods, score, steps, converged }
}
