/** Puts replay's answers in place of the model's wherever the log refutes the model. */
import { isFound, targetsOf, type CapacityAnswer, type Needs, type SolvedSetup, type Plan } from './schema'

/** Replay's utilisation or speed may differ from the model's by this share before the model counts as wrong. */
export const agreement = 0.15
/** With service times drawn from a stated distribution, replay's own figures are uncertain by about this share. */
const samplingError = 0.05

const excessOf = (plan: Plan, { values = [] }: SolvedSetup): number =>
  Math.max(...targetsOf(plan).map(({ limit }, i) => (values[i] ?? Infinity) / limit))

function refutes({ plan, workload, replay, ...model }: CapacityAnswer, need: 'servers' | 'speed' | 'room'): boolean {
  const [claimed, replayed] = [model[need], replay?.[need]]
  if (!claimed || !replayed) return false
  if (!isFound(claimed) || !isFound(replayed)) return isFound(claimed) !== isFound(replayed)
  if (need === 'room') return (replayed.room ?? 0) > (claimed.room ?? 0)
  if (need === 'speed') return Math.abs(claimed.speed / replayed.speed - 1) > agreement
  const slack = workload?.service.law ? samplingError : 0
  if (replayed.servers > claimed.servers)
    return !replay?.atModelWorkers || excessOf(plan, replay.atModelWorkers) > 1 + slack
  return replayed.servers < claimed.servers && excessOf(plan, replayed) <= 1 - slack
}

export function checkedByReplay(result: CapacityAnswer): CapacityAnswer {
  const { replay, planned } = result
  if (!replay?.planned) return result
  const wrong = (['servers', 'speed', 'room'] as const).filter((need) => refutes(result, need))
  const refuted: Partial<Needs> = Object.fromEntries(wrong.map((need) => [need, result[need]]))
  const replaced: Partial<Needs> = Object.fromEntries(wrong.map((need) => [need, replay[need]]))
  const between = (a: number | null = null, b: number | null = null): [number | null, number | null] =>
    a === null || b === null ? [a ?? b, null] : [Math.min(a, b), Math.max(a, b)]
  const { meanResponse, quantile, values = [] } = replay.planned
  const range = {
    meanResponse: between(planned.meanResponse, meanResponse),
    quantile: between(planned.quantile, quantile),
    values: values.map((value, i) => between(planned.values?.[i], value)),
  }
  return { ...result, ...replaced, refuted, planned: { ...planned, range } }
}
