/** Fills in the capacity settings that the user left open, from a learned server. */
import type { Process } from '@shared/distributions'
import { serverToPlay, type StudiedServer } from '@shared/learned-server'
import { Refusal } from '@shared/refusal'
import { sizeOf } from '@shared/server'
import type { CapacitySettings, Plan } from '@shared/studies/capacity/schema'
import type { Metric } from '@shared/target'
import { formatCount } from '@shared/units'
import type { WorkloadInfo } from '@shared/workload'
import { maxUsers } from '../../load-test/predict'
import { fromPh, processRate, spedUpProcess } from '../../models/convert'
import { matchTwoMoments } from '../../models/moment-match'
import { changedServer } from '../../server/predict'
import { roundUpTo125, type Planned } from './plan'
import { plannerFor } from './planners'
import type { ArrivalAndService, OnServer } from './problem'

/** A proposed target is at least this many times today's latency. */
const proposedSlowdown = 2
/** The most phases of the two distributions that stand for the log in a Scenario. */
const maxPhases = 4

function trafficFor({ closed }: StudiedServer, { users, traffic, load, growth }: CapacitySettings): number {
  if (!closed) {
    if (users === undefined) return traffic
    throw new Refusal(
      'This log is not a closed load test, so it has no number of users to change; plan for a multiple of its traffic (--traffic) instead.',
    )
  }
  if (load !== undefined || growth === 'added')
    throw new Refusal(
      'This is a closed load test, whose users send less as the server slows; plan for a number of users instead of a utilisation or added traffic.',
    )
  const planned = users ?? Math.max(1, Math.round(traffic * closed.users))
  if (planned > maxUsers) throw new Refusal(`At most ${formatCount(maxUsers)} users can be planned for; give fewer.`)
  return planned / closed.users
}

/** Of all requests' latency, whatever the target is about. */
function todaysValue({ measured }: StudiedServer, metric: Metric): number {
  if (metric.metric !== 'quantile') return measured.meanResponse
  return metric.level <= 0.5 ? measured.p50 : metric.level <= 0.95 ? measured.p95 : measured.p99
}

export function planOnServer({
  server,
  info,
  model,
  settings,
}: {
  server: OnServer
  info: WorkloadInfo
  /** The fitted traffic model, if there is one. */
  model?: Process
  settings: CapacitySettings
}): Planned & ArrivalAndService {
  const { learned } = server
  const { room, speed, growth, addedTraffic, exactStates, endpoint } = settings
  const { rate } = learned.measured
  const played = serverToPlay(learned)
  const servers = settings.servers ?? sizeOf(played.server.limit)
  const { nodes, balancer } = changedServer(learned, { nodes: settings.nodeCount, balancer: settings.balancer })
  const [target, ...otherTargets] = [settings.target, ...settings.otherTargets].map((each) => ({
    ...each,
    limit: each.limit ?? roundUpTo125(proposedSlowdown * todaysValue(learned, each) || 1e-3),
  }))
  const plan: Plan = {
    ...{ rate, meanService: learned.meanWork, growth, servers, nodes, room, speed, addedTraffic, exactStates },
    traffic: trafficFor(learned, settings),
    target,
    otherTargets,
    server: learned.server,
    // A single node keeps no balancer, so that a search over nodes starts from round robin.
    balancer: nodes > 1 ? balancer : settings.balancer,
    workersSupposed: played.assumed && settings.servers === undefined,
    ...(endpoint && { endpoint: { endpoint: Number(endpoint.endpoint) - 1, speed: endpoint.speed } }),
  }
  const distributions = {
    arrival: model
      ? spedUpProcess(model, rate / processRate(model))
      : fromPh(matchTwoMoments(1 / rate, info.gapScv, maxPhases)),
    service: fromPh(matchTwoMoments(learned.meanWork, info.service.scv, maxPhases)),
  }
  const planner = plannerFor({ ...distributions, plan, server })
  if (settings.load !== undefined && plan.workersSupposed)
    throw new Refusal('The log shows no limit, so the server has no known utilisation; give the workers that it has.')
  const traffic = settings.load === undefined ? plan.traffic : planner.trafficAt(settings.load)
  return { ...distributions, plan: { ...plan, traffic }, floor: planner.noWaitValue(target), warnings: [] }
}
