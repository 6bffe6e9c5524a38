/**
 * EM for a mixture of Erlang distributions with fixed shapes (Thümmler, Buchholz and Telek 2006), and the search over
 * shapes.
 */
import { allocate, dot, filled, geometricGrid, normalized, sum, vectorOf, type Vector } from '../linalg/vector'
import { hyperErlang, type Ph } from '../models/ph'
import type { Histogram } from './aggregation'
import { runEm, type EmRun } from './em'
import { estimate, packParameters, unpackParameters, type EmProblem } from './em-problem'
import { branchDensities, branchRates } from './erlang-branches'
import { rankRuns } from './multi-start'

export interface ErlangMixture {
  shapes: readonly number[]
  weights: Vector
  rates: Vector
}

export const mixturePh = ({ weights, shapes, rates }: ErlangMixture): Ph => hyperErlang(weights, shapes, rates)

export function mixtureProblem(
  { means, weights: counts }: Histogram,
  shapes: readonly number[],
): EmProblem<ErlangMixture> {
  const m = shapes.length
  const observations = sum(counts)
  return {
    observations,
    step(parameters) {
      const [given, rates] = unpackParameters(parameters, m, m)
      const weights = normalized(given)
      const { densities, logScales } = branchDensities(means, shapes, rates)
      const visits = allocate(m)
      const time = allocate(m)
      let logLikelihood = dot(counts, logScales)
      for (let b = 0; b < means.length; b++) {
        let density = 0
        for (let i = 0; i < m; i++) density += weights[i] * densities.data[b * m + i]
        logLikelihood += counts[b] * Math.log(density)
        for (let i = 0; i < m; i++) {
          const share = (counts[b] * weights[i] * densities.data[b * m + i]) / density
          visits[i] += share
          time[i] += share * means[b]
        }
      }
      const model = {
        shapes,
        weights: visits.map((count) => estimate(1, count, observations)),
        rates: branchRates(rates, shapes, visits, time),
      }
      return {
        logLikelihood,
        next: packParameters(model.weights, model.rates),
        counts: packParameters(visits, visits),
        model: () => model,
      }
    },
  }
}

/** The value under which lies `level` of the mass that `masses` puts on the bins. */
function binQuantile(means: Vector, masses: Vector, level: number): number {
  let rest = level * sum(masses)
  return means.find((_, b) => (rest -= masses[b]) <= 0) ?? means[means.length - 1]
}

/**
 * Starting branch means, spaced geometrically from the short values up to those that carry most of the mean (`moment`
 * 1) or of the second moment (`moment` 2).
 */
function startingMeans({ means, weights }: Histogram, branches: number, moment: 1 | 2): number[] {
  const low = binQuantile(means, weights, 0.5 / branches / moment)
  const high = binQuantile(
    means,
    weights.map((weight, b) => weight * means[b] ** moment),
    0.7,
  )
  return geometricGrid(low, Math.max(high, 1.5 * low), branches)
}

/** Fits every shape briefly and the best few to the end; best first. The shapes are short-branch-first lists of phases. */
export function fitMixtures(
  trace: Histogram,
  shapeLists: readonly (readonly number[])[],
  maxSteps: number,
  finalists = 3,
): EmRun<ErlangMixture>[] {
  const screeningSteps = Math.min(15, Math.ceil(maxSteps / 2))
  const screened = rankRuns(shapeLists, (shapes) => {
    const [run] = rankRuns([1, 2] as const, (moment) => {
      const means = startingMeans(trace, shapes.length, moment)
      const start = packParameters(
        filled(shapes.length, 1),
        vectorOf(shapes.length, (i) => shapes[i] / means[i]),
      )
      return runEm(mixtureProblem(trace, shapes), start, { maxSteps: screeningSteps })
    })
    return run
  })
  return rankRuns(screened, (brief, rank) => {
    if (rank >= finalists || brief.steps >= maxSteps) return brief
    const run = runEm(mixtureProblem(trace, brief.model.shapes), brief.parameters, {
      maxSteps: maxSteps - brief.steps,
      tolerance: 1e-8,
    })
    return { ...run, steps: brief.steps + run.steps, likelihoods: [...brief.likelihoods, ...run.likelihoods] }
  })
}
