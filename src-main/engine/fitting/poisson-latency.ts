/**
 * The p99 latency of M/G/1 with a sample as its service times. The wait is a geometric sum of residual service times
 * (Pollaczek-Khinchine), which is summed on a grid by a recursion.
 */
import { allocate, type Vector } from '../linalg/vector'

const gridPoints = 500

/** Spreads each value over the two grid points round it, which keeps the mean. The last entry holds what lies beyond. */
function onGrid(sample: Float64Array, step: number): Vector {
  const shares = allocate(gridPoints + 2)
  for (let k = 0; k < sample.length; k++) {
    const at = Math.min(gridPoints, sample[k] / step)
    const below = Math.floor(at)
    shares[below] += (below + 1 - at) / sample.length
    shares[below + 1] += (at - below) / sample.length
  }
  return shares
}

/** In grid steps; null if it lies beyond the grid. */
function p99OnGrid(sample: Float64Array, utilization: number, step: number): number | null {
  const service = onGrid(sample, step)
  // A residual time is in each cell with the chance that a service time is longer, and half of that goes to either edge.
  const residual = allocate(gridPoints + 1)
  for (let i = 0, longer = 1; i < gridPoints; i++) {
    longer -= service[i]
    residual[i] += (step * longer) / 2
    residual[i + 1] += (step * longer) / 2
  }
  const wait = allocate(gridPoints)
  for (let n = 0, below = 0; n < gridPoints; n++) {
    let reached = 0
    for (let i = 1; i <= n; i++) reached += residual[i] * wait[n - i]
    wait[n] = (n === 0 ? 1 - utilization : utilization * reached) / (1 - utilization * residual[0])
    let share = 0
    for (let i = 0; i <= n; i++) share += service[i] * wait[n - i]
    if (below + share >= 0.99) return n - 0.5 + (0.99 - below) / share
    below += share
  }
  return null
}

/** `sample` has mean 1. The result is within about 1%. */
export function poissonP99(sample: Float64Array, utilization: number): number {
  let step = 0.03
  for (let tries = 0; ; tries++) {
    const steps = p99OnGrid(sample, utilization, step)
    if (steps === null) step *= 3
    else if (steps > gridPoints / 5 || tries > 30) return Math.max(step / 2, steps * step)
    else step *= Math.max(1, steps) / (0.6 * gridPoints)
  }
}
