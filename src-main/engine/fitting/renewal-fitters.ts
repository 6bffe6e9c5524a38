/** Fitters of phase-type distributions, for interarrival times that are taken to be independent. */
import { entry, matrixOf } from '../linalg/matrix'
import { allocate, geometricGrid, range, sum, vectorOf } from '../linalg/vector'
import { matchThreeMoments, matchTwoMoments } from '../models/moment-match'
import { phOf, phWithMean, type Ph } from '../models/ph'
import type { Random } from '../simulation/random'
import { rawMoment } from '../statistics/moments'
import type { Histogram } from './aggregation'
import { runEm, shareDone, type EmRun } from './em'
import { candidateShapes } from './erlang-branches'
import { closedForm, fittedFrom, type FitInput, type Fitted } from './fitter'
import { fitMixtures, mixturePh, type ErlangMixture } from './hyper-erlang'
import { rankRuns } from './multi-start'
import { phParameters, phProblem } from './ph-em'

const defaultSteps = 1000

/** Adds a small random rate to every transition, since EM cannot bring back one that is zero. */
function perturbed({ alpha, S, exits }: Ph, random: Random): Ph {
  const n = alpha.length
  const slight = (i: number): number => (-0.02 * entry(S, i, i) * random.uniform()) / n
  return phOf(
    alpha.map((share) => share + (0.02 * random.uniform()) / n),
    matrixOf(n, n, (i, j) => entry(S, i, j) + slight(i)),
    exits.map((rate, i) => rate + slight(i)),
  )
}

/** A Coxian through the given rates, fastest first, that goes on from each phase with the probability `onward`. */
function coxian(rates: readonly number[], onward: (phase: number) => number): Ph {
  const n = rates.length
  const shares = range(0, n).map((i) => (i === n - 1 ? 0 : onward(i)))
  const alpha = allocate(n)
  alpha[0] = 1
  return phOf(
    alpha,
    matrixOf(n, n, (i, j) => (j === i + 1 ? rates[i] * shares[i] : 0)),
    vectorOf(n, (i) => rates[i] * (1 - shares[i])),
  )
}

/**
 * A Coxian close to the mixture: its phases in series, fastest first, exiting after each branch with about its weight.
 */
function coxianLike({ shapes, weights, rates }: ErlangMixture): Ph {
  const branches = range(0, shapes.length).sort((a, b) => rates[b] - rates[a])
  const phases = branches.flatMap((b, place) => {
    const later = sum(branches.slice(place + 1).map((other) => weights[other]))
    return range(0, shapes[b]).map((k) => ({
      rate: rates[b],
      onward: k < shapes[b] - 1 ? 0.98 : Math.min(0.98, later / (later + weights[b])),
    }))
  })
  return coxian(
    phases.map(({ rate }) => rate),
    (i) => phases[i].onward,
  )
}

/** Runs every start briefly and the best to the end. An E-step costs the same however long the trace is. */
function bestPh(trace: Histogram, starts: Ph[], maxSteps: number, report?: FitInput['report']): EmRun<Ph> {
  const problem = phProblem(trace, starts[0].alpha.length)
  const screeningSteps = starts.length > 1 ? Math.min(30, Math.floor(maxSteps / 2)) : 0
  const [screened] = rankRuns(starts, (start, i) => {
    if (screeningSteps === 0) return { parameters: phParameters(start), steps: 0, likelihoods: [], score: 0 }
    return runEm(problem, phParameters(start), {
      maxSteps: screeningSteps,
      onStep: () => report?.(0.3 + (0.4 * i) / starts.length),
    })
  })
  const onStep = (steps: number, likelihoods: number[]): void =>
    report?.(0.7 + 0.3 * shareDone(steps, maxSteps), likelihoods)
  const run = runEm(problem, screened.parameters, { maxSteps: maxSteps - screened.steps, onStep })
  return { ...run, steps: screened.steps + run.steps, likelihoods: [...screened.likelihoods, ...run.likelihoods] }
}

/** The best mixtures of this order, repeated if more are asked for than there are. */
function seedsFor(trace: Histogram, order: number, count: number, random: Random): ErlangMixture[] {
  const mixtures = fitMixtures(trace, candidateShapes(order, random), 100)
  return range(0, count).map((i) => mixtures[i % mixtures.length].model)
}

export function fitCoxian(
  trace: Histogram,
  order: number,
  starts: number,
  maxSteps: number,
  random: Random,
  report?: FitInput['report'],
): EmRun<Ph> {
  const coxians = seedsFor(trace, order, starts, random).map((seed, i) =>
    i % 3 < 2
      ? coxianLike(seed)
      : phWithMean(
          coxian(geometricGrid(1 + 100 * random.uniform(), 1, order), () => 0.2 + 0.7 * random.uniform()),
          1,
        ),
  )
  return bestPh(trace, coxians, maxSteps, report)
}

function fitMixture({ trace, options }: FitInput, shapeLists: number[][]): Fitted {
  const [run] = fitMixtures(trace(), shapeLists, options.iterations ?? defaultSteps, options.starts)
  return fittedFrom({ ...run, model: mixturePh(run.model) }, 2 * run.model.shapes.length - 1)
}

export const renewalFitters = {
  PH({ trace, options, random, report }: FitInput, order: number): Fitted {
    const starts = seedsFor(trace(), order, options.starts ?? 4, random).map((seed) =>
      perturbed(mixturePh(seed), random),
    )
    // The matrices have n^2 + n entries, but the distribution has only 2n - 1 degrees of freedom.
    return fittedFrom(bestPh(trace(), starts, options.iterations ?? defaultSteps, report), 2 * order - 1)
  },
  Cox: ({ trace, options, random, report }: FitInput, order: number): Fitted =>
    fittedFrom(
      fitCoxian(trace(), order, options.starts ?? 4, options.iterations ?? defaultSteps, random, report),
      2 * order - 1,
    ),
  Hr: (input: FitInput, order: number): Fitted => fitMixture(input, [Array<number>(order).fill(1)]),
  HErlang: (input: FitInput, order: number): Fitted => fitMixture(input, candidateShapes(order, input.random)),
}

const maxMomentPhases = 20

export function fitMoments({ workload: { gaps, info } }: FitInput, count: 2 | 3): Fitted {
  const three =
    count === 3
      ? matchThreeMoments(
          ([1, 2, 3] as const).map((power) => rawMoment(gaps, power)),
          maxMomentPhases,
        )
      : null
  if (three) return closedForm(three, 3)
  const warnings = []
  if (count === 3)
    warnings.push(
      `No distribution of up to ${maxMomentPhases} phases was found with this third moment, so only two moments were matched.`,
    )
  if (info.gapScv < 1 / maxMomentPhases)
    warnings.push(
      `The interarrival times are more regular than ${maxMomentPhases} phases can be, so the model's variance is too high.`,
    )
  return { ...closedForm(matchTwoMoments(1, info.gapScv, maxMomentPhases), 2), warnings }
}
