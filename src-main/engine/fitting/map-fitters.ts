/**
 * Maximum-likelihood fitters of Markovian arrival processes. EM finds only a local maximum, so most of this chooses
 * starts.
 */
import { entry, matrixOf } from '../linalg/matrix'
import { geometricGrid, range } from '../linalg/vector'
import { mapOf, withRate, type MarkovArrivals } from '../models/map'
import type { Random } from '../simulation/random'
import { subsample } from './aggregation'
import { runEm } from './em'
import { candidateShapes } from './erlang-branches'
import { erlangHmmStart } from './erlang-hmm'
import { fittedFrom, type FitInput, type Fitted } from './fitter'
import { fitMixtures } from './hyper-erlang'
import { mapParameters, mapProblem } from './map-em'
import { multiStartEm, rankRuns, type Start } from './multi-start'

const defaultSteps = 1000

const mapStart = (map: MarkovArrivals): Start<MarkovArrivals> => ({
  problem: (trace) => mapProblem(trace, map.D0.rows),
  parameters: mapParameters(map),
})

/** Adds a small random rate to every transition, since EM cannot bring back one that is zero. */
function perturbed({ D0, D1 }: MarkovArrivals, random: Random): MarkovArrivals {
  const n = D0.rows
  const slight = (i: number): number => (-0.01 * entry(D0, i, i) * random.uniform()) / n
  return mapOf(
    matrixOf(n, n, (i, j) => entry(D0, i, j) + slight(i)),
    matrixOf(n, n, (i, j) => entry(D1, i, j) + slight(i)),
  )
}

/**
 * The k-th MMPP start. The spread of the rates and the time between switches vary with k; every fourth start has a
 * phase slow enough for the longest interarrival time.
 */
function modulatedStart({ trace, random }: FitInput, order: number, k: number): MarkovArrivals {
  const spread = [6, 40, 2, 400][k % 4]
  const rates = geometricGrid(1, spread, order).map((rate) => rate * Math.exp(0.2 * random.normal()))
  if (k % 4 === 3) rates[0] = Math.min(rates[0], 10 / trace().means[trace().means.length - 1])
  const requestsPerVisit = [10, 4, 100][k % 3]
  const switching = matrixOf(order, order, (i) => (rates[i] * (0.5 + random.uniform())) / (requestsPerVisit * order))
  return withRate(
    mapOf(
      switching,
      matrixOf(order, order, (i, j) => (i === j ? rates[i] : 0)),
    ),
    1,
  )
}

/** Erlang HMMs of the promising shapes, each run briefly on a subsample; best first. */
function erlangHmmSeeds(
  { trace, random, report }: FitInput,
  order: number,
): (Start<MarkovArrivals> & { model: MarkovArrivals })[] {
  const mixtures = fitMixtures(trace(), candidateShapes(order, random), 100, 0).map(({ model }) => model)
  // Branches that the histogram does not need may still serve as memory, so every number of branches gets its turn.
  const rankAmongSameSize = (i: number): number =>
    mixtures.slice(0, i).filter(({ shapes }) => shapes.length === mixtures[i].shapes.length).length
  const chosen = mixtures.filter((_, i) => rankAmongSameSize(i) < (order <= 8 ? 4 : 1))
  const sample = subsample(trace(), 20_000)
  return rankRuns(
    chosen.flatMap((mixture) => [0.3, 0.9].map((stickiness) => erlangHmmStart(mixture, stickiness))),
    (start) => {
      report(0)
      return { ...start, ...runEm(start.problem(sample), start.parameters, { maxSteps: 16 }) }
    },
  )
}

function fitFromStarts(
  { trace, options, report }: FitInput,
  starts: Start<MarkovArrivals>[],
  parameters: (model: MarkovArrivals) => number,
): Fitted {
  const run = multiStartEm(starts, trace(), { maxSteps: options.iterations ?? defaultSteps, report })
  return fittedFrom(run, parameters(run.model))
}

export const mapFitters = {
  /** Two starts in three come from the best Erlang HMMs, the rest from MMPPs. A MAP(n) has n^2 degrees of freedom. */
  MAP(input: FitInput, order: number): Fitted {
    const seeds = erlangHmmSeeds(input, order)
    const seedAt = (k: number): MarkovArrivals =>
      k % 3 === 2 ? modulatedStart(input, order, (k - 2) / 3) : seeds[(k - Math.floor(k / 3)) % seeds.length].model
    return fitFromStarts(
      input,
      range(0, input.options.starts ?? 12).map((k) => mapStart(perturbed(seedAt(k), input.random))),
      () => order ** 2,
    )
  },
  MMPP: (input: FitInput, order: number): Fitted =>
    fitFromStarts(
      input,
      range(0, input.options.starts ?? 8).map((k) => mapStart(modulatedStart(input, order, k))),
      () => order ** 2,
    ),
  /** It has one free parameter for each move between branches. */
  ErHMM: (input: FitInput, order: number): Fitted =>
    fitFromStarts(
      input,
      erlangHmmSeeds(input, order).slice(0, input.options.starts ?? 9),
      ({ D1 }) => D1.data.filter((rate) => rate > 0).length,
    ),
}
