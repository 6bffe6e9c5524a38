/**
 * The decisions of Kubernetes' horizontal pod autoscaler, as its documentation gives them under "Algorithm details" and
 * "Configurable scaling behavior". A ready pod always has its metric, so the rule for missing ones is left out.
 */
import { clamp } from '@shared/clamp'
import type { Autoscaler } from '@shared/studies/autoscale/schema'

/** Keeps a product such as 3 * (0.4 / 0.6) from being rounded up past 2. */
const slack = 1e-9
const roundedUp = (value: number): number => Math.ceil(value - slack)

export class Controller {
  private recommendations: { time: number; replicas: number }[] = []
  private changes: { time: number; by: number }[] = []

  constructor(private readonly settings: Autoscaler) {}

  /** The replicas to have from `now`, given the mean utilisation of those that are ready. */
  decide(now: number, ready: number, starting: number, utilization: number): number {
    const { minReplicas, maxReplicas } = this.settings
    const current = ready + starting
    const stable = this.stabilized(now, current, this.proposal(ready, starting, utilization))
    const desired = clamp(this.limited(now, current, stable), minReplicas, maxReplicas)
    if (desired !== current) this.changes.push({ time: now, by: desired - current })
    return desired
  }

  /** ceil(replicas * utilisation / target). Before scaling up, pods that are starting count as idle. */
  private proposal(ready: number, starting: number, utilization: number): number {
    const { targetUtilization, tolerance } = this.settings
    const current = ready + starting
    const ratio = utilization / targetUtilization
    if (ratio > 1 && (ratio * ready) / current <= 1 + tolerance + slack) return current
    return Math.abs(ratio - 1) <= tolerance + slack ? current : roundedUp(ratio * ready)
  }

  /** It scales up to the lowest proposal of one window, and down to the highest of the other. */
  private stabilized(now: number, current: number, proposal: number): number {
    const { scaleUpWindow, scaleDownWindow } = this.settings
    const { recommendations } = this
    // An autoscaler that has just started remembers the replicas that it found.
    if (recommendations.length === 0) recommendations.push({ time: now, replicas: current })
    let lowest = proposal
    let highest = proposal
    for (const { time, replicas } of recommendations) {
      if (time > now - scaleUpWindow) lowest = Math.min(lowest, replicas)
      if (time > now - scaleDownWindow) highest = Math.max(highest, replicas)
    }
    recommendations.push({ time: now, replicas: proposal })
    while (recommendations[0].time < now - Math.max(scaleUpWindow, scaleDownWindow)) recommendations.shift()
    return clamp(current, lowest, highest)
  }

  /** Each policy bounds the change from the replicas at the start of its period. */
  private limited(now: number, current: number, wanted: number): number {
    if (wanted === current) return current
    const sign = Math.sign(wanted - current)
    const { scaleUp, scaleDown } = this.settings
    const { policies, select } = sign > 0 ? scaleUp : scaleDown
    if (select === 'disabled') return current
    const longest = Math.max(...[...scaleUp.policies, ...scaleDown.policies].map(({ period }) => period))
    this.changes = this.changes.filter(({ time }) => time > now - longest)
    const steps = policies.map(({ type, value, period }) => {
      const changed = this.changes.reduce((total, { time, by }) => total + (time > now - period ? by : 0), 0)
      const allowed = type === 'pods' ? value : roundedUp(((current - changed) * value) / 100)
      return allowed - sign * changed
    })
    return current + sign * clamp(Math[select](...steps), 0, Math.abs(wanted - current))
  }
}
