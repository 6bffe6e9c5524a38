/** Fills in the capacity settings that the user left open: the workers, the traffic and the target's limit. */
import { isHeavy } from '@shared/distributions'
import { Refusal } from '@shared/refusal'
import { capacityLimits, type CapacitySettings, type Plan } from '@shared/studies/capacity/schema'
import { formatCount, formatNumber } from '@shared/units'
import { distributionMoments, processRate, refuseSilence, surrogateWarnings } from '../../models/convert'
import { Planner, type ArrivalAndService } from './planner'

/** The next of 1, 2, 5, 10, 20, ... times a power of ten. */
function roundUpTo125(value: number): number {
  const power = Math.floor(Math.log10(value))
  return [1, 2, 5, 10].map((digit) => Number(`${digit}e${power}`)).find((round) => round >= value) ?? value
}

/** A proposed target is at least this many times what the service time alone gives. */
const proposedSlowdown = 4

export const meansOf = ({ arrival, service }: ArrivalAndService): { rate: number; meanService: number } => ({
  rate: processRate(arrival),
  meanService: distributionMoments(service).mean,
})

export function planFor({
  distributions,
  settings,
}: {
  distributions: ArrivalAndService
  settings: CapacitySettings
}): {
  plan: Plan
  floor: number
  warnings: string[]
} {
  if (isHeavy(distributions.arrival) || isHeavy(distributions.service))
    throw new Refusal(
      'The capacity study cannot solve a distribution with a true power tail; use a "truncated-power-tail" distribution.',
    )
  refuseSilence(distributions.arrival)
  const { room, speed, growth, addedTraffic, exactStates } = settings
  const fitted = meansOf(distributions)
  const rate = fitted.rate
  const meanService = settings.meanService ?? fitted.meanService
  const work = rate * meanService
  const servers = settings.servers ?? (work < 0.95 ? 1 : Math.min(capacityLimits.servers, Math.ceil(work / 0.7)))
  const traffic = settings.load === undefined ? settings.traffic : (settings.load * servers * speed) / work
  const untargeted = { rate, meanService, traffic, growth, servers, room, speed, addedTraffic, exactStates }
  const floor = new Planner({
    ...distributions,
    plan: { ...untargeted, target: { ...settings.target, limit: 1 } },
  }).noWaitValue()
  const limit = settings.target.limit ?? roundUpTo125(proposedSlowdown * floor * speed)
  const warnings = surrogateWarnings(distributions.arrival, distributions.service)
  if (settings.servers === undefined && servers > 1) {
    warnings.push(
      `Today's traffic keeps ${formatNumber(work)} workers busy on average, so ${formatCount(servers)} ${servers === 1 ? 'was' : 'were'} assumed; set the number that you have.`,
    )
  }
  return { plan: { ...untargeted, target: { ...settings.target, limit } }, floor, warnings }
}
