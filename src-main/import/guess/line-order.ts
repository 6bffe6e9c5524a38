/**
 * What the order of a log's lines says of its timestamps and durations. A server writes a line when the request ends,
 * so timestamps that mark starts are out of order, and fall into order only when the right durations are added.
 */
import { sampleCorrelation } from 'simple-statistics'
import { sum } from '../../engine/linalg/vector'

/** The chance that two neighbouring lines are out of order for no reason that the fields show. */
const strayChance = 0.003
/** The seconds that may pass between taking a timestamp and writing its line. */
const writeDelay = 1e-3
/** A correlation counts as evidence from this many standard errors on. */
const minDeviations = 3.5
const maxDependenceEvidence = 8
/** The chance that a line with a start time is out of order, yet quicker than the one above. */
const quickerChance = 0.03

/** P(U - V > -x) for independent U and V, uniform from 0 to 1: the triangular distribution function. */
const triangular = (x: number): number => (x <= -1 ? 0 : x >= 1 ? 1 : x < 0 ? (1 + x) ** 2 / 2 : 1 - (1 - x) ** 2 / 2)

/** Ranks, with the mean rank for equal values. */
function ranksOf(values: number[]): number[] {
  const sorted = values.toSorted((a, b) => a - b)
  const lowest = new Map(sorted.map((value, k) => [value, k] as const).reverse())
  const highest = new Map(sorted.map((value, k) => [value, k]))
  return values.map((value) => ((lowest.get(value) ?? 0) + (highest.get(value) ?? 0)) / 2)
}

export class LineOrder {
  /** Neighbouring rows, the earlier first even if the file has the newest first, and the seconds between them. */
  private readonly pairs: { before: number; after: number; step: number }[]
  /** How far a timestamp may be from the moment at which its line was written, in seconds. */
  private readonly slack: number
  /** Requests a second, leaving out the longest pauses; NaN if all the rows have one time. */
  readonly rate: number
  /** The share of the lines whose timestamp is before that of the line above. */
  readonly disorder: number

  /** `times` has each row's timestamp in seconds from any nearby moment, or NaN. */
  constructor(times: number[]) {
    const rows = [...times.keys()].filter((row) => Number.isFinite(times[row]))
    const steps = rows.slice(1).map((row, k) => times[row] - times[rows[k]])
    if (sum(steps.map(Math.sign)) < -0.15 * steps.filter(Boolean).length) rows.reverse()
    this.pairs = rows.slice(1).map((after, k) => ({ before: rows[k], after, step: times[after] - times[rows[k]] }))
    const isOnTicks = (tick: number): boolean =>
      steps.every((step) => Math.abs(step / tick - Math.round(step / tick)) < 1e-4)
    this.slack = [60, 1, 0.1, 0.01].find(isOnTicks) ?? writeDelay
    const sorted = rows.map((row) => times[row]).sort((a, b) => a - b)
    const gaps = sorted.slice(1).map((time, k) => time - sorted[k])
    const busy = gaps.sort((a, b) => a - b).slice(0, Math.ceil(0.98 * gaps.length))
    this.rate = busy.length / sum(busy) < Infinity ? busy.length / sum(busy) : NaN
    this.disorder = this.pairs.filter(({ step }) => step < 0).length / Math.max(1, this.pairs.length)
  }

  /**
   * How much better the lines are ordered by timestamp + `shifts` (seconds, or NaN) than by timestamp, as the logarithm
   * of a ratio of likelihoods. Each pair of lines counts with the chance that it is in order, given that a timestamp
   * is known only to within a tick. A shift that leaves over half of the disorder unexplained gains nothing.
   */
  gainFrom(shifts: number[]): number {
    let gain = 0
    let inverted = 0
    let unexplained = 0
    for (const { before, after, step } of this.pairs) {
      const shifted = step + shifts[after] - shifts[before]
      if (Number.isNaN(shifted)) continue
      const [asWritten, asShifted] = [triangular(step / this.slack), triangular(shifted / this.slack)]
      gain += Math.log((strayChance + asShifted) / (strayChance + asWritten))
      if (asWritten < strayChance) inverted++
      if (asShifted < strayChance / 10) unexplained++
    }
    return inverted > 0 && unexplained <= inverted / 2 ? gain : Math.min(gain, 0)
  }

  /**
   * Evidence that timestamps mark starts, from the lines that are out of order: such a line was written late, so it is
   * slower than the one above. By any other cause it is as often quicker. This holds however coarse the clock is.
   */
  evidenceOfLateLines(durations: number[]): number {
    const changes = this.pairs
      .filter(({ step }) => step < 0)
      .map(({ before, after }) => durations[after] - durations[before])
      .filter(Boolean)
    const evidence = sum(changes.map((change) => Math.log(2 * (change > 0 ? 1 - quickerChance : quickerChance))))
    return Math.min(Math.max(0, evidence), maxDependenceEvidence)
  }

  /**
   * Evidence, in the same measure, that timestamps mark starts (above 0) or ends (below 0). Where requests queue, one
   * that starts after a long pause is quicker than the one before, and one that ends after a long pause is slower.
   * This is Spearman's correlation of the pause with the change in duration.
   */
  evidenceOfStarts(durations: number[]): number {
    const known = this.pairs
      .map(({ before, after, step }) => ({ step, change: durations[after] - durations[before] }))
      .filter(({ change }) => !Number.isNaN(change))
    if (known.length < 30) return 0
    const correlation = sampleCorrelation(
      ranksOf(known.map(({ step }) => Math.round(step * 1e6))),
      ranksOf(known.map(({ change }) => change)),
    )
    const deviations = Math.abs(correlation) * Math.sqrt(known.length)
    return deviations > minDeviations
      ? -Math.sign(correlation) * Math.min(deviations ** 2 / 3, maxDependenceEvidence)
      : 0
  }
}
