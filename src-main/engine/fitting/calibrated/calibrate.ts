/**
 * Fits the calibrated model. Maximum likelihood mostly matches neighbouring interarrival times, while latency depends
 * on bursts at every time scale. So this fits the queue's mean and p99 latency to those of replay, over a range of
 * utilisations, by multi-start Levenberg-Marquardt.
 *
 * Where no arrival process does that with independent service times, a second one is tuned beside it: a marked one for
 * one worker, and equivalent traffic for several.
 */
import type { MarkovArrivals } from '../../models/map'
import { surrogateFor } from '../../models/moment-match'
import { exponential, phScv, type Ph } from '../../models/ph'
import { responseAtLoad, type RealLatency, type ResponsePoint } from '../../queues/model-curves'
import { FitBreakdown } from '../em'
import type { Fitted, RealServer } from '../fitter'
import { hasFewLargest, shapeWithoutLargest } from '../service'
import { bestOf, episodeAttempts, nearMiss, plainAttempts } from './attempts'
import { Effort } from './effort'
import { episodesOf } from './episodes'
import { multiScaleMap } from './multi-scale'
import { Search, type Polished, type SearchSettings } from './search'
import { withMarks, type TraceOutline } from './starts'
import { lastPractical, targetsOf } from './targets'

export interface CalibrationProblem extends TraceOutline {
  /** The replayed latency at each of `tuningLoads`. */
  replay: ResponsePoint[]
  service: Ph
  /** Each request's own service time. Absent where they were drawn, and so depend on nothing. */
  work?: Float64Array
  /** Absent for one first-come worker. */
  server?: Omit<RealServer, 'replay'>
  /** Present where exponential service at one worker is only assumed. */
  carryOver?: SearchSettings['carryOver']
  /** The number of layered starts. */
  starts: number
  /** The max number of Levenberg-Marquardt iterations for each start. */
  maxRounds: number
  /** The max work, in the unit of `Effort`. */
  budget: number
  report(fraction: number): void
}

/** An error of this many tolerances is not worth polishing, if a second process may mend it. */
const clearMiss = 1.5
/** A second process is kept if its score is under this share of the plain one's. */
const worthKeeping = 0.85
/** A shorter trace has too few bursts to learn them from. */
const minRequestsForBursts = 200
/** From this SCV of the work on, a simulation of several workers is too slow and too noisy to tune on. */
const unevenScv = 3
/** A simulated error under this share of the tolerance leaves room for the noise of another simulation. */
const simulationNoise = 0.5
/** The work of a typical search, in the unit of `Effort`. */
const typicalWork = { onePhase: 1300, twoPhases: 3200 }

/** Such service times are exponential in the search's queue, and others have two phases. */
const isNearlyExponential = (service: Ph): boolean => phScv(service) > 0.3 && phScv(service) < 1.6

/** Returns the function that makes a search. Without `onServer`, the real server is one worker with that service time. */
function searchesFor({
  service: logged,
  gaps,
  maxRounds,
  budget,
  carryOver,
  report,
}: CalibrationProblem): (service: Ph, onServer?: RealLatency) => Search {
  const expectedWork = isNearlyExponential(logged) ? typicalWork.onePhase : typicalWork.twoPhases
  const effort = new Effort(Math.min(0.7 * budget, expectedWork), budget, report)
  return (service, onServer) => {
    // Under a budget, the checks on the server make up for a second phase.
    const isFrugal = onServer && budget < Infinity && phScv(service) > 1 && phScv(service) < unevenScv
    const surrogate = isNearlyExponential(service) || isFrugal ? exponential(1) : surrogateFor(service)
    const solved: RealLatency = (model) => (load) => responseAtLoad(model, service, load)
    return new Search({
      surrogate,
      realLatency: onServer ?? (service.alpha.length > surrogate.alpha.length ? solved : undefined),
      maxKnots: onServer ? 14 : 8,
      longestScale: gaps.length,
      ridgeWeight: onServer ? 0.05 : 0.015,
      maxRounds,
      effort,
      carryOver,
    })
  }
}

type Calibration = Fitted & { model: MarkovArrivals }

function calibrationOf(plain: Polished): Calibration {
  const { model, rounds: steps, converged } = plain
  return { model: multiScaleMap(model), parameters: model.point.length, steps, converged, likelihoods: [] }
}

/** The fit with the second process, whose latency is then the one that is quoted. */
const withSecond = (
  plain: Polished,
  second: Polished,
  process: Pick<Fitted, 'marked' | 'equivalent'>,
): Calibration => ({
  ...calibrationOf(plain),
  ...process,
  steps: second.rounds,
  converged: second.converged,
  plainMisses: plain.worst > 1,
})

export function calibrate(problem: CalibrationProblem): Calibration {
  const { service, server, gaps, work } = problem
  const targets = targetsOf(problem.replay)
  const topLoad = targets[Math.max(0, lastPractical(targets))].load
  const episodes = gaps.length < minRequestsForBursts ? [] : episodesOf(gaps, work, server?.workers ?? 1, topLoad)
  const attempts = plainAttempts(problem, episodes, topLoad)
  const searchWith = searchesFor(problem)
  const search = searchWith(service, server?.latencyOf)

  /** Tunes the plain process. It stops early if its worst error is over `hopeless`, and is not enlarged if a second can follow. */
  function fitPlain(hasSecond: boolean, hopeless = Infinity): Polished {
    const found = bestOf(search, attempts, targets, hopeless)
    if (!Number.isFinite(found.worst)) throw new FitBreakdown()
    return hasSecond ? search.polish(found, found.worst > hopeless ? 1 : undefined) : search.finish(found)
  }
  const plainOnly = (plain: Polished): Calibration => calibrationOf(plain.converged ? plain : search.polish(plain))

  const isUneven = phScv(service) > unevenScv
  if (server?.equivalentLatencyOf && (isUneven || problem.budget === Infinity)) {
    const plain = fitPlain(true, isUneven ? 0 : clearMiss)
    if (!isUneven && plain.worst < simulationNoise) return calibrationOf(plain)
    const other = searchWith(exponential(1), server.equivalentLatencyOf)
    const second = other.finish(bestOf(other, attempts, targets))
    const isKept = second.worst < plain.worst + (isUneven ? 1 : simulationNoise / 2)
    return isKept
      ? withSecond(plain, second, { equivalent: { workers: server.workers, arrivals: multiScaleMap(second.model) } })
      : plainOnly(plain)
  }
  if (server || !work || episodes.length === 0) return calibrationOf(fitPlain(false))

  // Where a few requests hold much of the variance, only marks can mend a clear miss.
  const mayReshape = hasFewLargest(work)
  const plain = fitPlain(true, mayReshape ? clearMiss : Infinity)
  if (plain.worst < nearMiss) return calibrationOf(plain)
  const serviceShape = mayReshape && shapeWithoutLargest(work)
  const other = serviceShape ? searchWith(serviceShape) : search
  const second = other.finish(
    serviceShape
      ? bestOf(other, episodeAttempts(problem, episodes, 1, true), targets)
      : other.develop(withMarks(plain.model), plain.targets),
  )
  if (second.score > worthKeeping * plain.score) return plainOnly(plain)
  return withSecond(plain, second, {
    marked: { ...multiScaleMap(second.model), ...(serviceShape && { serviceShape }) },
  })
}
