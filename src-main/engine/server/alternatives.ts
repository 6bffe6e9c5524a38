/** Turns fits into the servers that estimates and ranges come from. */
import { clamp } from '@shared/clamp'
import type { Alternative, KnownServer } from '@shared/learned-server'
import { poolOf, workRateOf, type Server } from '@shared/server'
import { mean, scv } from '../statistics/moments'
import { slowLevel, type Baseline } from './baseline'
import { poolShare, type FitContext } from './fit-context'
import type { Fit } from './fit-share'
import { spanOf } from './log'
import type { PoolScore } from './pool-likelihood'
import { ownTimesOf, slownessOf } from './recover'

const asLogged = {
  shared: false,
  crowding: 1,
  draw: 0,
  calibration: 1,
  drift: 1,
  slowPeriods: 'everywhere',
  weight: 1,
} as const

export const unlimitedAlternative = (layout: Server): Alternative => ({
  ...asLogged,
  server: layout,
  share: 1,
  split: 'proportional',
  utilization: null,
})

function utilizationOf(baseline: Baseline, server: Server, meanWork: number): number {
  const { arrivals } = baseline.served
  return (meanWork * arrivals.length) / spanOf(arrivals) / workRateOf(server)
}

export function poolAlternative(
  { baseline, layout }: Pick<FitContext, 'baseline' | 'layout'>,
  score: Omit<PoolScore, 'gain'>,
): Alternative {
  const server = { ...layout, limit: poolOf(score.workers) }
  const supposed = { server, share: poolShare(baseline, score), split: 'constant-outside', crowding: 1 } as const
  const utilization = utilizationOf(baseline, server, supposed.share * mean(ownTimesOf(baseline, supposed)))
  return { ...asLogged, ...supposed, utilization }
}

/** A stage that takes nearly all of a request is what users call a pool. */
function named({ server, share }: Fit, known: KnownServer): Server {
  const { limit } = server
  if (limit.kind !== 'stage' || limit.position === 'loop') return server
  const isPool = known.kind ? known.kind === 'pool' : share >= (limit.position === 'first' ? 0.75 : 0.88)
  return isPool ? { ...server, limit: poolOf(limit.servers) } : server
}

/**
 * On shared cores or an event loop, all who share a request's stay delay it. At a first-come stage only some of them
 * do, and the rest are there because of it.
 */
const defaultCrowding = ({ limit }: Server): number => (limit.kind === 'stage' && limit.position !== 'loop' ? 0.3 : 1)

/** The fit's server at the given utilisation, or at the highest that its own times allow. */
export function fittedAlternative(
  { baseline, layout, fitter }: FitContext,
  fit: Fit,
  known: KnownServer,
  utilization = fit.utilization,
  crowding = defaultCrowding(fit.server),
): Alternative {
  const { split, adjustment } = fit
  const server = named(fit, known)
  const share = Math.min(1, utilization / fit.last.fullUtilization)
  const slowness = slownessOf(baseline)
  const recovered = ownTimesOf(baseline, { server, share, split, crowding }).map((time, k) => time / slowness[k])
  // The busier the limit, the more of the quiet requests' latency is waiting.
  const busier = Math.min(2, utilization / fit.last.utilization)
  const fitted = fitter.surrogates.ownTimes(
    adjustment.map(({ shift, scale }) => ({ shift: shift * busier, scale })),
  ).own
  const typicalOf = (times: Float64Array): number =>
    Math.exp(mean(times.map((time) => Math.log(time + baseline.offset)))) - baseline.offset
  const calibration = clamp(typicalOf(fitted) / typicalOf(recovered) || 1, 0.2, 1.25)
  const full = utilizationOf(baseline, server, calibration * mean(recovered))
  return {
    ...asLogged,
    server,
    split,
    share: fit.share === 1 && utilization === fit.utilization ? 1 : Math.min(1, utilization / full),
    shared: server.nodes < layout.nodes,
    crowding,
    calibration,
    slowPeriods: server.limit.kind === 'pool' ? 'everywhere' : 'outside',
    utilization: fit.share === 1 && utilization === fit.utilization ? full : Math.min(utilization, full),
  }
}

/** The relative standard deviation of the server's speed, slow periods aside. */
export function wanderOf({ levels }: Baseline): number {
  const calm = levels.filter((level) => level <= slowLevel)
  const centre = mean(calm)
  return Math.sqrt(mean(calm.map((level) => (level - centre) ** 2)))
}

/** What no log shows: a real server's overheads change a little with its traffic. */
const minDrift = 0.02
export const maxDrift = 0.3

/** By what share the mean own time may differ in another period like the logged one. */
export const driftOf = (baseline: Baseline): number =>
  Math.min(
    maxDrift,
    Math.hypot(minDrift, wanderOf(baseline), Math.sqrt(scv(baseline.served.durations) / baseline.levels.length)),
  )

/** The alternative in a better period (-1) or a worse one (1). */
export function drifted(alternative: Alternative, side: -1 | 1, drift: number): Alternative {
  const factor = Math.exp(side * drift)
  const { utilization } = alternative
  return {
    ...alternative,
    drift: factor,
    slowPeriods: side > 0 ? 'everywhere' : utilization === null ? alternative.slowPeriods : 'absent',
    utilization: utilization === null ? null : utilization * factor,
  }
}
