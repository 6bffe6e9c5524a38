/** Why latency is high on a learned server: the four replays of why.ts, played through that server. */
import { serverToPlay, type LearnedServer } from '@shared/learned-server'
import { ignoreProgress, type OnProgress } from '@shared/progress'
import { workRateOf, type Server } from '@shared/server'
import type { LatencyParts, WhyAnswer, WhyOnServer } from '@shared/studies/why/schema'
import type { Workload } from '@shared/workload'
import { range, sum, times } from '../../linalg/vector'
import { waitProbability } from '../../queues/erlang-c'
import { heavyTrafficWait } from '../../queues/heavy-traffic'
import { fate, fatesOf, gather, type ServerLog } from '../../server/log'
import { loggedNodesFor } from '../../server/surrogates'
import { loggedTraffic } from '../../server/traffic'
import { halfWidth } from '../../simulation/batch-means'
import { Random } from '../../simulation/random'
import { arrivalTimes, type Demands } from '../../simulation/requests'
import { simulateWaits } from '../../simulation/simulate'
import { mean } from '../../statistics/moments'
import { searchSorted } from '../../statistics/sort-order'
import { searchSizeClasses } from '../../workload/size-classes'
import { studyLoads } from '../../workload/study-loads'
import { VariabilityCurve } from '../../workload/variability'
import { serverLogOf, type TraceRows } from '../server/learn'
import { formulasAt } from './formulas'

/** Shuffles are repeated until this many requests have been replayed, at the reported utilisation and at the others. */
const shuffledRequests = { reported: 400_000, other: 60_000 }

/** The min and max number of shuffles. */
const shuffleCounts = [3, 400]

/** The formulas have no value at 100% utilisation, which a log can measure. */
const maxFormulaLoad = 0.99

/** The periods that were slower than their traffic explains, with what was measured inside and outside them. */
function slowPeriodsOf(log: ServerLog, { slowPeriods }: LearnedServer): WhyOnServer['slowPeriods'] {
  const fates = fatesOf(log)
  const slow = new Uint8Array(fates.length)
  for (const { start, end } of slowPeriods)
    slow.fill(1, searchSorted(log.arrivals, start), searchSorted(log.arrivals, end, true))
  const [outside, inside] = [0, 1].map(() => ({ requests: 0, seconds: 0 }))
  fates.forEach((own, row) => {
    if (own !== fate.served && own !== fate.bypassed) return
    const total = slow[row] ? inside : outside
    total.requests++
    total.seconds += log.durations[row]
  })
  if (inside.requests === 0 || outside.requests === 0) return null
  return {
    share: inside.requests / (inside.requests + outside.requests),
    meanInside: inside.seconds / inside.requests,
    meanOutside: outside.seconds / outside.requests,
  }
}

export interface WhyOnServerInput {
  rows: TraceRows & { workload: Workload }
  learned: LearnedServer
  /** The utilisation to report; today's when absent. */
  load?: number
  seed: number
}

export function studyWhyOnServer(
  { rows, learned, load: requested, seed }: WhyOnServerInput,
  report: OnProgress = ignoreProgress,
): WhyAnswer {
  const { gaps: allGaps, service, info } = rows.workload
  const log = serverLogOf(rows)
  const traffic = loggedTraffic(log)
  const logged = traffic.demandsOf(learned.best)
  const gaps = traffic.arrivals.map((time, k) => time - traffic.arrivals[Math.max(0, k - 1)])
  const answered = gaps.length + traffic.bypassed.latencies.length
  const { server: limited, assumed } = serverToPlay(learned)
  const todayLoad = learned.utilization ?? (traffic.rate * sum(logged.work)) / answered / workRateOf(limited)
  const { load, loads } = studyLoads(requested ?? todayLoad, null)

  /** The mean wait over all answered requests, those that bypass the limit included. */
  function meanWait(server: Server, at: number, interarrivals: Float64Array, demands: Demands): number {
    const arrivals = arrivalTimes(interarrivals, todayLoad / at)
    const nodes = traffic.placed && loggedNodesFor(server, traffic.placed)
    return sum(simulateWaits(server, { arrivals, ...demands, nodes })) / answered
  }

  const replayedOwn = (sum(logged.work) + sum(logged.outside) + sum(traffic.bypassed.latencies)) / answered
  const unexplained = learned.measured.meanResponse - replayedOwn - meanWait(learned.server, todayLoad, gaps, logged)

  /** Every utilisation gets the same shuffles, so that the parts vary smoothly. */
  function split(at: number): { parts: LatencyParts; noise: number } {
    // Nothing waits at today's traffic when no limit was met; only other utilisations need a supposed one.
    const server = requested === undefined && at === todayLoad ? learned.server : limited
    const random = new Random(seed, 30)
    const wanted = Math.ceil(shuffledRequests[at === load ? 'reported' : 'other'] / gaps.length)
    const count = Math.min(shuffleCounts[1], Math.max(shuffleCounts[0], wanted))
    const rounds = range(0, count).map(() => {
      const order = random.shuffled(gaps.map((_, k) => k))
      const [work, outside] = [logged.work, logged.outside].map((values) =>
        gather(values, order, new Float64Array(order.length)),
      )
      const poisson = gaps.map(() => random.exponential())
      const streams = [times(poisson, mean(gaps) / mean(poisson)), random.shuffled(gaps), gaps]
      return streams.map((stream) => meanWait(server, at, stream, { work, outside }))
    })
    const steps = range(0, 3).map((step) => rounds.map((round) => round[step]))
    const [poisson, shuffledGaps, realGaps] = steps.map(mean)
    return {
      parts: {
        service: replayedOwn + unexplained,
        chance: poisson,
        gapVariability: shuffledGaps - poisson,
        bursts: realGaps - shuffledGaps,
        dependence: meanWait(server, at, gaps, logged) - realGaps,
      },
      // The 95% prediction interval of one more shuffle.
      noise: halfWidth(steps[2]) * Math.sqrt(count + 1),
    }
  }

  const curve = new VariabilityCurve(allGaps, service)
  const workers = Math.round(workRateOf(limited))
  return {
    workload: info,
    load,
    loads: loads.map((at, i) => {
      report({ stage: 'Replaying with shuffled requests', fraction: (0.9 * i) / loads.length })
      const { parts, noise } = split(at)
      const busy = Math.min(at, maxFormulaLoad)
      // Allen and Cunneen's approximation: the wait of M/M/c, times half the variability.
      const scale = (info.service.mean * waitProbability(workers, busy)) / (workers * busy)
      const formulas = formulasAt(curve, busy, parts, (variability) => heavyTrafficWait(busy, scale, variability))
      return { load: at, parts, dependenceNoise: noise, ...formulas }
    }),
    byBatchSize: curve.points,
    ...curve.longRun(),
    sizeClasses: info.service.scv < 1e-12 ? null : searchSizeClasses({ gaps: allGaps, service }),
    onServer: {
      todayLoad,
      today: requested === undefined,
      assumed,
      unexplained,
      slowPeriods: slowPeriodsOf(log, learned),
    },
    warnings: [],
  }
}
