/** Priority classes at one worker: their boundaries, and their mean latencies by formula. */
import { Refusal } from '@shared/refusal'
import { simulationLimits } from '@shared/scenario/simulation'
import type { PriorityFormula, RequestClass, SchedulingSettings } from '@shared/studies/scheduling/schema'
import type { Workload } from '@shared/workload'
import { dot, range, sum, times } from '../linalg/vector'
import { classesBySize } from '../simulation/requests'
import { mean } from '../statistics/moments'
import { bestPartitions, candidateCuts } from './partition'
import { searchSizeClasses, substream } from './size-classes'
import { VariabilityCurve } from './variability'

/** For each class, the sums of service time to the powers 0, 1 and 2, each divided by the total number of requests. */
function classMoments(service: Float64Array, classes: Uint8Array, count: number): Float64Array[] {
  const [shares, first, second] = range(0, 3).map(() => new Float64Array(count))
  for (let k = 0; k < service.length; k++) {
    shares[classes[k]]++
    first[classes[k]] += service[k]
    second[classes[k]] += service[k] ** 2
  }
  return [shares, first, second].map((totals) => times(totals, 1 / service.length))
}

/** The service-time boundaries that minimise the mean latency of M/G/1 with priority to the shorter classes. */
export function fastestBoundaries(service: Float64Array, count: number, load: number, preemptive: boolean): number[] {
  const cuts = candidateCuts(service, 50, [0.99, 0.995, 0.998, 0.999])
  const [shares, first, second] = classMoments(service, classesBySize(service, cuts), cuts.length + 1)
  const rate = load / sum(first)
  function costOf(from: number, to: number): number {
    const [above, upTo] = [from, to].map((end) => rate * sum(first.subarray(0, end)))
    const residual = (rate * sum(preemptive ? second.subarray(0, to) : second)) / 2
    const meanService = sum(first.subarray(from, to)) / (preemptive ? 1 - above : 1)
    return meanService + (sum(shares.subarray(from, to)) * residual) / ((1 - above) * (1 - upTo))
  }
  const found = bestPartitions(cuts.length + 1, count, costOf, (a, b) => a + b)
  return found[found.length - 1].starts.map((start) => cuts[start - 1])
}

export interface Classified {
  /** The class of each request; none is empty. */
  of: Uint8Array
  classes: RequestClass[]
  warnings: string[]
}

type ClassSettings = Pick<SchedulingSettings, 'classes' | 'classCount' | 'preemptive'>

function boundariesFor(
  { gaps, service }: Workload,
  { classes, classCount, preemptive }: ClassSettings,
  load: number,
): [number[], string[]] {
  if (Array.isArray(classes)) return [classes, []]
  const found = classes === 'uncorrelated' ? searchSizeClasses({ gaps, service }).boundaries : null
  if (found?.length) return [found, []]
  return [
    fastestBoundaries(service, classCount, Math.min(load, 0.99), preemptive),
    found
      ? ['No size classes reduce the cross-correlation of this trace, so those with the lowest mean latency were used.']
      : [],
  ]
}

/** Classes in order of priority, the shortest mean service time first. Service times are those at `load`. */
export function classify(workload: Workload, settings: ClassSettings, load: number): Classified {
  const { service, info } = workload
  const labelled = settings.classes === 'labels'
  if (labelled && !workload.classes)
    throw new Refusal('This trace has no class labels; import it again with classes, or use classes by size.')
  const [boundaries, warnings] = labelled ? [[], []] : boundariesFor(workload, settings, load)
  const raw = (labelled && workload.classes) || classesBySize(service, boundaries)
  const [shares, work] = classMoments(service, raw, 256)
  const order = range(0, 256)
    .filter((k) => shares[k] > 0)
    .sort((a, b) => work[a] / shares[a] - work[b] / shares[b])
  if (order.length > 4 * simulationLimits.classes)
    throw new Refusal(
      `This trace has ${order.length} class labels and ${4 * simulationLimits.classes} can be compared; use classes by size.`,
    )
  if (Array.isArray(settings.classes) && !info.service.scaleKnown)
    warnings.push(
      'No service time is known, so the boundaries were compared with placeholder times; give the service times for them to mean what you typed.',
    )
  if (order.length === 1) warnings.push('All requests fall in one class, so priority is the same as FCFS here.')
  else if (order.length <= boundaries.length) warnings.push('Classes that no request falls in were left out.')
  return {
    of: raw.map((k) => order.indexOf(k)),
    classes: order.map((k, i) => ({
      label: labelled ? info.classNames[k] : null,
      upTo: i < order.length - 1 ? (boundaries[k] ?? null) : null,
      share: shares[k],
      workShare: work[k] / sum(work),
      meanService: work[k] / shares[k],
    })),
    warnings,
  }
}

/** Section 4 of Ghosh and Squillante. Results are in mean service times. */
export class PriorityFormulas {
  private readonly shares: Float64Array
  private readonly work: Float64Array
  private readonly squares: Float64Array
  /** The variability of each class alone; null for a class of one request. */
  private readonly alone: (VariabilityCurve | null)[]
  /** The variability of each class merged with those of higher priority. */
  private readonly merged: (VariabilityCurve | null)[]

  constructor(stream: { gaps: Float64Array; service: Float64Array }, classes: Uint8Array, count: number) {
    const moments = classMoments(times(stream.service, 1 / mean(stream.service)), classes, count)
    ;[this.shares, this.work, this.squares] = moments
    function curveOf(from: number, to: number): VariabilityCurve | null {
      const { gaps, service } = substream(stream, classes, from, to)
      return gaps.length > 1 ? new VariabilityCurve(gaps, service) : null
    }
    this.alone = range(0, count).map((k) => curveOf(k, k + 1))
    this.merged = range(0, count).map((k) => curveOf(0, k + 1))
  }

  private formula(
    load: number,
    latencyOf: (k: number, meanService: number, spareCapacity: number) => number,
  ): PriorityFormula {
    const classes = range(0, this.shares.length).map((k) =>
      latencyOf(k, this.work[k] / this.shares[k], 1 - load * sum(this.work.subarray(0, k))),
    )
    return { classes, overall: dot(classes, this.shares) }
  }

  /**
   * Equation 18: each class alone, at the capacity that higher classes leave. The paper computes that capacity from
   * utilisations relative to the reduced capacities, which is wrong from the third class on; here they are relative to
   * the full capacity.
   */
  reducedCapacity(load: number): PriorityFormula {
    return this.formula(
      load,
      (k, meanService, spareCapacity) =>
        meanService / spareCapacity +
        (this.alone[k]?.waitAt((load * this.work[k]) / spareCapacity, meanService / spareCapacity) ?? 0),
    )
  }

  /**
   * Equation 18 leaves out the work of higher classes that an arrival finds. Here that is the wait of classes 1 to k
   * merged, by equation 14; without pre-emption a lower request's residual joins it. Exact for Poisson arrivals.
   */
  mergedClasses(load: number, preemptive: boolean): PriorityFormula {
    return this.formula(load, (k, meanService, spareCapacity) => {
      const work = sum(this.work.subarray(0, k + 1))
      const found = this.merged[k]?.waitAt(load * work, work / sum(this.shares.subarray(0, k + 1))) ?? 0
      if (preemptive) return (meanService + found) / spareCapacity
      return (
        meanService + (found + (load * sum(this.squares.subarray(k + 1))) / (2 * (1 - load * work))) / spareCapacity
      )
    })
  }
}
