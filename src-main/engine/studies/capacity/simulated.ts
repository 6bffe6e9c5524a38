/** What the planners that simulate have in common. */
import type { Setup } from '@shared/studies/capacity/schema'
import type { TimeDistribution } from '../../queues/time-distribution'

/** A search's relative tolerance, which is finer than the sampling error of a simulation. */
export const simulationTolerance = 4e-3

/** The percentiles that stand for a whole simulated distribution. */
export const tailLevels = [0.01, 0.1, 0.3, 0.5, 0.7, 0.8, 0.9, 0.95, 0.98, 0.99, 0.995, 0.998, 0.999]

/** The distribution through the quantiles at `tailLevels`, with a tail that falls exponentially between them. */
export function distributionThrough(quantiles: number[]): TimeDistribution {
  const times = quantiles.map((_, i) => Math.max(...quantiles.slice(0, i + 1)))
  const logTails = tailLevels.map((level) => Math.log(1 - level))
  return {
    tail(t) {
      const i = times.findIndex((time) => time >= t)
      if (i <= 0) return i === 0 ? 1 : 0
      const share = (t - times[i - 1]) / (times[i] - times[i - 1])
      return Math.exp(logTails[i - 1] + share * (logTails[i] - logTails[i - 1]))
    },
    quantile: (level) => times.at(tailLevels.findIndex((each) => each >= level)) ?? 0,
  }
}

/** The solver's nearest queue to one node of a setup: its share of the traffic, and its work at the limit alone. */
export const nodeSetup = ({ nodes = 1, ...setup }: Setup): Setup => ({ ...setup, traffic: setup.traffic / nodes })

/** Keeps the last few results, as a search asks about the same setup several times. */
export class Recent<Value> {
  private readonly values = new Map<string, Value>()

  constructor(private readonly size: number) {}

  get(key: unknown, compute: () => Value): Value {
    const name = JSON.stringify(key)
    const value = this.values.has(name) ? (this.values.get(name) as Value) : compute()
    this.values.delete(name)
    this.values.set(name, value)
    for (const oldest of [...this.values.keys()].slice(0, -this.size)) this.values.delete(oldest)
    return value
  }
}
