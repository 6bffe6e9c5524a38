/** The fields that servers add to the common format, found by their place or their key, and how likely each is the duration. */
import type { TimeUnit } from '@shared/import-settings'
import { shareOf, type Reading } from '../format'
import { namesDuration, type DurationField } from '../guess/duration-fields'
import { isPlaceName, valuesOf, type Table } from '../tables/table'

/** The parts of a line in which further fields may stand. */
export const zones = ['before-time', 'after-time', 'after-size'] as const
export type Zone = (typeof zones)[number]

export interface AddedField {
  name: string
  zone: Zone
  /** The field's text in its zone's text, or "". */
  find(text: string): string
}

const [space, quote, comma, colon, backslash] = [...' ",:\\'].map((letter) => letter.charCodeAt(0))
const maxFields = 40
const unitAfter = /^ (?:[nuµm]?s|m?secs?|[kM]i?B)(?= |$)/

/** Where the field that starts at `from` ends. Quoted text, a list such as "0.1, 0.2" and "12 ms" are one field each. */
function fieldEnd(text: string, from: number): number {
  for (let at = from; at < text.length; at++) {
    const code = text.charCodeAt(at)
    if (code === quote) {
      do at = text.indexOf('"', at + 1)
      while (at > 0 && text.charCodeAt(at - 1) === backslash)
      if (at < 0) break
    } else if (code <= space) {
      const before = text.charCodeAt(at - 1)
      if (text.charCodeAt(at + 1) === colon && text.charCodeAt(at + 2) === space) at += 2
      else if (
        before !== comma &&
        !(before >= 48 && before <= 57 && text.charCodeAt(at + 1) > 57 && unitAfter.test(text.slice(at, at + 8)))
      )
        return at
    }
  }
  return text.length
}

function fieldStart(text: string, from: number): number {
  while (text.charCodeAt(from) <= space) from++
  return from
}

/** Without quotes and brackets. Of Apache's "%T/%D", which is often set between stars, the microseconds. */
function bare(field: string): string {
  const [first, last] = [field.charCodeAt(0), field.charCodeAt(field.length - 1)]
  if (first >= 48 && first <= 57 && last >= 48 && last <= 57 && !field.includes('/')) return field
  const text = field.replace(/^["[(*]{1,2}|["\])*;,]{1,2}$/g, '')
  const [, seconds, micros] = /^(\d{1,6})\/(\d{3,12})$/.exec(text) ?? []
  return Math.floor(Number(micros) / 1e6) === Number(seconds) ? `${micros}us` : text
}

function fieldsIn(text: string): string[] {
  const fields = []
  for (let at = fieldStart(text, 0); at < text.length && fields.length < maxFields; at = fieldStart(text, at))
    fields.push(text.slice(at, (at = fieldEnd(text, at))))
  return fields
}

const byPlace = (place: number) => (text: string) => {
  let at = fieldStart(text, 0)
  for (let k = 0; k < place && at < text.length; k++) at = fieldStart(text, fieldEnd(text, at))
  return bare(text.slice(at, fieldEnd(text, at)))
}

const byKey = (key: string) => (text: string) => {
  const at = text.lastIndexOf(key)
  return at < 0 ? '' : bare(text.slice(at + key.length, fieldEnd(text, at + key.length)))
}

/** Finds a field after the size that need not be a number, by its key or its place. Null if no line has it. */
export function textField(name: string, tails: string[]): AddedField['find'] | null {
  const place = /^after-size-(\d+)$/.exec(name)?.[1]
  const find = place ? byPlace(Number(place) - 1) : byKey(` ${name}=`)
  return tails.some(find) ? find : null
}

/** The keys of the fields after the size, as in "cache=HIT". */
export const keysIn = (tails: string[]): string[] => [
  ...new Set(tails.flatMap(fieldsIn).flatMap((field) => /^[A-Za-z_][\w.-]{0,39}(?==)/.exec(field)?.[0] ?? [])),
]

/** The fields that the sample's lines have in a zone. `texts` are the zone's text in each. */
export function addedFields(zone: Zone, texts: string[]): AddedField[] {
  const split = new Map([...new Set(texts)].map((text) => [text, fieldsIn(text)]))
  const rows = texts.map((text) => split.get(text) ?? [])
  const fields = new Map<string, AddedField>()
  const isNumber = (field = ''): boolean =>
    /^\d{1,15}(?:\.\d{1,9})?(?:(?:, | : )[\d.-]{1,15}){0,20}(?: ?(?:[nuµm]?s|m?secs?))?$/.test(bare(field))
  const add = (name: string, find: AddedField['find']): unknown =>
    fields.size < maxFields && fields.set(name, { name, zone, find })
  for (const row of split.values()) {
    row.forEach((field, place) => {
      const [start, key] = /^"?([A-Za-z_][\w.-]{0,39})[=:](?=["\d])/.exec(field) ?? []
      const value = start && field.slice(start.length)
      // What comes before a colon may as well be a host, and the number its port.
      if (start && isNumber(value) && (start.endsWith('=') || namesDuration(key)))
        add(key, byKey(zone === 'after-size' ? ` ${start}` : start))
      else if (isNumber(field)) add(`${zone}-${place + 1}`, byPlace(place))
    })
  }
  // Where a header's text is logged without quotes, only the end of the line is a fixed place.
  const widths = rows.filter((row) => isNumber(row.at(-1))).map((row) => row.length)
  if (zone === 'after-size' && new Set(widths).size > 1 && widths.length > 0.8 * rows.length) {
    const last = (text: string): string => bare(fieldsIn(text).at(-1) ?? '')
    return [{ name: 'last-field', zone, find: last }, ...fields.values()]
  }
  return [...fields.values()]
}

