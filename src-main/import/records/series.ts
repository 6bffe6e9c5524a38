/** Turns samples of counters and of rates into the number of requests in each interval. */
import { Refusal } from '@shared/refusal'
import { formatCount } from '@shared/units'
import { counted } from '@shared/wording'
import { shareOf, type Reading } from '../format'
import { medianOf } from '../values/timestamps'
import { addRequest, after, secondsBetween, type Instant, type Request } from './requests'

/** A `counter` is a running total, and a `rate` is requests a second over the interval that ends at the sample. */
export type SeriesKind = 'counter' | 'rate'
export type Labels = Pick<Request, 'method' | 'target' | 'status' | 'node'>

/** Intervals of all the series together. */
const maxIntervals = 5_000_000

/** Whether the values, in order of time, rise as a running total does: seldom falling, and then by much. */
export function climbs(values: number[]): boolean {
  const steps = values.slice(1).map((value, k) => value - values[k])
  const falls = [...steps.keys()].filter((k) => steps[k] < 0)
  const areResets =
    falls.length <= Math.max(1, 0.05 * steps.length) && falls.every((k) => values[k + 1] < 0.5 * values[k])
  return steps.length >= 2 && areResets && shareOf(steps, (step) => step > 0) > 0.2
}

/** The typical seconds between samples, to three digits; NaN if there are not two. */
export function stepOf(times: number[]): number {
  const sorted = [...new Set(times)].sort((a, b) => a - b)
  return Number(medianOf(sorted.slice(1).map((time, k) => time - sorted[k])).toPrecision(3))
}

/** What a metric's labels say of its requests. */
export function labelsOf(label: (name: string) => string | undefined): Labels {
  const first = (...names: string[]): string | undefined => names.map(label).find(Boolean)
  return {
    method: first('method'),
    target: first('route', 'http_route', 'handler', 'uri', 'path', 'endpoint'),
    status: Number(first('code', 'status', 'status_code', 'response_code')?.replace('xx', '00')),
    node: first('pod', 'instance'),
  }
}

interface Series {
  labels: Labels
  last?: { place: number; value: number }
  /** Requests by the interval's number. */
  counts: Map<number, number>
}

/** Collects the samples, in rising or falling order of time, and adds a row for each series and interval at the end. */
export class IntervalCounts {
  private readonly series = new Map<string, Series>()
  private readonly users = new Map<number, number>()
  private origin: Instant | undefined
  private intervals = 0
  private resets = 0

  /** `step` is the length of an interval in seconds. With `startsAtZero`, a counter's first value is all new requests. */
  constructor(
    private readonly reading: Reading,
    private readonly kind: SeriesKind,
    private readonly step: number,
    private readonly startsAtZero = false,
  ) {
    if (!(step >= 1e-3)) throw new Refusal(`"${reading.name}" has samples of only one moment; export a range of time.`)
  }

  /** `name` tells the series apart. A value that is no number leaves a hole. */
  add(name: string, labels: Labels, time: Instant, value: number, users = NaN): void {
    if (!(value >= 0 && value < 1e18)) return
    const exact = secondsBetween((this.origin ??= time), time) / this.step
    // A scrape comes a little early or late.
    const place = Math.abs(exact - Math.round(exact)) < 0.1 ? Math.round(exact) : exact
    const series = this.series.get(name) ?? { labels, counts: new Map<number, number>() }
    if (!series.last) this.grow(10)
    this.series.set(name, series)
    const last = series.last ?? (this.startsAtZero ? { place: place - 1, value: 0 } : undefined)
    const next = { place, value }
    series.last = next
    if (users >= 0) this.users.set(Math.ceil(place) - 1, users)
    if (this.kind === 'rate') return this.share(series, place - 1, place, value * this.step)
    if (!last || last.place === place) return
    const [earlier, later] = last.place < place ? [last, next] : [next, last]
    // As Prometheus does, a counter that falls is taken to have started again from zero.
    if (later.value < earlier.value) this.resets++
    this.share(series, earlier.place, later.place, later.value - (later.value < earlier.value ? 0 : earlier.value))
  }

  /** Shares the requests evenly over the intervals from one place to another. */
  private share({ counts }: Series, from: number, to: number, requests: number): void {
    this.grow(Math.ceil(to - from))
    for (let k = Math.floor(from); k < to; k++)
      counts.set(k, (counts.get(k) ?? 0) + (requests * (Math.min(to, k + 1) - Math.max(from, k))) / (to - from))
  }

  private grow(intervals: number): void {
    if ((this.intervals += intervals) <= maxIntervals) return
    throw new Refusal(
      `"${this.reading.name}" covers over ${formatCount(maxIntervals)} intervals in all its series; export their sum, or a shorter period.`,
    )
  }

  end(): void {
    const { reading, origin, step } = this
    if (!origin) return
    const all = [...this.series.values()]
    const rows = all.flatMap(({ counts }, series) =>
      [...counts].map(([interval, count]) => ({ interval, count, series })),
    )
    // Fractions of a request are carried on to the series' next interval.
    const owed = all.map(() => 0)
    for (const { interval, count, series } of rows.sort((a, b) => a.interval - b.interval)) {
      const whole = Math.max(0, Math.round((owed[series] += count)))
      owed[series] -= whole
      const time = after(origin, interval * step)
      addRequest(reading, { ...all[series].labels, time, count: whole, users: this.users.get(interval) })
    }
    if (all.length > 1) reading.assume(`The ${formatCount(all.length)} series are added up.`)
    if (this.resets > 0)
      reading.warn(
        `The counter was reset ${counted(this.resets, 'time')}; requests between a reset and the sample before it are missing.`,
      )
  }
}

export const kindNotes: Record<SeriesKind, string> = {
  counter: 'The values are a running total, so the requests are its increases (--input-format).',
  rate: 'The values are requests a second (--input-format). Bursts shorter than the period of the rate are smoothed away.',
}
