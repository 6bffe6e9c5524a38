/** Multi-start EM: all starts run briefly on a subsample, the better ones for longer, and the best to convergence. */
import { sum, type Vector } from '../linalg/vector'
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

/** A round before the final run: its best `starts` take `steps` EM steps on about `sampleSize` arrivals. */
interface Round {
  starts: number
  sampleSize: number
  steps: number
}

/** From this many arrivals on, the winner does most of its climb on a fifth of them. */
const minLengthToRehearse = 500_000

function roundsFor(starts: number, { sequence: { length } }: Observations): Round[] {
  const screening = [
    { starts, sampleSize: 20_000, steps: 15 },
    { starts: Math.ceil(starts / 3), sampleSize: 100_000, steps: 18 },
  ].filter((round) => round.starts > 1)
  return length < minLengthToRehearse ? screening : [...screening, { starts: 1, sampleSize: length / 5, steps: 60 }]
}

/** The work of an E-step on at most `sampleSize` arrivals, counted in arrivals. Each bin's matrices cost about 60. */
export const workOfStep = ({ sequence, means }: Observations, sampleSize = Infinity): number =>
  Math.min(sequence.length, sampleSize) + 60 * means.length

/** About how much work `multiStartEm` will do, for reporting progress. */
export const plannedWork = (starts: number, trace: Observations): number =>
  sum(roundsFor(starts, trace).map((round) => round.starts * round.steps * workOfStep(trace, round.sampleSize))) +
  typicalSteps * workOfStep(trace)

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
  const roundSteps = Math.floor(maxSteps / 4)
  for (const round of roundSteps > 0 ? roundsFor(starts.length, trace) : []) {
    const steps = Math.min(round.steps, roundSteps)
    const sample = subsample(trace, round.sampleSize)
    const stepWork = workOfStep(trace, round.sampleSize)
    remaining = rankRuns(remaining.slice(0, round.starts), (start) => {
      const onStep = (taken: number): void => report(work + taken * stepWork)
      const run = runEm(start.problem(sample), start.parameters, { maxSteps: steps, onStep })
      work += steps * stepWork
      // Likelihoods on a subsample are on another scale, and cannot begin the final run's curve.
      const likelihoods = sample === trace ? [...start.likelihoods, ...run.likelihoods] : []
      return { ...start, parameters: run.parameters, steps: start.steps + run.steps, score: run.score, likelihoods }
    })
  }
  // With too few steps for any round, every start takes them all.
  const [best] = rankRuns(roundSteps > 0 ? remaining.slice(0, 1) : remaining, (start) => {
    const allowed = maxSteps - start.steps
    const workLeft = plannedWork(starts.length, trace) - work
    const onStep = (steps: number, likelihoods: number[]): void =>
      report(work + workLeft * shareDone(steps, allowed), [...start.likelihoods, ...likelihoods])
    const run = runEm(start.problem(trace), start.parameters, { maxSteps: allowed, onStep })
    return { ...run, steps: start.steps + run.steps, likelihoods: [...start.likelihoods, ...run.likelihoods] }
  })
  return best
}