/**
 * The reading with only those of the user's columns that these lines can follow: the duration may be any added field,
 * and the size none. The others may be meant for another file of the import.
 */
export function withOwnColumns(reading: Reading, names: string[]): Reading {
  const { columns = {}, files } = reading.settings
  const isOwn = ([role, name]: [string, string]): boolean =>
    role === 'duration'
      ? name === 'none' || names.includes(name) || files.length === 1
      : role === 'size' && name === 'none'
  const given = Object.entries(columns)
  const ignored = given.find((entry) => !isOwn(entry) && entry[1] !== 'none')
  if (ignored && files.length === 1)
    reading.warn(
      `The ${ignored[0]} has a fixed place in an access log, so its --column was ignored; give --log-format instead.`,
    )
  const own = given.filter(isOwn)
  const settings = { ...reading.settings, columns: own.length > 0 ? Object.fromEntries(own) : undefined }
  // Messages go to sets, which the two readings share.
  return Object.create(reading, { settings: { value: settings } }) as Reading
}

/** Apache's %D is in microseconds and its time is the start. Tomcat, with %D in milliseconds, logs the end. */
const wholeNumbers = { unitWeights: { us: 0, ms: -2.5, s: -6, ns: -6 }, startWeights: { us: 1.5, ms: -1 } }

/** Adjusts a field's weights by how access logs are set up. The table's columns are in the order of the line. */
export function reweigh(field: DurationField, table: Table, sizeColumn: number): DurationField {
  const { column } = field
  const { names, sample } = table
  const values = valuesOf(table, column)
  const rows = sample.filter((row) => /^\d/.test(row[column]))
  const onMost = (test: (row: string[]) => boolean): boolean => shareOf(rows, test) > 0.9
  const isByPlace = isPlaceName(names[column])
  // A number that only a few lines have is a part of some header's text, unless those lines follow one another.
  const first = sample.indexOf(rows[0])
  const isScattered =
    rows.length < 0.5 * (sample.lastIndexOf(rows[rows.length - 1]) - first + 1) ||
    rows.length < Math.min(5, sample.length - first)
  if (isByPlace && isScattered) return { ...field, weight: -6 }
  const weight = field.weight + (names[column] === 'last-field' && rows.length > 0.8 * sample.length ? 0.1 : 0)
  // Traefik writes "17ms" and the start; morgan writes "17.123 ms" and the end.
  if (field.statedUnit === 'own')
    return { ...field, weight, startWeights: { s: values.some((text) => text.includes(' ')) ? -3 : 5 } }
  if (values.some((text) => text.includes('.'))) {
    // Seconds with three decimals are nginx's, and with six gunicorn's. Both log the end.
    const isSeconds =
      field.statedUnit === undefined && onMost((row) => /^\d{1,6}\.(\d{3}|\d{6})(,| :|$)/.test(row[column]))
    const isSmall =
      values.some((text) => text.startsWith('0.')) && shareOf(values, (text) => parseFloat(text) < 5) > 0.5
    const statedUnit: TimeUnit | undefined = isSeconds && isSmall ? 's' : undefined
    const startWeights = { s: -4, ms: -2.5 }
    if (statedUnit)
      return {
        ...field,
        statedUnit,
        isUnitByConvention: true,
        weight: isByPlace && weight > 0 ? weight + 1 : weight,
        startWeights,
      }
    return { ...field, weight: isByPlace && isSeconds ? Math.max(weight, 1) : weight, startWeights }
  }
  if (!isByPlace) return { ...field, ...wholeNumbers, unitWeights: { us: 0, ms: 0, s: -4, ns: -4 } }
  const followsSize = (other: number): boolean =>
    other < names.length &&
    onMost((row) => row[other] !== '' && Math.abs(Number(row[other]) - (Number(row[sizeColumn]) || 0) - 750) <= 750)
  const isVaried = new Set(values).size >= Math.min(5, values.length)
  const sizes = sample.map((row) => Number(row[sizeColumn]) || 0)
  // The bytes in and out of Apache's combinedio, a port, or a status.
  const isBytes =
    (Math.max(...sizes) > 3000 && followsSize(column)) ||
    (names[column + 1]?.startsWith('after-size') && followsSize(column + 1) && Math.max(...sizes) > 3000)
  if (!isVaried || isBytes || onMost((row) => /^(20[0-6]|30[1-8]|4[0-2]\d|499|50[0-4])$/.test(row[column])))
    return { ...field, weight: -6 }
  if (column > sizeColumn + 1 && onMost((row) => row[column - 1] === String(Math.floor(Number(row[column]) / 1e6))))
    return { ...field, weight: 3, statedUnit: 'us', startWeights: { us: 4 } }
  const isAtEnd = names
    .slice(column + 1)
    .every((name, k) => !isPlaceName(name) || valuesOf(table, column + 1 + k).length < rows.length / 2)
  const isPair =
    column > sizeColumn + 1 &&
    onMost((row) => /^\d+$/.test(row[column - 1])) &&
    new Set(valuesOf(table, column - 1)).size > 4
  const isUsualPlace =
    names[column].startsWith('after-time') || (!names[column].startsWith('before-time') && isAtEnd && !isPair)
  return { ...field, ...wholeNumbers, weight: isUsualPlace ? 1 : -1 }
}
