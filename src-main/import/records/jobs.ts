/**
 * Tables of jobs, as CSV or JSON: a queue's own table, BullMQ's jobs, Slurm's sacct. A job arrives when it is enqueued,
 * its duration runs to its finish, and the part before its start is its wait.
 */
import { timeUnits, unitNames, type ImportSettings, type Role } from '@shared/import-settings'
import { Refusal } from '@shared/refusal'
import type { Reading, TextFormat } from '../format'
import type { Binding } from '../tables/bind'
import { describeColumn } from '../tables/column-names'
import { delimitedReader } from '../tables/delimited'
import { findTable } from '../tables/find-table'
import { assignRoles, chooseMeasures, classColumnOf } from '../tables/guess-roles'
import { jsonReader, objectIn, tableOfObjects } from '../tables/json-objects'
import { valuesOf, type Table } from '../tables/table'
import { hasOwnUnit, isAbsent, quantityReader, unitInName } from '../values/numbers'
import { epochUnit, medianOf } from '../values/timestamps'
import { isFailureColumn, isUnknown, jobColumns, type JobColumns } from './job-columns'
import {
  addRequest,
  after,
  outcome,
  outcomeNote,
  runTimeTotalNote,
  secondsBetween,
  timeReader,
  warnUnfinished,
  type Instant,
  type TimeReader,
} from './requests'

type Fields = readonly string[]

const failedState =
  /^(fail|error|dead|discard|timeout|timed|cancel|abort|kill|revoked|retr|false|out_of|node_fail|boot_fail|preempt)/i

/** Reads a column of lengths of time, in seconds. Slurm writes them as [days-][hours:]minutes:seconds. */
function lengthReader(
  table: Table,
  column: number | undefined,
  at: JobColumns,
  reading: Reading,
): (fields: Fields) => number {
  if (column === undefined) return () => NaN
  const [values, what] = [valuesOf(table, column), describeColumn(table, column)]
  const isSpelled = at.slurmId !== undefined || values.some((text) => hasOwnUnit(text) || text.includes(':'))
  const known = reading.settings.durationUnit ?? unitInName(table.names[column]) ?? (isSpelled ? 's' : undefined)
  const unit = known ?? epochUnit(medianOf(valuesOf(table, at.enqueued).map(Number))) ?? 's'
  if (!known)
    reading.warn(
      `The lengths in ${what} have no unit, and were read as ${unitNames[unit]}; if that is wrong, give the unit with --duration-unit.`,
    )
  const read = quantityReader(values, { what, semicolons: table.semicolons }, reading, timeUnits[unit])
  return (fields) => {
    const [, days = 0, rest] = /^(?:(\d+)-)?(.*)/s.exec(fields[column] ?? '') ?? []
    return 86_400 * Number(days) + read(/^\d+:\d\d(\.\d+)?$/.test(rest) ? `0:${rest.padStart(5, '0')}` : rest)
  }
}

