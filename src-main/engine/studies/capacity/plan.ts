/** Fills in the capacity settings that the user left open: the workers, the traffic and the target's limit. */
import { isHeavy, type Distribution } from '@shared/distributions'
import { Refusal } from '@shared/refusal'
import { capacityLimits, type CapacitySettings, type Plan } from '@shared/studies/capacity/schema'
import type { Workload } from '@shared/workload'
import { formatCount, formatNumber } from '@shared/units'
import { distributionMoments, processRate, refuseSilence, surrogateWarnings } from '../../models/convert'
import { mean, scv } from '../../statistics/moments'
import { sampleQuantile } from '../../statistics/quantiles'
import { ModelPlanner } from './model-planner'
import type { ArrivalAndService } from './problem'

/** The next of 1, 2, 5, 10, 20, ... times a power of ten. */
export function roundUpTo125(value: number): number {
  const power = Math.floor(Math.log10(value))
  return [1, 2, 5, 10].map((digit) => Number(`${digit}e${power}`)).find((round) => round >= value) ?? value
}

/** A proposed target is at least this many times what the service time alone gives. */
const proposedSlowdown = 4

export const meansOf = ({ arrival, service }: ArrivalAndService): { rate: number; meanService: number } => ({
  rate: processRate(arrival),
  meanService: distributionMoments(service).mean,
})

/** Service times with a lower SCV are more regular than any distribution that is fitted to them. */
const nearlyConstantScv = 0.02

/** The service times' own percentiles, where they are measured or constant. A fitted distribution would blur them. */
function serviceTimesOf(
  { target, otherTargets }: CapacitySettings,
  stated: Distribution | null,
  workload?: Workload,
): Plan['serviceTimes'] {
  const levels = [0.99, ...[target, ...otherTargets].flatMap((each) => ('level' in each ? each.level : []))]
  const quantilesBy = (multipleAt: (level: number) => number): { level: number; multiple: number }[] =>
    [...new Set(levels)].map((level) => ({ level, multiple: multipleAt(level) }))
  if (stated?.kind === 'moments' && stated.scv === 0) return { nearlyConstant: true, quantiles: quantilesBy(() => 1) }
  if (stated || !workload) return undefined
  // Finding a quantile reorders the values, and the workload is shared with later tasks.
  const service = workload.service.slice()
  return {
    nearlyConstant: scv(service) < nearlyConstantScv,
    quantiles: quantilesBy((level) => sampleQuantile(service, level) / mean(service)),
  }
}

export interface Planned {
  plan: Plan
  floor: number
  warnings: string[]
}

export function planFor({
  distributions,
  settings,
  stated = null,
  workload,
}: {
  distributions: ArrivalAndService
  settings: CapacitySettings
  /** The service-time distribution as the user gave it. */
  stated?: Distribution | null
  /** The requests that the distributions were fitted to. */
  workload?: Workload
}): Planned {
  if (isHeavy(distributions.arrival) || isHeavy(distributions.service))
    throw new Refusal(
      'The capacity study cannot solve a distribution with a true power tail; use a "truncated-power-tail" distribution.',
    )
  refuseSilence(distributions.arrival)
  const { room, speed, growth, addedTraffic, exactStates } = settings
  const fitted = meansOf(distributions)
  // A model that keeps the log's rate shares its plan, and so the answers from replay.
  const logged = workload?.info.rate ?? fitted.rate
  const rate = Math.abs(fitted.rate / logged - 1) < 1e-9 ? logged : fitted.rate
  const meanService = settings.meanService ?? fitted.meanService
  const nodes = settings.nodeCount ?? 1
  const work = (rate * meanService) / nodes
  const servers = settings.servers ?? (work < 0.95 ? 1 : Math.min(capacityLimits.servers, Math.ceil(work / 0.7)))
  const traffic = settings.load === undefined ? settings.traffic : (settings.load * servers * speed) / work
  const serviceTimes = serviceTimesOf(settings, stated, workload)
  const untargeted = {
    ...{ rate, meanService, traffic, growth, servers, room, speed, addedTraffic, exactStates },
    ...(serviceTimes && { serviceTimes }),
    ...(nodes > 1 && { nodes, balancer: settings.balancer ?? 'round-robin' }),
  }
  const planner = new ModelPlanner({ ...distributions, plan: { ...untargeted, target: { metric: 'mean', limit: 1 } } })
  const [target, ...otherTargets] = [settings.target, ...settings.otherTargets].map((each) => ({
    ...each,
    limit: each.limit ?? roundUpTo125(proposedSlowdown * (planner.noWaitValue(each) * speed || meanService)),
  }))
  const warnings = surrogateWarnings(distributions.arrival, distributions.service)
  if (settings.servers === undefined && servers > 1) {
    warnings.push(
      `Today's traffic keeps ${formatNumber(work)} workers${nodes > 1 ? ' of each node' : ''} busy on average, so ${formatCount(servers)} were assumed; set the number that you have.`,
    )
  }
  return { plan: { ...untargeted, target, otherTargets }, floor: planner.noWaitValue(target), warnings }
}
