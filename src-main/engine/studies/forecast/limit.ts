/** The rate of a peak hour at which the targets are just met, and how well it is known. */
import { isFound, type CapacitySettings } from '@shared/studies/capacity/schema'
import { wouldShowLimit } from '@shared/studies/server/wording'
import { range } from '../../linalg/vector'
import { Random } from '../../simulation/random'
import { variance } from '../../statistics/moments'
import { median } from '../../statistics/quantiles'
import { assuredTraffic, highestTraffic, trafficOn } from '../capacity/answers'
import { plannerFor } from '../capacity/planners'
import type { CapacityProblem, Rows } from '../capacity/problem'
import type { Batch } from './busy-hours'
import { drawCount, studentDraw } from './growth-draws'
import { peakProblem } from './peak-problem'

export type PeakLimit = { problem: CapacityProblem; requests: number } & (
  | {
      kind: 'found'
      rate: number
      /** Of the log of the rate. */
      draws: number[]
      /** The multiple of `problem`'s traffic at which it just meets the targets. */
      multiple: number
    }
  /** The log shows no limit, and vouches for this rate. */
  | { kind: 'at-least'; rate: number }
  | { kind: 'none'; reason: string }
)

/** The relative error that replay has however many requests it plays: the rate is not quite even within an hour. */
const replayError = 0.015
/** The relative sampling error that is assumed when the batches are too few to show it. */
const unseenError = 0.08
/** Independent traffic must allow this many times more before that is told from sampling error. */
const minAddedGain = 1.1

/**
 * Replay makes today's bursts higher, whereas new users burst at other moments. This is how many times more traffic
 * the targets allow if all growth is of that kind.
 */
function gainIfIndependent(problem: CapacityProblem, multiple: number): number {
  if (multiple <= 1) return 1
  const planner = plannerFor({ ...problem, plan: { ...problem.plan, growth: 'added' } })
  if (planner.excess(planner.setup({ traffic: minAddedGain * multiple })) > 1) return 1
  const highest = trafficOn(planner, false)
  return isFound(highest) ? Math.max(1, highest.traffic / multiple) : 1
}

export function peakLimit(rows: Rows, batches: Batch[], given: CapacitySettings): PeakLimit {
  const first = peakProblem(rows, batches[0], given)
  const { target, otherTargets = [], servers, workersSupposed } = first.plan
  // What the first batch proposed holds for all.
  const settings = { ...given, target, otherTargets, servers: workersSupposed ? undefined : servers }
  const results = batches.map((batch, k) => {
    const problem = k === 0 ? first : peakProblem(rows, batch, settings)
    const highest = highestTraffic({ ...problem, withRange: false })
    return { batch, problem, highest, rate: isFound(highest) ? highest.rate : 0 }
  })
  const { batch, problem, highest } = results.toSorted((a, b) => a.rate - b.rate)[results.length >> 1]
  const common = { problem, requests: batch.rows.length }
  if (!isFound(highest)) return { ...common, kind: 'none', reason: highest.reason }
  if (workersSupposed && problem.server) {
    const assured = assuredTraffic(problem) ?? 0
    const vouched = wouldShowLimit(problem.server.learned) ? assured : Math.min(1, assured)
    return { ...common, kind: 'at-least', rate: vouched * batch.rate }
  }

  const found = results.filter(({ rate }) => rate > 0).map(({ rate }) => Math.log(rate))
  const centre = median(found)
  const degrees = found.length - 1
  const error = degrees < 2 ? unseenError : Math.sqrt(variance(found) / degrees)
  const ranged = highestTraffic(problem)
  const [low, high] = (isFound(ranged) && ranged.within) || [highest.traffic, highest.traffic]
  const below = Math.log(Math.max(low / highest.traffic, 1e-3))
  const above = Math.log(((high ?? Infinity) / highest.traffic) * gainIfIndependent(problem, highest.traffic))
  const random = new Random(given.workload?.seed ?? 1, 122)
  const draws = range(0, drawCount).map((k) => {
    // A batch that misses the targets at any rate stands for its share of all peak hours.
    if (k % results.length >= found.length && results.length - found.length > 1) return -Infinity
    const ofServer = (random.uniform() < 0.5 ? below : above) * random.uniform()
    return centre + ofServer + error * studentDraw(Math.max(3, degrees), random) + replayError * random.normal()
  })
  return { ...common, kind: 'found', rate: Math.exp(centre), draws, multiple: highest.traffic }
}
