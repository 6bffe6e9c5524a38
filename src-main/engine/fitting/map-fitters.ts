/**
 * Maximum-likelihood fitters of Markovian arrival processes. EM finds only a local maximum, so most of this chooses
 * starts.
 */
import { entry, matrixOf } from '../linalg/matrix'
import { geometricGrid, range } from '../linalg/vector'
import { mapOf, withRate, type MarkovArrivals } from '../models/map'
import type { Random } from '../simulation/random'
import { coarsened, subsample } from './aggregation'
import { runEm, type EmRun } from './em'
import { candidateShapes } from './erlang-branches'
import { erlangHmmStart } from './erlang-hmm'
import { fittedFrom, type FitInput, type Fitted } from './fitter'
import { fitMixtures } from './hyper-erlang'
import { mapParameters, mapProblem } from './map-em'
import { multiStartEm, plannedWork, rankRuns, workOfStep, type Start } from './multi-start'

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

/** The seeds are ranked on about this many arrivals, in at most this many bins, after this many steps. */
const seeding = { sampleSize: 20_000, bins: 100, steps: 9 }
/** Ranking them takes about as long as this many steps of a MAP on that sample. */
const seedingWork = 100

/** Erlang HMMs of the promising shapes, each run briefly on a subsample; best first. */
function erlangHmmSeeds(
  { trace, options, random, report }: FitInput,
  order: number,
): (Start<MarkovArrivals> & { model: MarkovArrivals })[] {
  // Uniform bins are too coarse already where most of the times are.
  const joined = options.aggregation.method === 'uniform' ? 1 : Math.ceil(trace().means.length / seeding.bins)
  const histogram = coarsened({ ...trace(), sequence: new Uint16Array(0) }, joined)
  const mixtures = fitMixtures(histogram, candidateShapes(order, random), 100, 0).map(({ model }) => model)
  // Branches that the histogram does not need may still serve as memory, so every number of branches gets its turn.
  const rankAmongSameSize = (i: number): number =>
    mixtures.slice(0, i).filter(({ shapes }) => shapes.length === mixtures[i].shapes.length).length
  const chosen = mixtures.filter((_, i) => rankAmongSameSize(i) < (order <= 8 ? 4 : 1))
  const sample = coarsened(subsample(trace(), seeding.sampleSize), joined)
  const starts = chosen.flatMap((mixture) => [0.3, 0.9].map((stickiness) => erlangHmmStart(mixture, stickiness)))
  return rankRuns(starts, (start, i) => {
    report(i / starts.length)
    return { ...start, ...runEm(start.problem(sample), start.parameters, { maxSteps: seeding.steps }) }
  })
}

/** Fits from `count` starts. They may draw on the seeds, which are made only then. */
function fitFromStarts(
  input: FitInput,
  order: number,
  count: number,
  startsOf: (seeds: () => ReturnType<typeof erlangHmmSeeds>) => Start<MarkovArrivals>[],
): EmRun<MarkovArrivals> {
  const { trace, options, report } = input
  const planned = plannedWork(count, trace())
  let before = 0
  const starts = startsOf(() => {
    before = seedingWork * workOfStep(trace(), seeding.sampleSize)
    return erlangHmmSeeds({ ...input, report: (done) => report((done * before) / (before + planned)) }, order)
  })
  return multiStartEm(starts, trace(), {
    maxSteps: options.iterations ?? defaultSteps,
    report: (work, likelihoods) => report((before + work) / (before + planned), likelihoods),
  })
}

export const mapFitters = {
  /** Two starts in three come from the best Erlang HMMs, the rest from MMPPs. A MAP(n) has n^2 degrees of freedom. */
  MAP(input: FitInput, order: number): Fitted {
    const count = input.options.starts ?? 12
    const run = fitFromStarts(input, order, count, (makeSeeds) => {
      const seeds = makeSeeds()
      const seedAt = (k: number): MarkovArrivals =>
        k % 3 === 2 ? modulatedStart(input, order, (k - 2) / 3) : seeds[(k - Math.floor(k / 3)) % seeds.length].model
      return range(0, count).map((k) => mapStart(perturbed(seedAt(k), input.random)))
    })
    return fittedFrom(run, order ** 2)
  },
  MMPP(input: FitInput, order: number): Fitted {
    const count = input.options.starts ?? 8
    const starts = range(0, count).map((k) => mapStart(modulatedStart(input, order, k)))
    return fittedFrom(
      fitFromStarts(input, order, count, () => starts),
      order ** 2,
    )
  },
  /** It has one free parameter for each move between branches. */
  ErHMM(input: FitInput, order: number): Fitted {
    const count = input.options.starts ?? 9
    const run = fitFromStarts(input, order, count, (makeSeeds) => makeSeeds().slice(0, count))
    return fittedFrom(run, run.model.D1.data.filter((rate) => rate > 0).length)
  },
}
