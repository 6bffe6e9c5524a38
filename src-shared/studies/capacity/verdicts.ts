/** Says how a model's capacity answers stand against replay of the log. */
import { tolerance } from '../../accuracy'
import { quantileName } from '../../target'
import { formatPercent } from '../../units'
import { counted, listed, sentences } from '../../wording'
import { agreement } from './checked'
import { isFound, isRare, levelOf, type CapacityAnswer } from './schema'
import { valuesText } from './wording'

export function replayVerdict({ replay, highest: { faster } }: CapacityAnswer): { finding?: string; warning?: string } {
  if (!replay) return {}
  if (replay.highestLoad === null) {
    if (!isFound(faster)) return {}
    return replay.highest
      ? {
          warning: `The model allows ${formatPercent(faster.load)} utilisation, which replay of the log does not bear out.`,
        }
      : { finding: `${replay.reason} The answer rests on the model alone.` }
  }
  const shown = `Replay of the log itself meets the target up to ${formatPercent(replay.highestLoad)} utilisation`
  if (!isFound(faster))
    return { warning: `${shown}, so the model, which finds no such utilisation, is wrong about this target.` }
  const error = faster.load / replay.highestLoad - 1
  if (Math.abs(error) <= agreement)
    return {
      finding: `${shown}; the model's utilisation is within ${formatPercent(Math.max(0.001, Math.abs(error)))} of that.`,
    }
  return {
    warning: `${shown}, so the model's ${formatPercent(faster.load)} is too ${error > 0 ? 'optimistic' : 'pessimistic'} here; plan from replay, or try another model.`,
  }
}

export function workersVerdict({ plan, replay, refuted, servers }: CapacityAnswer): {
  finding?: string
  warning?: string
} {
  const checked = replay?.atModelWorkers
  if (!checked) {
    const isUnchecked = replay?.highest && !replay.planned && isFound(servers)
    return isUnchecked
      ? { finding: 'Replay cannot show added traffic, so the workers and speed rest on the model alone.' }
      : {}
  }
  const gives = checked.value === null ? 'the queue grows without end' : valuesText(plan, checked)
  const text = `${counted(checked.servers, 'worker')}, with which ${gives} in replay`
  return refuted?.servers
    ? { warning: `The model asks for ${text}, so the number given is replay's.` }
    : { finding: `The model asks for ${text}.` }
}

/** For a model whose latency at the planned setup is further from replay's than a trusted model's may be. */
export function plannedMissWarning({ plan, planned, replay, assumed }: CapacityAnswer): string | false {
  // Without a service time, today's utilisation is a placeholder that nobody asked about.
  if (!replay?.planned || (assumed?.serviceTime && !assumed.traffic)) return false
  const miss = (name: string, model: number | null, replayed: number | null, allowed: number): string | false => {
    const error = model && replayed ? model / replayed - 1 : 0
    return Math.abs(error) > allowed && `${name} is ${formatPercent(Math.abs(error))} too ${error > 0 ? 'high' : 'low'}`
  }
  const level = levelOf(plan)
  const misses = sentences(
    miss('mean latency', planned.meanResponse, replay.planned.meanResponse, tolerance.mean),
    !isRare({ metric: 'quantile', level, limit: 1 }, replay.requests) &&
      miss(quantileName(level), planned.quantile, replay.planned.quantile, tolerance.p99),
  )
  return (
    misses.length > 0 &&
    `At ${formatPercent(planned.load)} utilisation the model's ${listed(misses)}, checked against replay of the log. The latency given is replay's, but the model's curves carry that error.`
  )
}
