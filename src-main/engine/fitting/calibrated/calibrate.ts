/**
 * Fits the calibrated model. Maximum likelihood mostly matches neighbouring interarrival times, while latency depends
 * on bursts at every time scale. So this fits the queue's mean and p99 latency to those of replay, over a range of
 * utilisations, by multi-start Levenberg-Marquardt.
 */
import { tuningLoads } from '@shared/accuracy'
import { range } from '../../linalg/vector'
import type { MarkovArrivals } from '../../models/map'
import { surrogateFor } from '../../models/moment-match'
import { exponential, phScv, type Ph } from '../../models/ph'
import { responseAtLoad, type ResponsePoint } from '../../queues/model-curves'
import { FitBreakdown } from '../em'
import type { Fitted, RealLatency, RealServer } from '../fitter'
import { shapeWithoutLargest } from '../service'
import { episodesOf, type Episode } from './episodes'
import { multiScaleMap } from './multi-scale'
import { Search, withinNoise, type Checked } from './search'
import { episodeStart, layeredStart, spacedStart, trainStarts, withMarks, type TraceOutline } from './starts'
import { lastPractical, targetsOf, type CalibrationTarget } from './targets'

export interface CalibrationProblem extends TraceOutline {
  /** The replayed latency at each of `tuningLoads`. */
  replay: ResponsePoint[]
  service: Ph
  /** Each request's own service time. Absent where they were drawn, and so depend on nothing. */
  work?: Float64Array
  /** Absent for one first-come worker. */
  server?: Pick<RealServer, 'workers' | 'latencyOf'>
  /** The number of layered starts. */
  starts: number
  /** The maximum number of Levenberg-Marquardt iterations for each start. */
  maxRounds: number
  report(fraction: number): void
}

/** Trains of requests, and marks, are tried if the worst error is over this share of the tolerance. */
const nearMiss = 0.7
/** A marked model is kept if its score is under this share of the plain one's. */
const worthMarking = 0.85
/** A shorter trace has too few bursts to learn them from. */
const minRequestsForBursts = 200
/** The work of a typical search, in the unit of `onWork`. The progress reaches 80% there, and then slows down. */
const typicalWork = 1200

/** Such service times are exponential in the search's queue, and others have two phases. */
const isNearlyExponential = (service: Ph): boolean => phScv(service) > 0.3 && phScv(service) < 1.6

function searchOf(problem: CalibrationProblem, service: Ph, onWork: (solves: number) => void): Search {
  const { server, gaps, maxRounds } = problem
  const surrogate = isNearlyExponential(service) ? exponential(1) : surrogateFor(service)
  const solved: RealLatency = (model) => (load) => responseAtLoad(model, service, load)
  return new Search({
    surrogate,
    realLatency: server?.latencyOf ?? (service.alpha.length > surrogate.alpha.length ? solved : undefined),
    isFar: server !== undefined,
    longestScale: gaps.length,
    ridgeWeight: server ? 0.1 : 0.015,
    // With several workers a mark also changes the latency of requests that do not wait, which the search does not see.
    markWeight: server ? 1 : 0.02,
    maxRounds,
    onWork,
  })
}

/** Poisson traffic with exponential service has 1. Far more comes from large bursts, and not from trains. */
const maxPacedVariability = 10

/** Whether the traffic is about as regular over long times as over short ones, or more so, as that of a load generator is. */
function isPaced(replay: readonly ResponsePoint[], topLoad: number): boolean {
  // Under Poisson arrivals this is the same at every utilisation (Pollaczek-Khinchine).
  const variability = (i: number): number => ((replay[i].mean - 1) * (1 - tuningLoads[i])) / tuningLoads[i]
  const top = tuningLoads.indexOf(topLoad)
  return variability(top) < Math.min(maxPacedVariability, 1.2 * variability(top >> 1))
}

const topLoadOf = (targets: CalibrationTarget[]): number => targets[Math.max(0, lastPractical(targets))].load

/** Tries ever more special structures, until one is close enough. */
function bestPlain(
  problem: CalibrationProblem,
  search: Search,
  targets: CalibrationTarget[],
  episodes: Episode[],
): Checked {
  let leader = search.develop(layeredStart(problem, 0), targets)
  const stages = [
    ...range(1, problem.starts).map((i) => ({ start: layeredStart(problem, i), above: withinNoise, rounds: 5 })),
    ...(episodes.length > 0 ? [spacedStart, episodeStart] : []).map((startOf) => ({
      start: startOf(problem, episodes),
      above: withinNoise,
      rounds: 5,
    })),
    ...(isPaced(problem.replay, topLoadOf(targets)) ? trainStarts(problem, episodes.length === 0) : []).map(
      (start) => ({
        start,
        above: nearMiss,
        rounds: 10,
      }),
    ),
  ]
  for (const { start, above, rounds } of stages)
    if (leader.worst > above) leader = search.challenge(leader, search.develop(start, leader.targets, rounds))
  return leader
}

export function calibrate(problem: CalibrationProblem): Fitted & { model: MarkovArrivals } {
  const { service, server, gaps, work, report } = problem
  const expectedWork = typicalWork * (isNearlyExponential(service) ? 0.7 : 2.5)
  let done = 0
  function onWork(solves: number): void {
    done += solves / expectedWork
    report(done < 1 ? 0.8 * done : 1 - 0.2 / done ** 2)
  }
  const search = searchOf(problem, service, onWork)
  const targets = targetsOf(problem.replay)
  const episodes =
    gaps.length < minRequestsForBursts ? [] : episodesOf(gaps, work, server?.workers ?? 1, topLoadOf(targets))
  const found = bestPlain(problem, search, targets, episodes)
  if (!Number.isFinite(found.worst)) throw new FitBreakdown()
  const mayMark = work !== undefined && episodes.length > 0
  const plain = mayMark ? search.polish(found, found.worst > 1.5 && !server ? 1 : undefined) : search.finish(found)
  const fitted = ({ model, rounds, converged }: typeof plain): Omit<Fitted, 'model'> => ({
    parameters: model.point.length,
    steps: rounds,
    converged,
    likelihoods: [],
  })
  const model = multiScaleMap(plain.model)
  if (!mayMark || plain.worst < nearMiss) return { ...fitted(plain), model }

  const serviceShape = server ? null : shapeWithoutLargest(work)
  const marking = serviceShape ? searchOf(problem, serviceShape, onWork) : search
  const starts = serviceShape
    ? [spacedStart, episodeStart].map((startOf) => withMarks(startOf(problem, episodes), episodes))
    : [withMarks(plain.model)]
  let leader = marking.develop(starts[0], serviceShape ? targets : plain.targets)
  if (starts[1] && leader.worst > 1) leader = marking.challenge(leader, marking.develop(starts[1], leader.targets))
  const marked = marking.finish(leader)
  if (marked.score > worthMarking * plain.score)
    return { ...fitted(plain), model, converged: plain.converged || marked.converged }
  return {
    ...fitted(marked),
    parameters: plain.model.point.length,
    model,
    marked: { ...multiScaleMap(marked.model), ...(serviceShape && { serviceShape }) },
    plainMisses: plain.worst > 1,
  }
}
