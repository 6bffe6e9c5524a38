/** Says what a table's fields were taken for, how sure that is, and which settings select the other readings. */
import { isDetailRole, unitNames, type Role } from '@shared/import-settings'
import {
  leastSure,
  type Alternative,
  type Confidence,
  type FieldName,
  type Interpretation,
} from '@shared/interpretation'
import { capitalized } from '@shared/wording'
import { shareOf, type Reading } from '../format'
import type { FieldSpec } from '../tables/field-spec'
import { describeColumn } from '../tables/column-names'
import { isPlaceName, valuesOf, type Assignment, type Table } from '../tables/table'
import { isQuantity } from './duration-fields'
import { isPartOf, isSameAs, type Moment, type Timing, type TimingPriors } from './score-timings'

export interface Found {
  at: Assignment
  measures: number[]
  timestampMarks: Moment
  /** Every reading, the best first, and the one that was taken if there is a duration. */
  timings: Timing[]
  chosen: Timing | undefined
  priors: TimingPriors
  /** Whether the duration's field was left to the score. */
  isOpen: boolean
  sizeConfidence: Confidence
  /** A column of timestamps after the arrivals, which may or may not be the ends. */
  laterTime: number | undefined
}

/** One part of the reading: how sure it is, what else it could be, and the warning if that is plausible. */
interface Verdict {
  confidence: Confidence
  alternatives: Alternative[]
  warning?: string
}

/** A reading that trails the best by less than this score is plausible: its odds are better than 1 to 7. */
const plausibleMargin = 2
/** Magnitudes never settle a unit. The order of the lines does, by this much evidence over every other unit. */
const settlingEvidence = 4
/** With fewer requests than this in progress, it changes little whether timestamps are starts or ends. */
const minConcurrency = 0.2
const maxListed = 12

function nameOf(table: Table, column: number): FieldName {
  const [name, label] = [table.names[column], describeColumn(table, column)]
  return {
    label,
    column: (label.includes(name) || isPlaceName(name)) && /^[\w.@-]{1,80}$/.test(name) ? name : String(column + 1),
  }
}

function durationVerdict(table: Table, { timings, chosen, isOpen, at, laterTime }: Found): Verdict {
  if (!isOpen) return { confidence: 'stated', alternatives: [] }
  const others = timings.filter(
    ({ field }, k) => field !== chosen?.field && timings.findIndex((each) => each.field === field) === k,
  )
  const isPlausible = (other: Timing): boolean =>
    chosen
      ? chosen.score - other.score < plausibleMargin / 2 &&
        other.field.weight > 0 &&
        !isPartOf(other, chosen) &&
        !isSameAs(other, chosen)
      : !('end' in at) && other.field.weight >= -2
  const alternatives = others.map((other): Alternative => {
    const { label, column } = nameOf(table, other.field.column)
    const settings = { columns: { duration: column, ...(other.field.column === at.size && { size: 'none' }) } }
    return { changes: 'duration', description: `The duration is ${label}`, isPlausible: isPlausible(other), settings }
  })
  const rival = others.find(isPlausible)
  const { label, column } = nameOf(table, rival?.field.column ?? laterTime ?? 0)
  if (!chosen && laterTime !== undefined) {
    const end = nameOf(table, laterTime)
    const description = `The request ends at ${end.label}`
    alternatives.push({
      changes: 'duration',
      description,
      isPlausible: true,
      settings: { columns: { end: end.column } },
    })
    const warning = `No field was taken for the duration; if ${end.label} is when a request ended, give --column end=${end.column}.`
    return { confidence: 'doubtful', alternatives, warning }
  }
  if (!chosen) {
    const warning =
      rival &&
      (rival.field.column === at.size
        ? `${capitalized(label)} was taken for the size, by its place alone; if it is the duration, give --column duration=${column}.`
        : `No field was taken for the duration; if ${label} is one, give --column duration=${column}.`)
    return { confidence: rival ? 'doubtful' : 'stated', alternatives, warning }
  }
  const { weight } = chosen.field
  const isWeak = weight + Math.max(0, chosen.evidence) < 2.5 || (weight <= 0 && chosen.score < 2 * settlingEvidence)
  const none = { columns: { duration: 'none' } }
  alternatives.push({
    changes: 'duration',
    description: 'No field is the duration',
    isPlausible: isWeak,
    settings: none,
  })
  const own = capitalized(nameOf(table, chosen.field.column).label)
  const warning = rival
    ? `${own} was taken for the duration, but ${label} could be it too; if so, give --column duration=${column}.`
    : isWeak
      ? `${own} was taken for the duration, though nothing in the file says that it is; if it is not, give --column duration=none, or another field's name.`
      : undefined
  const isNamed = weight >= 4 && !isPlaceName(table.names[chosen.field.column])
  return { confidence: warning ? 'doubtful' : isNamed ? 'stated' : 'inferred', alternatives, warning }
}

