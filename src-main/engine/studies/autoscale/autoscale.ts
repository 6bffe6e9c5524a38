/** Replays a log on a fixed fleet and under autoscalers, and finds the cheapest that meets a target. */
import { clamp } from '@shared/clamp'
import { clockOf } from '@shared/clock'
import type { OnProgress } from '@shared/progress'
import { Refusal } from '@shared/refusal'
import { sizeOf, type Server } from '@shared/server'
import {
  autoscaleLimits,
  kubernetesDefaults,
  type AutoscaleAnswer,
  type Autoscaler,
  type AutoscaleSettings,
  type Fleet,
} from '@shared/studies/autoscale/schema'
import type { TimeRange } from '@shared/trace-profile'
import { minPassing } from '../../linalg/roots'
import { largest, range, sum } from '../../linalg/vector'
import { complianceOf, type TimedSample } from '../../simulation/compliance'
import { simulate } from '../../simulation/simulate'
import { selected, statisticFor, statisticOf } from '../../simulation/statistic'
import { hoursOf, secondsInHour } from '../../statistics/hours'
import { mean } from '../../statistics/moments'
import { roundUpTo125 } from '../capacity/plan'
import type { Rows } from '../capacity/problem'
import { playedServer } from '../played-server'
import { cheapestOf, expectedTrials, type Trial } from './cheapest'
import { Judge, samplesOf } from './judge'
import { playScaled } from './scaled-run'
import { loggedOf, periodToPlay, playedOf, within, type Played } from './traffic'
import { weekOf } from './week'

const minRequests = 100
/** A point of a curve over time stands for about this many requests, within the two bounds on the points below. */
const stepRequests = 300
const minSteps = 20
const maxSteps = 240
/** An autoscaler is recommended only if it saves this share of the fixed fleet's node-hours. */
const worthwhileSaving = 0.05
/** A replay has at most this many sync periods. */
const maxSyncs = 1_000_000
/** A proposed target is at least this many times the measure without waiting. */
const proposedSlowdown = 2

function serverFor({ workload: { info } }: Rows, { workers, balancer }: AutoscaleSettings): Server {
  if (info.server?.best.shared)
    throw new Refusal(
      'All the nodes wait for one shared limit, such as a database, so adding nodes would not help; plan that limit with the capacity study.',
    )
  if (!info.service.scaleKnown)
    throw new Refusal(
      'The log has no durations, so nothing says how many nodes its traffic needs; give the service time (--service).',
    )
  const server = playedServer(info, { size: workers })
  return { ...server, balancer: balancer ?? (server.nodes > 1 ? server.balancer : 'round-robin') }
}

interface Replay {
  played: Played
  period: TimeRange
  steps: number
  judge: Judge
}

/** `nodes` has an entry for each of any number of equal parts of the period. */
function fleetOf(
  { period, steps, judge }: Replay,
  samples: TimedSample[],
  nodes: Uint16Array,
  autoscaler: Autoscaler | null,
): Fleet {
  const length = (period.end - period.start) / steps
  const nodesIn = (step: number): Uint16Array =>
    nodes.subarray(Math.floor((step * nodes.length) / steps), Math.ceil(((step + 1) * nodes.length) / steps))
  const valueIn = (start: number): number | null =>
    judge.valueOf(samples.map((sample) => within(sample, { start, end: start + length })))
  return {
    autoscaler,
    nodes: [nodes.reduce((a, b) => Math.min(a, b)), largest(nodes)],
    nodeHours: (mean(nodes) * (period.end - period.start)) / secondsInHour,
    value: judge.valueOf(samples) ?? 0,
    meets: judge.meets(samples),
    compliance: judge.compliance(samples),
    nodesOverTime: range(0, steps).map((step) => mean(nodesIn(step))),
    valueOverTime: range(0, steps).map((step) => valueIn(period.start + step * length)),
  }
}

