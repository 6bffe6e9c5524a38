/** Searches the autoscaler's settings for the fewest node-hours that meet the target. */
import { kubernetesDefaults, type AutoscaleSettings, type Autoscaler } from '@shared/studies/autoscale/schema'
import { bisectIntegers } from '../../linalg/roots'

/** The target utilisations that are tried are the multiples of this, up to 90%. */
const utilizationStep = 0.05
const utilizationSteps = 18
/** The min replicas that are tried, as shares of the fixed fleet, beside one replica. */
const sharesOfFixed = [0.25, 0.5, 0.75]
/** The scale-down windows that are tried beside Kubernetes' own, in seconds. */
const otherWindows = [60, 900]

/** About how many settings a search tries. */
export const expectedTrials = 26

export interface Trial {
  autoscaler: Autoscaler
  nodeHours: number
  meets: boolean
}

/**
 * For each min replicas, bisects for the highest target utilisation that meets the target; then tries other scale-down
 * windows on the best. `base` holds the settings that are not searched, and what the user gave stays as it is.
 */
export function cheapestOf<T extends Trial>(
  base: Autoscaler,
  given: Pick<AutoscaleSettings, 'minReplicas' | 'scaleDownWindow'>,
  fixed: { nodes: number; hours: number },
  play: (autoscaler: Autoscaler) => T,
): T | null {
  const found: { best: T | null } = { best: null }
  function search(minReplicas: number, scaleDownWindow: number): void {
    const misses = (step: number): boolean => {
      const targetUtilization = Number((step * utilizationStep).toFixed(2))
      const trial = play({ ...base, minReplicas, scaleDownWindow, targetUtilization })
      if (trial.meets && trial.nodeHours < (found.best?.nodeHours ?? Infinity)) found.best = trial
      return !trial.meets
    }
    if (minReplicas * fixed.hours < (found.best?.nodeHours ?? Infinity)) bisectIntegers(misses, 0, utilizationSteps + 1)
  }
  const minimums = [1, ...sharesOfFixed.map((share) => Math.ceil(share * fixed.nodes))].filter(
    (count) => count === 1 || (count < fixed.nodes && count <= base.maxReplicas),
  )
  for (const minReplicas of given.minReplicas ? [given.minReplicas] : new Set(minimums))
    search(minReplicas, given.scaleDownWindow ?? kubernetesDefaults.scaleDownWindow)
  const chosen = found.best?.autoscaler.minReplicas
  if (chosen && given.scaleDownWindow === undefined) for (const window of otherWindows) search(chosen, window)
  return found.best
}
