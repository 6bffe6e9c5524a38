/** Turns a row of text fields into a request, for every format that splits its lines into fields. */
import { timeUnits } from '@shared/import-settings'
import { Row, type Layout, type Reading } from '../format'
import { interpret } from '../guess/interpret'
import { withTries } from '../guess/sample-values'
import { bytesInName, isAbsent, quantityReader, unitInName, type NumberStyle } from '../values/numbers'
import { timestampReader } from '../values/timestamps'
import { describeColumn } from './column-names'
import type { FieldSpec } from './field-spec'
import { classColumnOf, essentialColumns } from './guess-roles'
import { isOutcomeColumn, outcomeReader } from './outcomes'
import { valuesOf, type Table } from './table'
import { weightReader } from './weights'

/** A table whose columns have been given their roles. */
export interface Binding {
  layout: Layout
  /** The columns that `read` looks at. */
  used: number[]
  /** Those of them that a row must have. */
  required: number[]
  /** Puts only the time into the row; false if it cannot be read. */
  readTime(fields: readonly string[]): boolean
  /** Adds the request, or skips the line. */
  read(fields: readonly string[]): void
  end(): void
}

/** Takes the method and the path out of "GET /path HTTP/1.1", or the path out of a bare target. */
export function setRequest(row: Row, text: string): void {
  const [, method, target] = /^([A-Z-]{3,20}) (\S+)/.exec(text) ?? []
  if (method) row.method = method
  row.path = (target ?? text).replace(/^\w+:\/\/[^/]*/, '').split('?', 1)[0]
}

/** Tells the user how arrivals were taken from the timestamps. */
export function noteTimestampMeaning(reading: Reading, timestampMarks: 'start' | 'end', hasDurations: boolean): void {
  const sentence =
    timestampMarks === 'start'
      ? "A timestamp marks its request's start, and is taken as the arrival"
      : hasDurations
        ? "A timestamp marks its request's end, so the arrival is the timestamp minus the duration"
        : "A timestamp marks its request's end, and is taken as the arrival because no duration is logged"
  reading.assume(`${sentence} (--timestamp).`)
}

const textIn = (fields: readonly string[], column: number | undefined): string =>
  column === undefined ? '' : (fields[column] ?? '')

/** Gives the seconds from the time in the reading's row to that in column `end`; NaN for a request that has not ended. */
function spanReader(
  table: Table,
  end: number,
  date: number | undefined,
  reading: Reading,
): (fields: readonly string[]) => number {
  const textOf = (fields: readonly string[]): string =>
    date === undefined ? (fields[end] ?? '') : `${fields[date]} ${fields[end]}`
  const style = { what: describeColumn(table, end), name: table.names[end], semicolons: table.semicolons }
  const ends = timestampReader(table.sample.map(textOf).filter(Boolean), style, reading)
  const [{ row }, last] = [reading, new Row()]
  return (fields) => {
    if (!ends.read(textOf(fields), last)) return NaN
    const span = Math.round(1e9 * (last.seconds - row.seconds + last.fraction - row.fraction)) / 1e9
    // With times of day alone, an end before its start is on the next day.
    return span >= 0 ? span : date !== undefined && span < -43_200 ? span + 86_400 : NaN
  }
}