function compareFleets(
  replay: Replay,
  server: Server,
  settings: AutoscaleSettings,
  report: OnProgress,
): Pick<AutoscaleAnswer, 'fixed' | 'given' | 'cheapest' | 'recommended'> {
  const { played, period, judge } = replay
  const { seed } = settings.workload
  const hours = (period.end - period.start) / secondsInHour
  const onNodes = (nodes: number): TimedSample[] =>
    samplesOf(played, simulate({ ...server, nodes }, played.requests, { seed }))
  const busy = sum(played.requests.work) / (hours * secondsInHour) / sizeOf(server.limit)
  const nodes = minPassing((count) => judge.meets(onNodes(count)), Math.floor(busy) + 1, autoscaleLimits.replicas)
  if (nodes === null) return { fixed: null, given: null, cheapest: null, recommended: null }

  const { startupDelay, scaleUpWindow, tolerance, syncPeriod, scaleUp, scaleDown } = settings
  const minReplicas = settings.minReplicas ?? kubernetesDefaults.minReplicas
  const base: Autoscaler = {
    targetUtilization: settings.targetUtilization ?? kubernetesDefaults.targetUtilization,
    minReplicas,
    maxReplicas: settings.maxReplicas ?? Math.min(autoscaleLimits.replicas, Math.max(minReplicas, 2 * nodes)),
    scaleDownWindow: settings.scaleDownWindow ?? kubernetesDefaults.scaleDownWindow,
    ...{ startupDelay, scaleUpWindow, tolerance, syncPeriod, scaleUp, scaleDown },
  }
  let trials = 0
  function play(autoscaler: Autoscaler): Trial & { fleet(): Fleet } {
    report({ stage: 'Trying autoscaler settings', fraction: 0.3 + 0.7 * Math.min(1, trials++ / expectedTrials) })
    const run = playScaled(server, played.requests, period, autoscaler, seed)
    const samples = samplesOf(played, run)
    // A max that was never reached can be lowered without changing anything.
    const reached = Math.min(autoscaler.maxReplicas, largest(run.nodes))
    const fleet = (): Fleet =>
      fleetOf(replay, samples, run.nodes, { ...autoscaler, maxReplicas: settings.maxReplicas ?? reached })
    return { autoscaler, nodeHours: mean(run.nodes) * hours, meets: judge.meets(samples), fleet }
  }
  const fixed = fleetOf(replay, onNodes(nodes), Uint16Array.of(nodes), null)
  const given = play(base).fleet()
  const searched = nodes > minReplicas ? cheapestOf(base, settings, { nodes, hours }, play)?.fleet() : undefined
  const cheapest = given.meets && given.nodeHours <= (searched?.nodeHours ?? Infinity) ? given : (searched ?? null)
  const saves = cheapest !== null && cheapest.nodeHours <= (1 - worthwhileSaving) * fixed.nodeHours
  return { fixed, given, cheapest, recommended: saves ? 'cheapest' : 'fixed' }
}

export function autoscale(
  { rows, settings }: { rows: Rows; settings: AutoscaleSettings },
  report: OnProgress,
): AutoscaleAnswer {
  const { info } = rows.workload
  const {
    target: asked,
    traffic,
    workload: { seed },
  } = settings
  if (asked.metric === 'loss')
    throw new Refusal(
      'Autoscaling is replayed without a queue limit, so nothing is rejected; give a target on the latency or the wait.',
    )
  if ((settings.minReplicas ?? 1) > (settings.maxReplicas ?? Infinity))
    throw new Refusal('The min replicas are more than the max; lower the one, or raise the other.')
  const server = serverFor(rows, settings)
  report({ stage: 'Replaying the log', fraction: 0 })
  const logged = loggedOf(rows)
  const period = periodToPlay(logged.arrivals, info.window, traffic)
  if ((period.end - period.start) / settings.syncPeriod > maxSyncs)
    throw new Refusal('So short a sync period would take too long to replay; lengthen it, or choose a shorter window.')
  const played = playedOf(logged, period, traffic, seed)
  const requests = played.requests.arrivals.length
  if (requests < minRequests)
    throw new Refusal(
      `${requests} requests are too few to replay an autoscaler on; give a longer log, or more traffic.`,
    )

  const statistic = selected(statisticFor(asked, info.classNames))
  const unloaded = samplesOf(played, simulate({ ...server, nodes: 1, limit: { kind: 'unknown' } }, played.requests))
  const proposed = proposedSlowdown * (statisticOf(unloaded, statistic) || mean(played.requests.work))
  const target = { ...asked, limit: asked.limit ?? roundUpTo125(proposed) }
  const sample =
    logged.measured &&
    (logged.measured.waits || !statistic.wait) &&
    within(logged.measured, { ...period, end: period.end + 1e-9 })
  const measured = sample
    ? { value: statisticOf([sample], statistic), compliance: complianceOf([sample], statistic, target.limit) }
    : null
  const asLogged = (learned: Server): number => {
    const today = traffic === 1 ? played : playedOf(logged, period, 1, seed)
    return statisticOf(samplesOf(today, simulate(learned, today.requests, { seed })), statistic)
  }
  const judge = new Judge(
    statistic,
    target.limit,
    measured && info.server ? { measured: measured.value, played: asLogged(info.server.server) } : undefined,
  )
  const floor = judge.valueOf(unloaded) ?? 0
  const steps = clamp(Math.floor(requests / stepRequests), minSteps, maxSteps)
  const isReachable = floor <= target.limit
  report({ stage: 'Working out the nodes for each hour', fraction: 0.1 })
  const hours = hoursOf(logged.arrivals, info.window, rows.summary)
  return {
    workload: info,
    clock: clockOf(rows.summary),
    server,
    target,
    traffic,
    assumed: { target: asked.limit === undefined, workers: settings.workers === undefined && !info.server?.maxRate },
    week: isReachable ? weekOf(hours, traffic, { played, period, server, judge }) : [],
    timeline: { ...period, steps, requests, isWhole: period === info.window },
    measured,
    floor,
    ...(isReachable
      ? compareFleets({ played, period, steps, judge }, server, settings, report)
      : { fixed: null, given: null, cheapest: null, recommended: null }),
    warnings: info.warnings,
  }
}
