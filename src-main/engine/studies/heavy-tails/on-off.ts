/** The Pareto ON/OFF arrivals of Nossenson and Attiya's section 5.2, and the N-Burst process that approximates them. */
import type { NBurstProcess, ParetoDistribution } from '@shared/distributions'
import { Refusal } from '@shared/refusal'
import type { HeavySource } from '@shared/studies/heavy-tails/schema'
import { distributionMoments } from '../../models/convert'
import { RequestHeap } from '../../simulation/heaps'
import { Random } from '../../simulation/random'
import { distributionSampler, type Sampler } from '../../simulation/sampling'

type OnOff = Extract<HeavySource, { kind: 'on-off' }>

const pareto = (period: OnOff['on']): ParetoDistribution => ({ kind: 'pareto', ...period })

/**
 * Samples the interarrival times of the merged sources. Each source starts OFF. Its interarrival clock runs only while
 * it is ON, and resumes in its next ON period.
 */
export function onOffSampler({ sources, on, off, gap }: OnOff, random: Random): Sampler {
  const [drawOn, drawOff, drawGap] = [on, off, gap].map((period) => distributionSampler(pareto(period), random))
  const onTimeLeft = new Float64Array(sources)
  const arrivals = new RequestHeap()
  function schedule(source: number, from: number): void {
    const wait = drawGap()
    let time = from + wait
    for (onTimeLeft[source] -= wait; onTimeLeft[source] < 0; onTimeLeft[source] += drawOn()) time += drawOff()
    arrivals.push(source, time)
  }
  for (let source = 0; source < sources; source++) schedule(source, 0)
  let now = 0
  return () => {
    const before = now
    now = arrivals.minKey
    schedule(arrivals.pop(), now)
    return now - before
  }
}

/** The sampler steps through every burst, so it is too slow when nearly all bursts are empty. */
export function refuseEmptyBursts(meanOn: number, peakRate: number): void {
  if (meanOn * peakRate >= 0.005) return
  throw new Refusal(
    'Fewer than one burst in 200 would hold a request, which is too slow to simulate; make the ON times longer or the interarrival times within them shorter.',
  )
}

/** The N-Burst with the same means and the same tail index of the ON times, in the paper's five phases. */
export function matchingBursts({ sources, on, off, gap }: OnOff): NBurstProcess {
  const [meanOn, meanOff, meanGap] = [on, off, gap].map((period) => distributionMoments(pareto(period)).mean)
  return { kind: 'n-burst', sources, phases: 5, alpha: on.shape, theta: 0.5, meanOn, meanOff, peakRate: 1 / meanGap }
}
