/** Tables of a counter or a rate over time, as Grafana and Prometheus clients export them, and Locust's history. */
import type { ImportSettings } from '@shared/import-settings'
import { Refusal } from '@shared/refusal'
import { shareOf, type LineReader, type Reading, type TextFormat } from '../format'
import { delimitedReader } from '../tables/delimited'
import { findTable, type DelimitedTable } from '../tables/find-table'
import { valuesOf } from '../tables/table'
import { timestampKind } from '../values/dates'
import { isAbsent, isNumeric, quantityReader, wordsOf } from '../values/numbers'
import { epochUnit } from '../values/timestamps'
import { layoutOf, sureScore, timeReader } from './requests'
import { climbs, IntervalCounts, kindNotes, labelsOf, stepOf, type Labels, type SeriesKind } from './series'

/** Which columns hold what. With `labels`, the table has a row for each series and time. */
interface Shape {
  kind: SeriesKind
  time: number
  values: number[]
  labels: number[]
  /** Whether the values' names or units say what they are. */
  isSure: boolean
  users?: number
  /** Whether a series is first written when it has its first requests. */
  startsAtZero?: boolean
  keeps?(row: readonly string[]): boolean
  describe?(row: readonly string[]): Labels
}

/** Grafana's formatted values: "1.20K req/s". */
const formatted = /\s*([KM])?\s*(req\/s|reqps|rps|ops\/s|c\/s|\/s)?$/
const bare = (text: string): string => text.slice(0, 60).replace(formatted, '')
const scaleOf = (text: string): number => ({ K: 1e3, M: 1e6 })[formatted.exec(text.slice(0, 60))?.[1] ?? ''] ?? 1
const roughly = (text: string): number =>
  Number(
    bare(text)
      .replace(/[,'\s](?=\d{3}\b)/g, '')
      .replace(',', '.'),
  ) * scaleOf(text)

const rateName = /\b(i?rate|rps|qps|tps|throughput|per sec(ond)?|(req|reqs|requests|ops) s(ec)?)\b/
const counterName = /\b(total|counter|cumulative|count)\b/
const otherQuantity =
  /\b(latency|duration|elapsed|time|ms|seconds|bytes|size|cpu|memory|tokens?|quantile|p\d\d|id|index|seq|errors?|fail\w*|sampl\w+|hit|percent|ratio|users)\b/
/** In a query, the metric says what is counted, whatever its labels are. The _count of a histogram counts requests. */
const metricWords = (name: string): string => wordsOf(name.replace(/\{.*\}/s, '').replace(/\w+_count\b/, 'count'))

const roughSeconds = (text: string): number =>
  isNumeric(text) ? Number(text.replace(',', '.')) : Date.parse(text.replace(/^(\d\d?)\.(\d\d?)\./, '$2/$1/')) / 1000

function shapeOf(table: DelimitedTable, given?: SeriesKind): Shape | null {
  const { names, sample, named } = table
  const mostly = (column: number, test: (text: string) => unknown): boolean =>
    shareOf(valuesOf(table, column), test) > 0.8
  const dated = names.findIndex((_, c) =>
    mostly(c, (text) => timestampKind(text) === 'both' || epochUnit(Number(text))),
  )
  // Plain numbers, such as a spreadsheet's days, are times if their name says so.
  const time =
    dated >= 0
      ? dated
      : names.findIndex((name, c) => /^(date ?)?time(stamp)?$|^date$/.test(wordsOf(name)) && mostly(c, isNumeric))
  if (time < 0 || (!named && !given)) return null
  const others = [...names.keys()].filter((column) => column !== time && valuesOf(table, column).length > 0)
  const isLabel = (column: number): boolean =>
    /^(code|status|status code|response code|le)$/.test(wordsOf(names[column]))
  const numeric = others.filter((column) => !isLabel(column) && mostly(column, (text) => isNumeric(bare(text))))
  const isLong = new Set(sample.map((row) => row[time])).size < 0.75 * sample.length
  const labels = isLong ? others.filter((column) => !numeric.includes(column)) : []
  const keyOf = (row: string[]): string => labels.map((column) => row[column]).join()
  const rows = sample.filter((row) => keyOf(row) === keyOf(sample[0]))
  const times = rows.map((row) => roughSeconds(row[time]))
  const step = stepOf(times)
  const steps = times.slice(1).map((each, k) => Math.abs(each - times[k]))
  if (!given && (rows.length < 4 || shareOf(steps, (each) => Math.abs(each - step) <= 0.02 * step) < 0.7)) return null
  if (times[0] > times[times.length - 1]) rows.reverse()

  const numbers = (column: number): number[] =>
    rows.flatMap((row) => (isAbsent(row[column]) ? [] : roughly(row[column])))
  const words = names.map(metricWords)
  const candidates = numeric.filter((column) => !otherQuantity.test(words[column].replace(/per seconds?/, '')))
  const shape = (kind: SeriesKind, columns: number[], isSure: boolean): Shape | null => {
    // A total beside its parts would count every request twice.
    const total = columns.find((column) => /^(total|all|sum)$/.test(words[column]))
    return columns.length > 0 ? { kind, time, labels, isSure, values: total === undefined ? columns : [total] } : null
  }
  if (given) return shape(given, candidates.length > 0 ? candidates : numeric, true)
  // Requests that are sent at even steps have a duration or a path beside them.
  if (
    !isLong &&
    others.some((c) => isLabel(c) || mostly(c, (text) => text.includes('/') && !formatted.exec(text)?.[2]))
  )
    return null
  const rates = candidates.filter((c) => rateName.test(words[c]) || mostly(c, (text) => formatted.exec(text)?.[2]))
  const isCount = (c: number): boolean => /^(count|requests|hits|arrivals)$/.test(words[c]) && !climbs(numbers(c))
  if (candidates.some(isCount)) return null
  const counters = candidates.filter((c) => counterName.test(words[c]) && climbs(numbers(c)))
  const isFlat = (column: number): boolean => new Set(numbers(column)).size <= 1
  const isAlone = candidates.length === numeric.length
  if (counters.length > 0)
    return shape(
      'counter',
      candidates.filter((c) => counters.includes(c) || (words[c] === words[counters[0]] && isFlat(c))),
      true,
    )
  if (rates.length > 0) return shape('rate', rates, true)
  if (!isAlone || dated < 0 || words.some((name) => /\bincrease\b/.test(name))) return null
  if (rows.length >= 20 && candidates.every((c) => climbs(numbers(c)))) return shape('counter', candidates, false)
  return candidates.some((c) => shareOf(numbers(c), Number.isInteger) < 0.5) ? shape('rate', candidates, false) : null
}

const doubts: Record<SeriesKind, string> = {
  counter:
    'The values keep rising, so they were taken for a running total; if each counts the requests of its own interval, give --input-format csv.',
  rate: 'The values have fractions and no unit, and were taken for requests a second; if they are anything else, the rate is wrong.',
}

function metricReader(table: DelimitedTable, shape: Shape, reading: Reading): LineReader {
  const { names, semicolons } = table
  reading.offer(names)
  reading.assume(kindNotes[shape.kind])
  if (!shape.isSure) reading.warn(doubts[shape.kind])
  const texts = valuesOf(table, shape.time)
  const clock = timeReader(texts, reading, { name: names[shape.time], semicolons })
  const sampleClock = timeReader(texts, reading, { name: names[shape.time], semicolons })
  const seconds = texts.flatMap((text) => sampleClock.read(text) ?? []).map((time) => time.seconds + time.fraction)
  const counts = new IntervalCounts(reading, shape.kind, stepOf(seconds), shape.startsAtZero)
  const sample = shape.values.flatMap((column) => valuesOf(table, column).map(bare))
  const numberIn = quantityReader(sample, { what: 'the table', semicolons, whole: shape.kind === 'counter' }, reading)
  const labelsIn = (row: readonly string[], column: number): Labels =>
    shape.describe?.(row) ??
    labelsOf((label) => row[names.indexOf(label)] ?? new RegExp(`\\b${label}="([^"]*)"`).exec(names[column])?.[1])
  const layout = layoutOf(clock.times, 'start', ['status', 'method', 'path'])
  Object.assign(layout.fields, { time: names[shape.time], count: names[shape.values[0]] })
  const reader = delimitedReader(
    table,
    {
      layout,
      used: [...names.keys()],
      required: [shape.time],
      readTime: (row) => clock.read(row[shape.time]) !== null,
      read(row) {
        if (shape.keeps?.(row) === false) return
        const time = clock.read(row[shape.time])
        if (!time) return reading.skip('its time cannot be read')
        const key = shape.labels.map((column) => row[column]).join()
        for (const column of shape.values) {
          const text = row[column] ?? ''
          const value = numberIn(bare(text)) * scaleOf(text)
          if (!(value >= 0) && !isAbsent(text) && text !== 'undefined') reading.skip('a value is not a number')
          counts.add(`${column} ${key}`, labelsIn(row, column), time, value, Number(row[shape.users ?? -1]))
        }
      },
      end: () => (counts.end(), clock.end()),
    },
    reading,
  )
  return { ...reader, independent: false }
}

/** A user who names columns or an interval wants the table read as any other. */
const isOverruled = ({ columns, interval }: ImportSettings): boolean => columns !== undefined || interval !== undefined

const metricFormat = (kind: SeriesKind): TextFormat => ({
  id: kind,
  score: (head, settings) => (!isOverruled(settings) && shapeOf(findTable(head))?.kind === kind ? 0.71 : 0),
  open(head, reading) {
    const table = findTable(head)
    const found = reading.settings.format ? null : shapeOf(table)
    const shape = found?.kind === kind ? found : shapeOf(table, kind)
    if (!shape)
      throw new Refusal(`"${reading.name}" has no column of times beside one of numbers; leave out --input-format.`)
    return metricReader(table, shape, reading)
  },
})

export const [counterTable, rateTable] = [metricFormat('counter'), metricFormat('rate')]

/**
 * Locust's _stats_history.csv (locust/stats.py). "Total Request Count" is a running total, for "Aggregated" and with
 * --csv-full-history for each name too. "Requests/s" is smoothed over several seconds, and is not used.
 */
export const locust: TextFormat = {
  id: 'locust',
  score: (head) =>
    head.slice(0, 5).some((line) => /user.count/i.test(line) && /total.request.count/i.test(line)) ? sureScore : 0,
  open(head, reading) {
    const table = findTable(head)
    const [time, users, method, name, total] = ['timestamp', 'user count', 'type', 'name', 'total request count'].map(
      (words) => table.names.map(wordsOf).indexOf(words),
    )
    if (time < 0 || total < 0)
      throw new Refusal(`"${reading.name}" is not Locust's history; give the file that ends in _stats_history.csv.`)
    const isTotal = (row: readonly string[]): boolean => row[name] === 'Aggregated' || row[method] === ''
    const hasNames = !table.sample.every(isTotal)
    reading.warn(
      "Locust's history has no single requests, so it gives the traffic and no latencies; the server's own log has both.",
    )
    const shape: Shape = {
      ...{
        kind: 'counter',
        time,
        users,
        values: [total],
        labels: [method, name],
        isSure: true,
        startsAtZero: hasNames,
      },
      keeps: (row) => isTotal(row) !== hasNames,
      describe: (row) => (hasNames ? { method: row[method], target: row[name] } : {}),
    }
    return metricReader(table, shape, reading)
  },
}
