/** Multi-start EM: all starts run briefly on a subsample, the better ones for longer, and the best to convergence. */
import type { Vector } from '../linalg/vector'
import { subsample, type Observations } from './aggregation'
import { FitBreakdown, runEm, shareDone, typicalSteps, type EmRun } from './em'
import type { EmProblem } from './em-problem'

export interface Start<Model> {
  problem(trace: Observations): EmProblem<Model>
  parameters: Vector
}

export interface MultiStartSettings {
  /** The maximum number of E-steps for each start, over all rounds. */
  maxSteps: number
  /** Told the work done so far, of `plannedWork`. */
  report(work: number, likelihoods?: number[]): void
}

/** The screening rounds: the subsample's size, the EM steps, and the share of starts that go on (at least one does). */
const screeningRounds = [
  { sampleSize: 20_000, steps: 15, survivors: 1 / 3 },
  { sampleSize: 100_000, steps: 18, survivors: 0 },
]

/** The work of an E-step on at most `sampleSize` arrivals, counted in arrivals. Each bin's matrices cost about 60. */
export const workOfStep = ({ sequence, means }: Observations, sampleSize = Infinity): number =>
  Math.min(sequence.length, sampleSize) + 60 * means.length

/** About how much work `multiStartEm` will do, for reporting progress. */
export function plannedWork(starts: number, trace: Observations): number {
  let work = typicalSteps * workOfStep(trace)
  let remaining = starts
  for (const { sampleSize, steps, survivors } of screeningRounds) {
    if (remaining > 1) work += remaining * steps * workOfStep(trace, sampleSize)
    remaining = Math.ceil(survivors * remaining)
  }
  return work
}

/** Runs every item and sorts the results by score, best first. An item that throws `FitBreakdown` is left out. */
export function rankRuns<Item, Run extends { score: number }>(
  items: readonly Item[],
  run: (item: Item, index: number) => Run,
): Run[] {
  const runs = items.flatMap((item, index) => {
    try {
      return [run(item, index)]
    } catch (error) {
      if (error instanceof FitBreakdown) return []
      throw error
    }
  })
  if (runs.length === 0) throw new FitBreakdown()
  return runs.sort((a, b) => b.score - a.score)
}

export function multiStartEm<Model>(
  starts: readonly Start<Model>[],
  trace: Observations,
  { maxSteps, report }: MultiStartSettings,
): EmRun<Model> {
  let remaining = starts.map((start) => ({ ...start, steps: 0, likelihoods: [] as number[] }))
  let work = 0
  for (const round of screeningRounds) {
    const steps = Math.min(round.steps, Math.floor(maxSteps / 4))
    if (remaining.length === 1 || steps === 0) break
    const sample = subsample(trace, round.sampleSize)
    const results = rankRuns(remaining, (start) => {
      report(work)
      work += steps * workOfStep(trace, round.sampleSize)
      const run = runEm(start.problem(sample), start.parameters, { maxSteps: steps })
      // Likelihoods on a subsample are on another scale, and cannot begin the final run's curve.
      const likelihoods = sample === trace ? [...start.likelihoods, ...run.likelihoods] : []
      return { ...start, parameters: run.parameters, steps: start.steps + run.steps, score: run.score, likelihoods }
    })
    remaining = results.slice(0, Math.max(1, Math.ceil(round.survivors * results.length)))
  }
  const [best] = rankRuns(remaining, (start) => {
    const allowed = maxSteps - start.steps
    const workLeft = plannedWork(starts.length, trace) - work
    const onStep = (steps: number, likelihoods: number[]): void =>
      report(work + workLeft * shareDone(steps, allowed), [...start.likelihoods, ...likelihoods])
    const run = runEm(start.problem(trace), start.parameters, { maxSteps: allowed, onStep })
    return { ...run, steps: start.steps + run.steps, likelihoods: [...start.likelihoods, ...run.likelihoods] }
  })
  return best
}
