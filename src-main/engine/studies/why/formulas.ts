/** The formulas that stand beside a replay's split of the latency. */
import type { LatencyParts, WhyAtLoad } from '@shared/studies/why/schema'
import { sum } from '../../linalg/vector'
import type { VariabilityCurve } from '../../workload/variability'

/** `waitFor` gives the formula's mean wait, in seconds, for a value of C_A^2 + C_S^2 - 2 C_AS^2. */
export function formulasAt(
  curve: VariabilityCurve,
  load: number,
  parts: LatencyParts,
  waitFor: (variability: number) => number,
): Omit<WhyAtLoad, 'load' | 'parts' | 'dependenceNoise'> {
  const replay = sum(Object.values(parts))
  const latencyFor = (variability: number): number => parts.service + waitFor(variability)
  const { variability, longEnough } = curve.forLoad(load)
  const [single] = curve.points
  const { value, interval } = variability.total
  const hindsight = [...curve.points, variability]
    .map(({ batchSize, total }) => ({ batchSize, response: latencyFor(total.value) }))
    .reduce((a, b) => (Math.abs(b.response - replay) < Math.abs(a.response - replay) ? b : a))
  return {
    replay,
    kingman: latencyFor(single.arrival.value + single.service.value),
    heavyTraffic: {
      value: latencyFor(value),
      interval: interval && [latencyFor(interval[0]), latencyFor(interval[1])],
    },
    heavyTrafficWait: waitFor(value),
    variability,
    longEnough,
    hindsight,
  }
}