export function bindTable(table: Table, reading: Reading, spec: FieldSpec = {}): Binding {
  const { row, settings } = reading
  reading.offer(table.names)
  const { at, measures, durationUnit, timestampMarks, interpretation } = interpret(table, reading, spec)
  const { time, date, gap, end, size, duration, count, status, method, path, endpoint, node, users, thread } = at
  const clock = gap ?? time ?? 0
  const classColumn = classColumnOf(table, at, reading)
  const style = (column: number, whole = false): NumberStyle => ({
    what: describeColumn(table, column),
    whole,
    semicolons: table.semicolons,
  })
  const quantity = (column: number | undefined, whole: boolean, unit: (name: string) => number = () => 1) => {
    if (column === undefined) return () => NaN
    const factor = unit(table.names[column])
    const single = quantityReader(
      valuesOf(table, column),
      style(column, whole && (factor === 1 || column === duration)),
      reading,
      factor,
    )
    const read = column === duration ? withTries(single) : single
    return (fields: readonly string[]): number => {
      const text = fields[column] ?? ''
      const value = read(text)
      // NaN means no value, which several servers write as -1. -Infinity means text that is no number.
      return value >= 0 && value < 1e18 ? value : value < 0 || isAbsent(text) ? NaN : -Infinity
    }
  }
  const timestampText = (fields: readonly string[]): string =>
    date === undefined ? (fields[clock] ?? '') : `${fields[date]} ${fields[clock]}`
  const timestampStyle = { ...style(clock), name: table.names[clock], unit: spec.timeUnit, isUtc: spec.isUtc }
  const timestampSample = table.sample.map(timestampText).filter(Boolean)
  const timestamps = gap === undefined ? timestampReader(timestampSample, timestampStyle, reading) : null
  const gapOf = quantity(gap, false, (name) => timeUnits[settings.timeUnit ?? unitInName(name) ?? 's'])
  const sizeOf = quantity(size, true, bytesInName)
  const countOf = quantity(count, true)
  const durationScale = timeUnits[durationUnit]
  // No producer writes a fraction of a microsecond, so its 17.000 has a thousands separator.
  const isDurationWhole = (durationUnit === 'us' || durationUnit === 'ns') && durationUnit === spec.durationUnit
  const durationOf =
    end === undefined ? quantity(duration, isDurationWhole, () => durationScale) : spanReader(table, end, date, reading)
  const waitOf = quantity(at.wait, false, (name) => {
    const unit = unitInName(name)
    return unit ? timeUnits[unit] : durationScale
  })
  const sampleRateOf = quantity(at.weight, false)
  const weightOf = at.weight === undefined ? null : weightReader(table.names, at.weight)
  const isOutcome = status !== undefined && isOutcomeColumn(table, status)
  const statusOf = isOutcome ? outcomeReader(table.names[status]) : (text: string) => parseInt(text)
  if (isOutcome) reading.assume('A request that failed has status 500, and any other 200.')
  const measuresOf = measures.map((column) => quantity(column, /tokens?|length|bytes/i.test(table.names[column])))

  const fields = Object.fromEntries(Object.entries(at).map(([role, column]) => [role, table.names[column]]))
  if (timestamps && count === undefined) noteTimestampMeaning(reading, timestampMarks, (duration ?? end) !== undefined)

  /** Fills in what the request was, and who sent and served it. */
  function describe(fields: readonly string[]): void {
    row.status = status === undefined ? NaN : statusOf(fields[status])
    row.method = ''
    const request = textIn(fields, path)
    if (reading.needsMethodAndPath || (endpoint !== undefined && method === undefined)) setRequest(row, request)
    if (method !== undefined) row.method = textIn(fields, method)
    const name = textIn(fields, endpoint)
    row.target = name === '' || name === '-' ? request : name
    if (node !== undefined) row.node = textIn(fields, node)
    row.users = users === undefined ? NaN : Number(textIn(fields, users).replace(/[.,]0{1,2}$|[.,' ](?=\d{3}$)/, ''))
    row.thread = textIn(fields, thread)
    row.label = textIn(fields, classColumn)
  }

  return {
    layout: {
      times: timestamps?.times ?? 'gaps',
      timestampMarks,
      fields,
      measures: measures.map((column) => table.names[column]),
      classColumn: table.names[classColumn ?? -1],
      loadGenerator: spec.loadGenerator,
      interpretation,
    },
    used: [...Object.values(at), ...measures, ...(classColumn === undefined ? [] : [classColumn])],
    required: [...essentialColumns(at), ...measures],
    readTime: (fields) => (timestamps ? timestamps.read(timestampText(fields), row) : (row.gap = gapOf(fields)) >= 0),
    read(fields) {
      if (!this.readTime(fields))
        return reading.skip(timestamps ? 'its time cannot be read' : 'its interarrival time cannot be read')
      if ((row.size = sizeOf(fields)) < 0) return reading.skip('its size is not a number')
      if ((row.duration = durationOf(fields)) < 0) return reading.skip('its duration is not a number')
      row.wait = waitOf(fields)
      if (weightOf) row.weight = weightOf(sampleRateOf(fields))
      row.count = countOf(fields)
      if (count !== undefined && !Number.isInteger(row.count)) return reading.skip('its count is not a whole number')
      for (let k = 0; k < measuresOf.length; k++) row.measures[k] = measuresOf[k](fields)
      describe(fields)
      reading.add()
    },
    end: () => timestamps?.end?.(),
  }
}
