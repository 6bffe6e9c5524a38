/** Multi-start EM: all starts run briefly on a subsample, the better ones for longer, and the best to convergence. */
import type { Vector } from '../linalg/vector'
import { subsample, type Observations } from './aggregation'
import { FitBreakdown, runEm, type EmRun } from './em'
import type { EmProblem } from './em-problem'

export interface Start<Model> {
  problem(trace: Observations): EmProblem<Model>
  parameters: Vector
}

export interface MultiStartSettings {
  /** The maximum number of E-steps for each start, over all rounds. */
  maxSteps: number
  report?(fraction: number, likelihoods?: number[]): void
}

/** The screening rounds: the subsample's size, the EM steps, and the share of starts that go on (at least one does). */
const screeningRounds = [
  { sampleSize: 20_000, steps: 18, survivors: 1 / 3 },
  { sampleSize: 100_000, steps: 24, survivors: 0 },
]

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
  for (const [h, round] of screeningRounds.entries()) {
    const steps = Math.min(round.steps, Math.floor(maxSteps / 4))
    if (remaining.length === 1 || steps === 0) break
    const sample = subsample(trace, round.sampleSize)
    const results = rankRuns(remaining, (start, i) => {
      const run = runEm(start.problem(sample), start.parameters, {
        maxSteps: steps,
        onStep: () => report?.(0.15 * (h + i / remaining.length)),
      })
      // Likelihoods on a subsample are on another scale, and cannot begin the final run's curve.
      const likelihoods = sample === trace ? [...start.likelihoods, ...run.likelihoods] : []
      return { ...start, parameters: run.parameters, steps: start.steps + run.steps, score: run.score, likelihoods }
    })
    remaining = results.slice(0, Math.max(1, Math.ceil(round.survivors * results.length)))
  }
  const [best] = rankRuns(remaining, (start) => {
    const allowed = maxSteps - start.steps
    // Most fits converge long before the cap, so the bar moves quickly at first.
    const onStep = (steps: number, likelihoods: number[]): void =>
      report?.(0.3 + 0.7 * Math.sqrt(steps / allowed), [...start.likelihoods, ...likelihoods])
    const run = runEm(start.problem(trace), start.parameters, { maxSteps: allowed, onStep })
    return { ...run, steps: start.steps + run.steps, likelihoods: [...start.likelihoods, ...run.likelihoods] }
  })
  return best
}
