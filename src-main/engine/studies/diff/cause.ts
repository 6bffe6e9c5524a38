/** Names what changed, and which change did most to the latency. */
import { isClear, isClearShift, ratioOf } from '@shared/studies/diff/changes'
import type { DiffAnswer, DiffSide, Factor, Ratio } from '@shared/studies/diff/schema'

type Compared = Pick<DiffAnswer, 'before' | 'after' | 'change' | 'intervals' | 'endpoints'>

/** One endpoint whose work changed by this much is a change of work, however few requests it has. */
const minEndpointChange = 0.2
/** Burstiness that changed by this much can explain a change in waiting. */
const minBurstChange = 0.5
/** Two load tests whose users differ by less than this share have the same traffic. */
const minUsersChange = 0.05

const clearLog = (change: Ratio | null, size?: number): number => (isClear(change, size) ? Math.log(change.ratio) : 0)

/** The logarithm of latency over work. */
export const waitingLog = ({ meanWork, meanWait }: Pick<DiffSide, 'meanWork' | 'meanWait'>): number =>
  meanWork ? Math.log1p((meanWait ?? 0) / meanWork) : 0

/** In a closed load test the throughput is an outcome, and the users are the traffic. */
function trafficChange(answer: Compared): { kind: DiffAnswer['traffic']; log: number } {
  const { before, after } = answer
  if (!before.users || !after.users) return { kind: 'rate', log: clearLog(ratioOf(answer, 'rate')) }
  const log = Math.log(after.users / before.users)
  return { kind: 'users', log: Math.abs(log) > minUsersChange ? log : 0 }
}

/**
 * How many percent of latency one percent more utilisation adds through waiting. On one worker that is the ratio of
 * waiting to work; where the utilisation moved, the two sides also measure it.
 */
function sensitivityOf({ before, after, change }: Compared): number {
  const [from, to] = [waitingLog(before), waitingLog(after)]
  const busier = Math.log((change.rate ?? 1) * (change.meanWork ?? 1))
  return Math.max(0.01, Math.expm1((from + to) / 2), Math.abs(busier) > 0.1 ? (to - from) / busier : 0)
}

/** `burstiness` is the change in how unevenly requests arrive. */
export function causeOf(answer: Compared, burstiness: Ratio | null): Pick<DiffAnswer, 'cause' | 'factors' | 'traffic'> {
  const { endpoints, change } = answer
  const traffic = trafficChange(answer)
  const sensitivity = sensitivityOf(answer)
  const latency = clearLog(ratioOf(answer, 'meanResponse')) || clearLog(ratioOf(answer, 'p99'))
  const work = ratioOf(answer, change.mix === null ? 'meanWork' : 'sameMixWork')
  // What each does to the logarithm of the latency. Work acts by itself and through the utilisation.
  const effects: Record<Factor, number> = {
    traffic: sensitivity * traffic.log,
    work: (1 + sensitivity) * clearLog(work),
    mix: (1 + sensitivity) * clearLog(ratioOf(answer, 'mix')),
  }
  const rank = (factor: Factor): number => Math.abs(effects[factor]) * (effects[factor] * latency < 0 ? 1e-6 : 1)
  const factors = (['traffic', 'work', 'mix'] as const)
    .filter((each) => effects[each] !== 0)
    .sort((a, b) => rank(b) - rank(a))
  const add = (factor: Factor, applies: boolean): unknown =>
    applies && !factors.includes(factor) && factors.push(factor)
  const isBursts = factors.length === 0 && clearLog(burstiness, minBurstChange) * latency > 0
  add('traffic', isBursts)
  add(
    'work',
    endpoints.some((each) => each.workChanged && isClear(each.work, minEndpointChange)),
  )
  add('mix', change.mix === null && endpoints.some(({ share }) => isClearShift(share)))
  return {
    cause: factors[0] ?? 'none',
    factors,
    traffic: isBursts ? 'bursts' : traffic.log === 0 ? null : traffic.kind,
  }
}
