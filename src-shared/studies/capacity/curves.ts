/** The points of the curves of latency against utilisation. */
import { targetsOf, type Plan, type SolvedSetup } from './schema'

/** A sketch follows the form as it changes. It has fewer points than the full curve, and may be less exact. */
export type Detail = 'sketch' | 'full'

const stableLoads: Record<Detail, number[]> = {
  sketch: [0.02, 0.3, 0.6, 0.8, 0.9, 0.95],
  full: [0.02, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95],
}

/** The utilisations of a curve. With a target on rejections they go on into overload. */
export const curveLoads = (plan: Plan, detail: Detail = 'full'): number[] =>
  plan.room !== null && targetsOf(plan).some(({ metric }) => metric === 'loss')
    ? [...stableLoads[detail].slice(0, -1), 1, 1.2]
    : stableLoads[detail]

/** A point at today's speed, for the plan's speed and targets at the same utilisation. */
export function atSpeed(point: SolvedSetup, plan: Plan): SolvedSetup {
  const { speed } = plan
  const targets = targetsOf(plan)
  const shortened = (time: number | null): number | null => time && time / speed
  const values = targets.map(({ metric }, i) => {
    const value = point.values?.[i] ?? null
    return metric === 'loss' ? value : shortened(value)
  })
  const ratios = targets.map(({ limit }, i) => (values[i] ?? Infinity) / limit)
  return {
    ...point,
    speed,
    traffic: point.traffic * speed,
    rate: point.rate * speed,
    throughput: point.throughput && point.throughput * speed,
    value: values[0],
    values,
    binding: ratios.indexOf(Math.max(...ratios)),
    meanResponse: shortened(point.meanResponse),
    quantile: shortened(point.quantile),
    meets: ratios.every((ratio) => ratio <= 1),
  }
}
