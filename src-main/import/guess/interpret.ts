/** Decides what a table's fields are: by the user's settings, else the producer's documentation, else the best score. */
import { timeUnits, type TimeUnit } from '@shared/import-settings'
import type { Confidence, Interpretation } from '@shared/interpretation'
import { Refusal } from '@shared/refusal'
import type { Reading } from '../format'
import type { FieldSpec } from '../tables/field-spec'
import { assignRoles, chooseMeasures } from '../tables/guess-roles'
import { isPlaceName, type Assignment, type Table } from '../tables/table'
import { guessWeight } from '../tables/weights'
import { wordsOf } from '../values/numbers'
import { medianOf } from '../values/timestamps'
import { durationField, type DurationField } from './duration-fields'
import { explain } from './explain'
import { LineOrder } from './line-order'
import { sampleNumbers, sampleTimes } from './sample-values'
import { scoreTimings, type MeasuredField, type Moment, type TimingPriors } from './score-timings'
import { guessTimeColumns, namesEnd, namesStart } from './time-columns'

export interface Interpreted {
  at: Assignment
  measures: number[]
  /** The unit of the durations that do not carry their own. */
  durationUnit: TimeUnit
  timestampMarks: Moment
  interpretation: Interpretation
}

/** At most this many fields are scored as the duration. */
const maxCandidates = 8
/** No order of the lines makes a duration of a field with less weight than this. */
const minWeight = -3
/** The keys that logging libraries add. Such a library takes the time when it writes the line, at the request's end. */
const loggerKeys = /^(level|lvl|log level|levelname|severity|msg|message|logger( name)?|caller)$/

function priorsOf(table: Table, clock: number, spec: FieldSpec, marks: Moment | undefined): TimingPriors {
  const name = table.names[clock]
  const isLogged = spec.isWrittenLive === true || table.names.some((each) => loggerKeys.test(wordsOf(each)))
  const documented = spec.timestampMarks && (spec.timestampMarks === 'start' ? 3 : -3)
  const named = namesEnd(name) ? -12 : namesStart(name) ? 12 : undefined
  return {
    marks,
    sortedChance: isLogged && !documented ? 0.1 : 0.5,
    startWeight: named ?? documented ?? spec.startWeight ?? (isLogged ? -2.5 : 0.7),
  }
}

/** The unit in which a field's values are the time from the start to the end; undefined if they are in none. */
function unitOfSpans(values: number[], spans: number[]): TimeUnit | undefined {
  const ratio = medianOf(spans.map((span, row) => span / values[row]).filter((each) => each > 0 && each < Infinity))
  return (['s', 'ms', 'us', 'ns', 'min'] as const).find((unit) => Math.abs(Math.log(ratio / timeUnits[unit])) < 0.7)
}

export function interpret(table: Table, reading: Reading, spec: FieldSpec = {}): Interpreted {
  const { settings } = reading
  const at = assignRoles(table, reading, spec.fields, spec.mayHaveNode)
  const settled = new Set(Object.keys(settings.columns ?? {}))
  const weight = settled.has('weight') || 'count' in at ? undefined : guessWeight(table.names, table.sample)
  if (weight !== undefined) at.weight ??= weight
  const laterTime = spec.fields || 'count' in at ? undefined : guessTimeColumns(table, at, settled, reading)
  const clock = at.gap ?? at.time
  if (clock === undefined) {
    throw new Refusal(
      `No column of "${reading.name}" looks like a time; name it with --column time=NAME, or describe the lines with --log-format or --pattern.`,
    )
  }
  if (settled.has('end') && 'end' in at && !settled.has('duration')) delete at.duration
  if (settings.columns?.duration === 'none' && !settled.has('end')) delete at.end
  const timesIn = (column: number): number[] => sampleTimes(table, column, reading, at.date, { unit: spec.timeUnit })
  const times = 'gap' in at ? [] : timesIn(clock)
  const spans = at.end === undefined ? null : timesIn(at.end).map((end, row) => end - times[row])
  const isOpen =
    (!spec.fields || spec.reweigh !== undefined) && !settled.has('duration') && !settled.has('end') && !('count' in at)
  const isSizeByPlace =
    at.size !== undefined && !settled.has('size') && !spec.fields && isPlaceName(table.names[at.size])
  const isFree = (column: number): boolean =>
    !Object.values(at).includes(column) || (isSizeByPlace && column === at.size)

  function measured(field: DurationField): MeasuredField {
    const values = sampleNumbers(table, field.column, reading)
    const documented = table.names[field.column] === spec.fields?.duration ? spec.durationUnit : undefined
    const known =
      settings.durationUnit ?? documented ?? field.statedUnit ?? (spans ? unitOfSpans(values, spans) : undefined)
    return { ...field, values, statedUnit: field.statedUnit === 'own' ? 'own' : known }
  }
  const fieldAt = (column: number): DurationField[] => {
    const field = durationField(table, column)
    return field ? [spec.reweigh?.(field) ?? field] : []
  }
  const given = (column: number): DurationField => ({
    ...(fieldAt(column).at(0) ?? { column, unitWeights: { ms: 0, s: -1, us: -1 }, startWeights: {} }),
    weight: 20,
  })
  const candidates = isOpen
    ? [...table.names.keys()].filter((column) => column === at.duration || isFree(column)).flatMap(fieldAt)
    : at.duration === undefined
      ? []
      : [given(at.duration)]
  // Beside a start and an end, only a field that is plainly the duration is preferred to their difference.
  const fields = candidates
    .filter((field) => field.weight >= (spans ? 4 : minWeight))
    .sort((a, b) => b.weight - a.weight)
    .slice(0, maxCandidates)
    .map(measured)
  const stated = settings.stamp ?? (spans ? 'start' : spec.timestampVaries ? undefined : spec.timestampMarks)
  const priors = priorsOf(table, clock, spec, 'gap' in at ? 'start' : stated)
  const timings = scoreTimings(fields, new LineOrder(times), priors)
  const chosen = timings.find(({ score, field }) => score > 0 || field.weight > 0)
  if (chosen) {
    if (at.size === chosen.field.column && isOpen) delete at.size
    at.duration = chosen.field.column
    delete at.end
  } else delete at.duration
  const timestampMarks =
    chosen?.marks ?? priors.marks ?? spec.timestampMarks ?? (namesEnd(table.names[clock]) ? 'end' : 'start')
  const measures = chooseMeasures(table, at, reading, !spec.fields)
  const sizeConfidence: Confidence = isSizeByPlace && 'size' in at ? 'inferred' : 'stated'
  const found = { at, measures, timestampMarks, timings, chosen, priors, isOpen, sizeConfidence, laterTime }
  return {
    at,
    measures,
    timestampMarks,
    durationUnit:
      chosen?.field.statedUnit === 'own' ? (settings.durationUnit ?? spec.durationUnit ?? 's') : (chosen?.unit ?? 's'),
    interpretation: explain(table, reading, spec, found),
  }
}
