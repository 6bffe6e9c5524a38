/** Scores whole readings of a log's timing: which field is the duration, in which unit, and what the timestamp marks. */
import { timeUnits, type TimeUnit } from '@shared/import-settings'
import { sum } from '../../engine/linalg/vector'
import { shareOf } from '../format'
import { medianOf } from '../values/timestamps'
import type { DurationField } from './duration-fields'
import type { LineOrder } from './line-order'

export type Moment = 'start' | 'end'

/** A field with its value in each row: in seconds if the values carry their units, and NaN where there is none. */
export interface MeasuredField extends DurationField {
  values: number[]
}

/** Scores and evidence are logarithms of odds, against the file's having no duration. */
export interface Timing {
  field: MeasuredField
  unit: TimeUnit
  marks: Moment
  score: number
  /** The part of the score that comes from the order of the lines. */
  evidence: number
  /** The mean number of requests in progress. */
  concurrency: number
}

export interface TimingPriors {
  /** The weight for timestamps that mark starts, unless the field has one of its own. */
  startWeight: number
  /** The chance that the lines were sorted by start, and not left in the order in which the requests ended. */
  sortedChance: number
  /** What the user or the producer's documentation says the timestamps mark. */
  marks?: Moment
}

/** Median latencies are taken to lie round this many seconds, with a standard deviation of so many powers of ten. */
const typicalLatency = 0.05
const latencyDecades = 1.3
/** Hardly a request is served in fewer seconds than this. */
const minLatency = 2e-5
/** Hardly a system has more requests than this in progress. */
const maxConcurrency = 3000
/** Up to this share of lines out of order is stray; more needs a cause. */
const strayDisorder = 0.02

const meanOf = (values: number[]): number => {
  const known = values.filter((value) => value >= 0)
  return sum(known) / known.length
}

/** How plausible these durations are, in seconds, for any server. */
function magnitudeWeight(seconds: number[], concurrency: number): number {
  const positive = seconds.filter((value) => value > 0)
  if (positive.length === 0) return 0
  const decades = Math.log10(medianOf(positive) / typicalLatency) / latencyDecades
  const tooQuick = shareOf(positive, (value) => value < minLatency) > 0.05 ? 3 : 0
  return -(decades ** 2) / 2 - tooQuick - (concurrency > maxConcurrency ? 2 * Math.log10(concurrency / 300) : 0)
}

/** log(chance + (1 - chance) exp(gain)), without overflow. */
function mixed(chance: number, gain: number): number {
  const top = Math.max(0, gain)
  return top + Math.log(chance * Math.exp(-top) + (1 - chance) * Math.exp(gain - top))
}

function timingsOf(field: MeasuredField, order: LineOrder, priors: TimingPriors): Timing[] {
  const { statedUnit, values } = field
  const units = statedUnit ? { [statedUnit === 'own' ? 's' : statedUnit]: 0 } : field.unitWeights
  const ofStarts = order.evidenceOfStarts(values) + order.evidenceOfLateLines(values)
  const scaled = (Object.entries(units) as [TimeUnit, number][]).map(([unit, weight]) => {
    const seconds = values.map((value) => value * timeUnits[unit])
    const concurrency = order.rate * meanOf(seconds)
    const gains = { start: order.gainFrom(seconds), end: order.gainFrom(seconds.map((value) => -value)) }
    return { unit, concurrency, gains, weight: weight + (statedUnit ? 0 : magnitudeWeight(seconds, concurrency)) }
  })
  // The weights of the units rank them, and do not count against the field.
  const bestWeight = Math.max(...scaled.map(({ weight }) => weight))
  // Lines from several writers, or from a buffer, are in no order that a duration could explain.
  const isShuffled =
    order.disorder > strayDisorder && scaled.every(({ gains }) => Math.max(gains.start, gains.end) <= 0)
  return scaled.flatMap(({ unit, concurrency, gains, weight }) =>
    (priors.marks ? [priors.marks] : (['start', 'end'] as const)).map((marks) => {
      const sign = marks === 'start' ? 1 : -1
      const ordered = isShuffled ? 0 : mixed(marks === 'start' ? priors.sortedChance : 0.9, gains[marks])
      const evidence = ordered + (priors.marks ? 0 : Math.min(0, sign * ofStarts))
      const startWeight = priors.marks ? 0 : (field.startWeights[unit] ?? 0) + priors.startWeight
      const score = field.weight + weight - bestWeight + Math.min(0, sign * startWeight) + evidence
      return { field, unit, marks, score, evidence, concurrency }
    }),
  )
}

const secondsOf = ({ field, unit }: Timing): number[] => field.values.map((value) => value * timeUnits[unit])

/** Whether one duration is on nearly every line a part of the other, as the upstream's time is of the whole. */
export function isPartOf(part: Timing, whole: Timing): boolean {
  const [isStated, isWholeStated] = [part, whole].map(({ field }) => field.statedUnit !== undefined)
  if (isStated !== isWholeStated && part.unit !== whole.unit) return false
  // Two fields with no unit are taken to share one.
  const [parts, wholes] = [secondsOf({ ...part, unit: isStated ? part.unit : whole.unit }), secondsOf(whole)]
  const rows = [...parts.keys()].filter((row) => parts[row] >= 0 && wholes[row] >= 0)
  const isWithin = (row: number): boolean => parts[row] <= 1.001 * wholes[row] + (parts[row] >= 0.002 ? 0.001 : 0)
  return shareOf(rows, isWithin) > 0.97 && sum(rows.map((row) => wholes[row] - parts[row])) > 0
}

/** Whether two durations have the same mean, to within a few percent. */
export function isSameAs(one: Timing, other: Timing): boolean {
  const [a, b] = [meanOf(secondsOf(one)), meanOf(secondsOf(other))]
  return Math.abs(a - b) <= 0.03 * Math.max(a, b)
}

/** Every reading, the best first. Of equal ones, that with the earlier field and then with starts comes first. */
export function scoreTimings(fields: MeasuredField[], order: LineOrder, priors: TimingPriors): Timing[] {
  const byScore = (a: Timing, b: Timing): number => b.score - a.score
  const byField = fields.map((field) => timingsOf(field, order, priors).sort(byScore))
  const isPart = ([own]: Timing[]): boolean =>
    byField.some(([other]) => other.field.weight > Math.max(0, own.field.weight - 1.5) && isPartOf(own, other))
  return byField
    .flatMap((timings) => (isPart(timings) ? timings.map((each) => ({ ...each, score: each.score - 3 })) : timings))
    .sort(byScore)
}