function bindJobs(table: Table, reading: Reading): Binding {
  const found = jobColumns(table)
  if (!found)
    throw new Refusal(
      `"${reading.name}" has no columns for when jobs were enqueued and finished; leave out --input-format.`,
    )
  reading.offer(table.names)
  const named = { time: found.enqueued, endpoint: found.name, node: found.node, status: found.state }
  const known = Object.entries(named).flatMap(([role, column]) =>
    column === undefined ? [] : [[role, table.names[column]] as const],
  )
  const roles = assignRoles(table, reading, Object.fromEntries(known), false)
  const at = { ...found, name: roles.endpoint, node: roles.node, state: roles.status }
  const classColumn = classColumnOf(table, roles, reading)
  const textIn = (fields: Fields, column = -1): string => (isAbsent(fields[column] ?? '') ? '' : fields[column])
  const clocks = new Map<number, TimeReader>()
  const timeColumns = [at.enqueued, at.due, at.started, ...at.finished].filter((column) => column !== undefined)
  for (const column of timeColumns) {
    const values = valuesOf(table, column).filter((text) => !isUnknown(text))
    const style = { what: describeColumn(table, column), name: table.names[column], semicolons: table.semicolons }
    // Times that count from an unknown moment must all get one unit.
    const isOffset = clocks.get(at.enqueued)?.times === 'offsets'
    const shared = values.length === 0 || isOffset ? clocks.get(at.enqueued) : undefined
    clocks.set(column, shared ?? timeReader(values, reading, style))
  }
  const times = clocks.get(at.enqueued)?.times ?? 'dates'
  function instantIn(fields: Fields, column = -1): Instant | null {
    const text = textIn(fields, column)
    return times === 'dates' && isUnknown(text) ? null : (clocks.get(column)?.read(text) ?? null)
  }
  const hasFinish = at.finished.some(
    (column) => valuesOf(table, column).length > 0 && !isFailureColumn(table.names[column]),
  )
  const waitOf = lengthReader(table, at.started === undefined ? at.wait : undefined, at, reading)
  const needsRunTime = !hasFinish || (at.started === undefined && at.wait === undefined)
  const runTimeOf = lengthReader(table, needsRunTime ? at.runTime : undefined, at, reading)
  const failures = at.finished.filter((column) => isFailureColumn(table.names[column]))
  const hasOutcome = at.state !== undefined || at.error !== undefined || failures.length > 0
  const measures = chooseMeasures(table, { ...roles, duration: at.runTime, size: at.wait }, reading, true)
  const measuresOf = measures.map((column) =>
    quantityReader(
      valuesOf(table, column),
      { what: describeColumn(table, column), semicolons: table.semicolons },
      reading,
    ),
  )

  function statusOf(fields: Fields): number {
    const state = textIn(fields, at.state)
    if (/^[1-5]\d\d$/.test(state)) return Number(state)
    const hasFailed =
      failedState.test(state) || (state === '' && [at.error, ...failures].some((column) => textIn(fields, column)))
    return hasFailed ? outcome.failed : hasOutcome ? outcome.succeeded : NaN
  }

  const shown = (column = -1): string => describeColumn(table, column)
  reading.assume(
    `A job arrives when it is enqueued (${shown(at.enqueued)}), and its duration runs to its finish, with any wait (--column).`,
  )
  if (at.slurmId !== undefined) reading.assume(runTimeTotalNote)
  if (hasOutcome) reading.assume(outcomeNote('job'))
  let unfinished = 0
  return {
    layout: {
      times,
      timestampMarks: 'start',
      classColumn: table.names[classColumn ?? -1],
      totalsRunTimes: at.slurmId !== undefined,
      fields: {
        duration: '',
        path: '',
        status: '',
        ...Object.fromEntries(Object.entries(roles).map(([role, c]) => [role, table.names[c]])),
      },
      measures: measures.map((column) => table.names[column]),
    },
    used: [...Object.values(at).flat(), ...measures, classColumn].filter((column) => column !== undefined),
    required: [at.enqueued],
    readTime: (fields) => instantIn(fields, at.enqueued) !== null,
    read(fields) {
      if (textIn(fields, at.slurmId).includes('.')) return reading.assume("A job's steps are not counted beside it.")
      const [enqueued, started] = [instantIn(fields, at.enqueued), instantIn(fields, at.started)]
      if (!enqueued) return reading.skip('its time of enqueueing cannot be read')
      const due =
        instantIn(fields, at.due) ?? after(enqueued, Math.min(Number(textIn(fields, at.delay)) / 1000, 1e9) || 0)
      // A retry is given a later due time, which then comes after the start that the row has.
      const isPutOff = secondsBetween(enqueued, due) > 1e-6 && !(started && secondsBetween(due, started) < 0)
      if (isPutOff && !started && at.started !== undefined) return reading.skip('its job was put off, and has not run')
      if (isPutOff) reading.assume('A job that was put off arrives when it is due.')
      const time = isPutOff ? due : enqueued
      const finished = at.finished.map((column) => instantIn(fields, column)).find(Boolean)
      const wait = started ? Math.max(0, secondsBetween(time, started)) : waitOf(fields)
      const runTime = runTimeOf(fields)
      const duration = finished ? secondsBetween(time, finished) : wait + runTime
      if (duration < 0) return reading.skip('its job finishes before it is enqueued')
      if (!(duration >= 0)) unfinished++
      measuresOf.forEach((read, k) => (reading.row.measures[k] = read(fields[measures[k]] ?? '')))
      reading.row.label = textIn(fields, classColumn)
      const node = textIn(fields, at.node)
      addRequest(reading, {
        ...{ time, duration, target: textIn(fields, at.name), status: statusOf(fields) },
        // A job that was cancelled before it started did nothing but wait.
        wait: wait >= 0 ? wait : at.started !== undefined ? duration : Math.max(0, duration - runTime),
        node: node === 'None assigned' ? '' : node,
      })
    },
    end() {
      for (const clock of new Set(clocks.values())) clock.end()
      warnUnfinished(reading, unfinished, 'job')
    },
  }
}

/** Without --parsable2, sacct pads its columns, and rules them off under the header. Such lines get bars. */
function withBars(head: string[]): (line: string) => string {
  const rule = head.slice(1, 5).find((line) => /^-+( -+){2,} *$/.test(line))
  const columns = [...(rule ?? '').matchAll(/-+/g)]
  if (!rule) return (line) => line
  return (line) =>
    columns
      .map(({ index, 0: dashes }) => (line === rule ? '' : line.slice(index, index + dashes.length).trim()))
      .join('|')
}

/** A user who names the time or the duration wants the table read as any other. */
const isOverruled = ({ columns = {}, stamp }: ImportSettings): boolean =>
  stamp !== undefined ||
  (['time', 'gap', 'duration', 'count', 'size', 'wait'] as Role[]).some((role) => role in columns)

const mayBeJobs = /queue|submi|creat|receiv|arriv|insert|added|sent|requested|publish|processed.?on|qdate/i
/** Just above the general formats: a producer's own entry knows better. */
const score = 0.72

export const jobTable: TextFormat = {
  id: 'jobs',
  score(head, settings) {
    if (isOverruled(settings) || !head.slice(0, 20).some((line) => mayBeJobs.test(line))) return 0
    const bars = withBars(head)
    return jobColumns(findTable(head.map(bars))) ? score : 0
  },
  open(head, reading) {
    const bars = withBars(head)
    const table = findTable(head.map(bars))
    const reader = delimitedReader(table, bindJobs(table, reading), reading)
    return { layout: reader.layout, read: (line) => reader.read(bars(line)), end: () => reader.end?.() }
  },
}

export const jobObjects: TextFormat = {
  id: 'jobs',
  score(head, settings) {
    if (isOverruled(settings)) return 0
    const objects = head
      .map((line) => (mayBeJobs.test(line) ? objectIn(line) : null))
      .filter((object) => object !== null)
    return 2 * objects.length > head.length && jobColumns(tableOfObjects(objects)) ? score : 0
  },
  open: (head, reading) => ({
    ...jsonReader(head, reading, { bind: (table) => bindJobs(table, reading) }),
    independent: false,
  }),
}
