/**
 * A load-test schedule: one random draw of the model's traffic, counted in slots of equal length. Counts work for every
 * model, whereas one step for each visit to a phase would not: most phases are stages of a single interarrival time.
 */
import type { Chart, Point } from '@shared/charts/chart'
import { Refusal } from '@shared/refusal'
import { exportDefaults, exportLimits, type ExportRemarks } from '@shared/studies/export/schema'
import { formatCount, formatPercent, formatSeconds, formatValue } from '@shared/units'
import { counted } from '@shared/wording'
import { sum } from '../engine/linalg/vector'
import { phaseShares } from '../engine/models/map'
import { Random } from '../engine/simulation/random'
import { drawIndex, mapSampler } from '../engine/simulation/sampling'
import { checkDrawable, trafficOf, type ExportRequest, type Traffic } from './traffic'

export interface Step {
  milliseconds: number
  requests: number
}

export interface Draw {
  traffic: Traffic
  seed: number
  /** The length of each slot, in milliseconds, and the requests that fell in each. */
  slot: number
  counts: number[]
}

/** The slot lengths that are chosen from, in milliseconds. */
const roundSlots = [
  10,
  20,
  50,
  100,
  200,
  500,
  ...[1, 2, 5, 10, 30, 60, 120, 300, 600, 1800].map((seconds) => 1000 * seconds),
]
/** The maximum number of slots when the user gives no step. */
const defaultMaxSlots = 3000

/** The slot length in milliseconds. `grain` is the shortest time, in milliseconds, that the load tool can express. */
function slotFor(duration: number, step: number | undefined, rate: number, grain: number): number {
  if (step === undefined) {
    // A slot far shorter than an interarrival time only makes the file longer.
    const shortest = Math.max(grain, (1000 * duration) / defaultMaxSlots, Math.min(500 / rate, duration))
    return roundSlots.find((slot) => slot >= shortest) ?? 3_600_000
  }
  const slot = Math.round(1000 * step)
  if (slot % grain !== 0)
    throw new Refusal('This tool counts time in whole seconds; give a step of one second or a multiple of it.')
  if (step > duration)
    throw new Refusal('The step is longer than the whole schedule; shorten the step or lengthen the schedule.')
  if (duration / step > exportLimits.scheduleSteps)
    throw new Refusal(
      `That makes ${formatCount(duration / step)} steps, and a schedule may have ${formatCount(exportLimits.scheduleSteps)}; lengthen the step or shorten the schedule.`,
    )
  return slot
}

export function drawCounts(request: ExportRequest, grain: number): Draw {
  const { duration = exportDefaults.duration, seed = exportDefaults.seed, step, report } = request
  const traffic = trafficOf(request)
  const expected = traffic.rate * duration
  if (expected > exportLimits.scheduledRequests)
    throw new Refusal(
      `That schedule would hold about ${formatCount(expected)} requests, and the maximum is ${formatCount(exportLimits.scheduledRequests)}; shorten it or lower the rate.`,
    )
  checkDrawable(traffic, expected)
  const slot = slotFor(duration, step, traffic.rate, grain)
  const counts = new Array<number>(Math.ceil((1000 * duration) / slot - 1e-9)).fill(0)
  const random = new Random(seed, 2)
  // A test begins at a random time, not just after a request.
  const gap = mapSampler(traffic.arrivals, random, drawIndex(phaseShares(traffic.arrivals), random))
  const slotsEachSecond = 1000 / slot
  let made = 0
  for (let at = gap() * slotsEachSecond; at < counts.length; at += gap() * slotsEachSecond) {
    counts[Math.floor(at)]++
    if (made++ % 65_536 === 0) report({ stage: 'Drawing the schedule', fraction: at / counts.length })
  }
  if (made === 0)
    throw new Refusal('No request fell within the schedule; lengthen it, raise the rate or try another seed.')
  return { traffic, seed, slot, counts }
}

/** One step for each run of slots with the same count. */
export function equalRuns({ slot, counts }: Draw): Step[] {
  const steps: Step[] = []
  counts.forEach((count, i) => {
    if (count !== counts[i - 1]) steps.push({ milliseconds: 0, requests: 0 })
    steps[steps.length - 1].milliseconds += slot
    steps[steps.length - 1].requests += count
  })
  return steps
}

/**
 * The steps of constant Poisson rate that best explain the counts, when each costs `penalty` in log-likelihood:
 * optimal partitioning (Jackson et al. 2005), with PELT pruning (Killick et al. 2012).
 */
export function poissonSteps({ slot, counts }: Pick<Draw, 'slot' | 'counts'>, penalty: number): Step[] {
  const before = [0]
  for (const count of counts) before.push(before[before.length - 1] + count)
  const best = [0]
  const lastStart = [0]
  let starts = [0]
  for (let end = 1; end <= counts.length; end++) {
    const scores = starts.map((start) => {
      const requests = before[end] - before[start]
      return best[start] + (requests && requests * Math.log(requests / (end - start)))
    })
    const winner = scores.reduce((max, score, k) => (score > scores[max] ? k : max), 0)
    best.push(scores[winner] - penalty)
    lastStart.push(starts[winner])
    starts = [...starts.filter((_, k) => scores[k] > best[end]), end]
  }
  const steps: Step[] = []
  for (let end = counts.length; end > 0; end = lastStart[end])
    steps.push({ milliseconds: (end - lastStart[end]) * slot, requests: before[end] - before[lastStart[end]] })
  return steps.reverse()
}

export const rateOf = ({ requests, milliseconds }: Step): number => (1000 * requests) / milliseconds

export const peakRate = (steps: Step[]): number => steps.reduce((max, step) => Math.max(max, rateOf(step)), 0)

function chartOf(steps: Step[], rate: number): Chart {
  let clock = 0
  const points = steps.map((step): Point => [((clock += step.milliseconds) - step.milliseconds) / 1000, rateOf(step)])
  return {
    title: 'The schedule',
    x: { label: 'Time into the test', unit: 'seconds', max: clock / 1000 },
    y: { label: 'Requests', unit: 'rate', min: 0 },
    series: [
      { name: 'Scheduled rate', style: 'step', points: [...points, [clock / 1000, points[points.length - 1][1]]] },
      {
        name: 'Long-run rate',
        style: 'dashed',
        points: [
          [0, rate],
          [clock / 1000, rate],
        ],
      },
    ],
  }
}

/** The notes, warnings and chart of a schedule. `within` is a sentence on what the load tool does inside a step. */
export function describeSchedule({ traffic, seed, slot, counts }: Draw, steps: Step[], within: string): ExportRemarks {
  const requests = sum(counts)
  const seconds = (counts.length * slot) / 1000
  const share = requests / seconds / traffic.rate
  const rates = `${formatValue(requests / seconds, 'rate')} on average and ${formatValue(peakRate(steps), 'rate')} at the peak`
  return {
    notes: [
      `One draw of the traffic, with seed ${seed}: ${counted(requests, 'request')} in ${formatSeconds(seconds)}, ${rates}.`,
      `It has ${counted(steps.length, 'step')} of ${formatSeconds(slot / 1000)} or longer. ${within}`,
    ],
    warnings:
      Math.abs(share - 1) > 0.2
        ? [
            `This draw has ${formatPercent(share)} of the model's long-run rate, because it is short beside the model's busy and calm periods; lengthen it or try other seeds.`,
          ]
        : [],
    chart: chartOf(steps, traffic.rate),
  }
}