function unitVerdict(table: Table, { timings }: Found, chosen: Timing): Verdict {
  if (chosen.field.statedUnit)
    return { confidence: chosen.field.isUnitByConvention ? 'inferred' : 'stated', alternatives: [] }
  const rivals = timings.filter(({ field, unit }) => field === chosen.field && unit !== chosen.unit)
  const isPlausible = ({ evidence, score }: Timing): boolean =>
    chosen.evidence - evidence < settlingEvidence && chosen.score - score < 4 * plausibleMargin
  const alternatives = [...new Set(rivals.map(({ unit }) => unit))].map((unit): Alternative => ({
    changes: 'durationUnit',
    description: `The durations are in ${unitNames[unit]}`,
    isPlausible: rivals.some((rival) => rival.unit === unit && isPlausible(rival)),
    settings: { durationUnit: unit },
  }))
  if (rivals.every(({ evidence }) => chosen.evidence - evidence >= settlingEvidence))
    return { confidence: 'inferred', alternatives }
  if (alternatives.length > 0) alternatives[0].isPlausible = true
  const warning = `The durations in ${describeColumn(table, chosen.field.column)} have no unit, and were read as ${unitNames[chosen.unit]}; if that is wrong, give the unit with --duration-unit.`
  return { confidence: 'doubtful', alternatives, warning }
}

function stampVerdict({ timings, priors }: Found, chosen: Timing, spec: FieldSpec): Verdict {
  const rival = timings.find(
    ({ field, unit, marks }) => field === chosen.field && unit === chosen.unit && marks !== chosen.marks,
  )
  if (!rival) return { confidence: 'stated', alternatives: [] }
  const goesAgainstDocs = spec.timestampMarks === rival.marks && chosen.score - rival.score < 4 * plausibleMargin
  const isPlausible = chosen.score - rival.score < plausibleMargin || goesAgainstDocs
  const description = `A timestamp marks its request's ${rival.marks}`
  const alternatives: Alternative[] = [{ changes: 'stamp', description, isPlausible, settings: { stamp: rival.marks } }]
  if (!isPlausible || (chosen.concurrency < minConcurrency && !spec.reweigh))
    return { confidence: Math.abs(priors.startWeight) > 10 ? 'stated' : 'inferred', alternatives }
  const warning = `The file does not show whether a timestamp marks its request's start or its end, and the ${chosen.marks} was taken; if that is wrong, give --timestamp ${rival.marks}.`
  return { confidence: 'doubtful', alternatives, warning }
}

function sizeVerdict(table: Table, { at, sizeConfidence }: Found): Verdict {
  if (sizeConfidence === 'stated' || at.size === undefined) return { confidence: 'stated', alternatives: [] }
  const settings = { columns: { size: 'none' } }
  const description = `${capitalized(describeColumn(table, at.size))} is not the size`
  return { confidence: sizeConfidence, alternatives: [{ changes: 'size', description, isPlausible: false, settings }] }
}

export function explain(table: Table, reading: Reading, spec: FieldSpec, found: Found): Interpretation {
  const { at, measures, chosen, timestampMarks } = found
  const stated: Verdict = { confidence: 'stated', alternatives: [] }
  const duration = durationVerdict(table, found)
  const unit = chosen ? unitVerdict(table, found, chosen) : stated
  const stamp = chosen ? stampVerdict(found, chosen, spec) : stated
  const size = sizeVerdict(table, found)
  const verdicts = [duration, unit, stamp, size]
  if (chosen && unit.warning && duration.warning?.includes('duration=none')) {
    duration.warning = `${capitalized(describeColumn(table, chosen.field.column))} was taken for the duration, in ${unitNames[chosen.unit]}, though nothing in the file says so; if that is wrong, give --duration-unit or --column duration=none.`
    unit.warning = duration.warning
  }
  for (const { warning } of verdicts) if (warning) reading.warn(warning)

  const taken = [...Object.values(at), ...measures]
  const isNumber = (column: number): boolean => {
    const values = valuesOf(table, column)
    return values.length > 0.3 * table.sample.length && shareOf(values.slice(0, 50), isQuantity) > 0.7
  }
  const unusedColumns = [...table.names.keys()].filter((column) => !taken.includes(column) && isNumber(column))
  const unused = unusedColumns.slice(0, maxListed).map((column) => nameOf(table, column))
  const fields = (Object.entries(at) as [Role, number][]).map(([role, column]) => {
    const byPlace: Confidence =
      isPlaceName(table.names[column]) && !reading.settings.columns?.[role] ? 'inferred' : 'stated'
    return { role, ...nameOf(table, column), confidence: role === 'duration' ? duration.confidence : byPlace }
  })
  const short = ({ label }: FieldName): string => label.replace(/^column "/, '"')
  if (!spec.fields || reading.settings.columns || (spec.reweigh && chosen)) {
    const main = fields.filter(({ role }) => !['status', 'method', 'path'].includes(role) && !isDetailRole(role))
    reading.assume(`Columns: ${main.map((field) => `${field.role} from ${short(field)}`).join(', ')} (--column).`)
  }
  if (found.isOpen && unused.length > 0) reading.assume(`Numbers left unused: ${unused.map(short).join(', ')}.`)
  const writtenUnit = chosen && chosen.field.statedUnit !== 'own' ? chosen.unit : null
  if (writtenUnit && !unit.warning) reading.assume(`Durations are in ${unitNames[writtenUnit]} (--duration-unit).`)
  return {
    confidence: leastSure([...verdicts, ...fields].map(({ confidence }) => confidence)),
    fields,
    durationUnit: chosen || 'end' in at ? { unit: writtenUnit, confidence: unit.confidence } : null,
    stamp: { marks: timestampMarks, confidence: stamp.confidence },
    unused,
    alternatives: verdicts
      .flatMap(({ alternatives }) => alternatives)
      .sort((a, b) => Number(b.isPlausible) - Number(a.isPlausible)),
  }
}
