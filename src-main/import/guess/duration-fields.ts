/** What a field's name and the shape of its values say of its being the duration. Weights are logarithms of odds. */
import type { TimeUnit } from '@shared/import-settings'
import { sum } from '../../engine/linalg/vector'
import { shareOf } from '../format'
import { hasOwnUnit, isAbsent, isNumeric, unitInName, wordsOf } from '../values/numbers'
import { epochUnit, medianOf } from '../values/timestamps'
import { isPlaceName, type Table } from '../tables/table'

export interface DurationField {
  column: number
  /** For its being the duration, against the file's having none. */
  weight: number
  /** The unit that its name or its producer states; `own` if each value has one. */
  statedUnit?: TimeUnit | 'own'
  /** `statedUnit` is only that of the servers which write such a field. */
  isUnitByConvention?: boolean
  /** For each unit that it may be in, if none is stated. */
  unitWeights: Partial<Record<TimeUnit, number>>
  /** For timestamps that mark starts, given the unit: what the servers that write such a field do. */
  startWeights: Partial<Record<TimeUnit, number>>
}

const unit = '( in)?( (n|u|µ|m|milli|micro|nano)?(s|secs?|seconds?)| millis| micros| nanos)?'
export const ending = (words: string): RegExp => new RegExp(`(^| )(${words})${unit}$`)
export const whole = (words: string): RegExp => new RegExp(`^(${words})${unit}$`)

const totals = String.raw`duration|elapsed( ?time)?|time ?taken|latency|took|dauer|rt|(req(uest)?|resp?(onse)?|total|e2e) ?(time|duration|latency)`
/** Patterns for the words of a name, with their weights. The first that fits counts. */
const nameWeights: [RegExp, number][] = [
  [
    /\b(avg|average|mean|median|m(ax|in)(imum)? \w+|p\d\d+|percentile|time ?out|ttl|limit|budget|up ?time|age|expires?)\b/,
    -3,
  ],
  [
    /\b(db|sql|view|connect(ion)?|dns|tls|ssl|ttf[bt]|first|headers?|queued?|wait(ing)?|cpu|billed|gc|idle|think|lock|init|redis|cache|gitaly|client)\b/,
    -0.5,
  ],
  [/\b(upstream|backend|origin|target|proxy|integration)\b.*(time|latency|duration)|^(urt|apptime)$/, 2.6],
  [whole(totals), 5],
  [ending(`${totals}|(q|query|service|serve|process(ing)?|exec(ution)?|run|handler?|wall|round trip) ?time`), 4],
  [/\b(duration|latency|elapsed)\b/, 2.6],
  [/^lat( [nuµm]?s)?$/, 1],
  [ending('time|dur|rtt|ttlb|delay|cost time|time (spent|used|cost)'), 1],
  [/(^| )([nuµm]s|[um]?secs?|millis|micros|nanos|(milli|micro|nano)?seconds)$/, 1],
]

/** Names that only nginx's variables, and the LTSV labels for them, have. */
const nginxNames =
  /^(time local|time iso8601|msec|body bytes sent|remote addr|http user agent|upstream \w+( time)?|reqtime|apptime)$/
const nginxDurations = /(^| )(request time|upstream response time|reqtime|apptime|rt|urt)$/

/** nginx writes one time for each server that it tried, parted by ", " or " : ". */
export const triesIn = (text: string): string[] => text.split(/, | : /).filter((each) => !isAbsent(each))

const hasTimeUnit = (text: string): boolean => hasOwnUnit(text) && !text.endsWith('B')
export const isQuantity = (text: string): boolean => isNumeric(text) || hasOwnUnit(text)

/** Whether a name is that of a duration, or of a part of one. */
export const namesDuration = (name: string): boolean => nameWeights.some(([pattern]) => pattern.test(wordsOf(name)))

/** A counter or a row's number. Added to the timestamps, it would put any lines in order. */
function isCounter(numbers: number[]): boolean {
  const signs = numbers.slice(1).map((value, k) => Math.sign(value - numbers[k]))
  return signs.length >= 10 && Math.abs(sum(signs)) > 0.8 * signs.filter(Boolean).length
}

/** The weight of a field that has only a place: by its unit, or by the decimals with which servers write seconds. */
function shapeWeight(values: string[]): number {
  if (shareOf(values, hasTimeUnit) > 0.5) return 4
  if (values.length > 3 && new Set(values).size === 1) return -4
  if (!values.some((text) => text.startsWith('0.')))
    return shareOf(values, (text) => /\.\d{3}$/.test(text)) > 0.9 ? 0.5 : -2
  return shareOf(values, (text) => /^\d{1,6}\.\d{3,9}(,|$)/.test(text)) > 0.8 ? 2 : -2
}

/** Null if the column cannot be a duration. */
export function durationField(table: Table, column: number): DurationField | null {
  const values = table.sample.map((row) => row[column] ?? '').filter((text) => !isAbsent(text))
  const few = values.slice(0, 200)
  if (shareOf(few, (text) => isQuantity(triesIn(text)[0] ?? '0') && !text.endsWith('B')) <= 0.7) return null
  const name = table.names[column]
  const words = isPlaceName(name) ? '' : wordsOf(name)
  const named = nameWeights.find(([pattern]) => pattern.test(words))?.[1]
  // Two seconds in nanoseconds would pass for a date in seconds, but dates all lie close together.
  const numbers = few.map(Number)
  if (epochUnit(medianOf(numbers)) && Math.min(...numbers) > 0.9 * medianOf(numbers)) return null
  const hasUnits = shareOf(few, hasTimeUnit) > 0.5
  const isOther = /\b(id|ids|port|status|code|bytes|size|length|count|tokens?|pid|version|level)\b/.test(words)
  if (words === 'lat' && table.names.some((other) => /^(lon|lng|long)/i.test(other))) return null
  if (named === undefined && !hasUnits && (isOther || (few.every((text) => /^\d+$/.test(text)) && isCounter(numbers))))
    return null
  const weight =
    named === undefined ? (words ? (hasUnits ? 2 : -3) : shapeWeight(few)) : named + (hasUnits && named > 0 ? 2 : 0)
  const hasDecimals = few.some((text) => /[.,]\d/.test(text) && !/^[1-9]\d{0,2}(,\d{3})+$/.test(text))
  const isLikeNginx =
    shareOf(few, (text) => /^\d+\.\d{3}(,|$| :)/.test(text)) > 0.9 && few.some((text) => text.startsWith('0.'))
  const hasNginxNames = table.names.some((other) => nginxNames.test(wordsOf(other)))
  const isNginx =
    nginxDurations.test(words) && (isLikeNginx || (hasNginxNames && (hasDecimals || medianOf(numbers) < 2)))
  return {
    column,
    weight,
    statedUnit: hasUnits ? 'own' : ((words ? unitInName(name) : undefined) ?? (isNginx ? 's' : undefined)),
    unitWeights: isLikeNginx
      ? { s: 0, ms: -3 }
      : hasDecimals
        ? { s: 0, ms: 0, us: -3 }
        : { s: -2, ms: 0, us: -1, ns: -1 },
    startWeights: isNginx ? { s: -6 } : hasNginxNames ? { s: -3 } : {},
  }
}
