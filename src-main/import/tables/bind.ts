/** Turns a row of text fields into a request, for every format that splits its lines into fields. */
import { isDetailRole, timeUnits, unitNames, type Role, type TimeUnit } from '@shared/import-settings'
import { Refusal } from '@shared/refusal'
import type { LoadGenerator } from '@shared/trace'
import { shareOf, type Layout, type Reading, type Row } from '../format'
import {
  bytesInName,
  hasOwnUnit,
  isAbsent,
  quantityReader,
  unitInName,
  wordsOf,
  type NumberStyle,
} from '../values/numbers'
import { medianOf, timestampReader } from '../values/timestamps'
import { describeColumn } from './column-names'
import { assignRoles, chooseMeasures, essentialColumns, valuesOf, type Table } from './guess-roles'
import { guessWeight, weightReader } from './weights'

/** What a format's documentation says of its fields. Whatever it leaves out is guessed. */
export interface FieldSpec {
  fields?: Partial<Record<Role, string>>
  timestampMarks?: 'start' | 'end'
  durationUnit?: TimeUnit
  timeUnit?: TimeUnit
  /** Timestamps without a zone are known to be in UTC. */
  isUtc?: boolean
  /** The format has no field for the node, but its users may add one, which is then looked for by its name. */
  mayHaveNode?: boolean
  loadGenerator?: LoadGenerator
}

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

/** The unit that the user, the format or the column's name gives; else one guessed from the values, with a warning. */
function durationUnit(table: Table, column: number, spec: FieldSpec, reading: Reading): TimeUnit {
  const [name, values] = [table.names[column], valuesOf(table, column)]
  if (shareOf(values, hasOwnUnit) > 0.5) return reading.settings.durationUnit ?? 's'
  const known = reading.settings.durationUnit ?? spec.durationUnit ?? unitInName(name)
  const median = medianOf(values.map((text) => Number(text.replace(',', '.'))).filter((value) => value > 0))
  const inSeconds = median < 5 && values.some((text) => /[.,]/.test(text))
  const unit = known ?? (inSeconds ? 's' : median > 2e6 ? 'ns' : median > 2e4 ? 'us' : 'ms')
  if (known) reading.assume(`Durations are in ${unitNames[unit]} (--duration-unit).`)
  else {
    reading.warn(
      `The durations in ${describeColumn(table, column)} have no unit, and were read as ${unitNames[unit]}; if that is wrong, give the unit with --duration-unit.`,
    )
  }
  return unit
}

const textIn = (fields: readonly string[], column: number | undefined): string =>
  column === undefined ? '' : (fields[column] ?? '')

export function bindTable(table: Table, reading: Reading, spec: FieldSpec = {}): Binding {
  const { row, settings } = reading
  reading.offer(table.names)
  const at = assignRoles(table, reading, spec.fields, spec.mayHaveNode)
  const guessedWeight = settings.columns?.weight || 'count' in at ? undefined : guessWeight(table.names, table.sample)
  if (guessedWeight !== undefined) at.weight ??= guessedWeight
  const { time, date, gap, size, duration, count, status, method, path, endpoint, node, users, thread } = at
  const clock = gap ?? time
  if (clock === undefined) {
    throw new Refusal(
      `No column of "${reading.name}" looks like a time; name it with --column time=NAME, or describe the lines with --log-format or --pattern.`,
    )
  }
  const style = (column: number, whole = false): NumberStyle => ({
    what: describeColumn(table, column),
    whole,
    semicolons: table.semicolons,
  })
  const quantity = (column: number | undefined, whole: boolean, unit: (name: string) => number = () => 1) => {
    if (column === undefined) return () => NaN
    const factor = unit(table.names[column])
    const read = quantityReader(valuesOf(table, column), style(column, whole && factor === 1), reading, factor)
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
  const durationScale = duration === undefined ? 1 : timeUnits[durationUnit(table, duration, spec, reading)]
  const durationOf = quantity(duration, false, () => durationScale)
  const waitOf = quantity(at.wait, false, (name) => {
    const unit = unitInName(name)
    return unit ? timeUnits[unit] : durationScale
  })
  const sampleRateOf = quantity(at.weight, false)
  const weightOf = at.weight === undefined ? null : weightReader(table.names, at.weight)
  const measures = chooseMeasures(table, at, reading, !spec.fields)
  const measuresOf = measures.map((column) => quantity(column, /tokens?|length|bytes/i.test(table.names[column])))

  const namedEnd = /\b(end|finish|complet)/.test(wordsOf(table.names[clock]))
  const timestampMarks = settings.stamp ?? spec.timestampMarks ?? (namedEnd ? 'end' : 'start')
  const fields = Object.fromEntries(Object.entries(at).map(([role, column]) => [role, table.names[column]]))
  if (!spec.fields || settings.columns) {
    const kept = Object.entries(at).filter(
      ([role]) => !['status', 'method', 'path'].includes(role) && !isDetailRole(role),
    )
    const list = kept
      .map(([role, column]) => `${role} from ${describeColumn(table, column).replace(/^column "/, '"')}`)
      .join(', ')
    reading.assume(`Columns: ${list} (--column).`)
  }
  if (timestamps && count === undefined) noteTimestampMeaning(reading, timestampMarks, duration !== undefined)

  /** Fills in what the request was, and who sent and served it. */
  function describe(fields: readonly string[]): void {
    row.status = status === undefined ? NaN : parseInt(fields[status])
    row.method = ''
    const request = textIn(fields, path)
    if (reading.needsMethodAndPath || (endpoint !== undefined && method === undefined)) setRequest(row, request)
    if (method !== undefined) row.method = textIn(fields, method)
    const name = textIn(fields, endpoint)
    row.target = name === '' || name === '-' ? request : name
    row.node = textIn(fields, node)
    row.users = users === undefined ? NaN : Number(textIn(fields, users).replace(/[.,]0{1,2}$|[.,' ](?=\d{3}$)/, ''))
    row.thread = textIn(fields, thread)
  }

  return {
    layout: {
      times: timestamps?.times ?? 'gaps',
      timestampMarks,
      fields,
      measures: measures.map((column) => table.names[column]),
      loadGenerator: spec.loadGenerator,
    },
    used: [...Object.values(at), ...measures],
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
