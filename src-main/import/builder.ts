/** Collects the rows of all the files into columns, in the order read, and counts what it sees. */
import type { FormatId, ImportSettings } from '@shared/import-settings'
import { limits } from '@shared/limits'
import { Refusal } from '@shared/refusal'
import type { Column, SkippedLine } from '@shared/trace'
import { formatCount } from '@shared/units'
import { ClassValues } from './classes/by-field'
import { Row, type Layout, type Reading } from './format'
import { GrowingColumn } from './growing-column'
import { LineBytes } from './line-bytes'
import { RequestDetails } from './request-details'
import { Selection } from './selection'

/** One of the files of an import. */
export interface FilePart {
  name: string
  format: FormatId
  layout: Layout
  /** Its first row. */
  from: number
  /** Its index in the builder's `nodeNames`. */
  node: number
}

/** A further numeric column, such as a count of tokens. */
interface Measure {
  values: GrowingColumn<Float32Array>
  total: number
  /** Rows with no number in it. */
  absent: number
}

export const maxListedSkips = 10
const switchingProtocols = 101

/** Whether `seconds` times `scale` is a whole number, to within a tenth of a nanosecond. */
const isWholeAt = (seconds: number, scale: number): boolean =>
  Math.abs(seconds * scale - Math.round(seconds * scale)) <= 1e-10 * scale

export class Builder implements Reading {
  name = ''
  line = 0
  /** The line that gave the last row. */
  lastRowLine = 0
  /** Whether the file's reader must see every line itself, whatever it says of their independence. */
  isReadInOrder = false
  text = ''
  later: string[][] = []
  /** By the file's name, runs of lines that an earlier pass found to matter. */
  lateLines = new Map<string, string[][]>()
  readonly row = new Row()
  readonly lineBytes = new LineBytes()
  readonly selection: Selection
  needsMethodAndPath: boolean

  readonly parts: FilePart[] = []
  /** What the files would be called as nodes. Several files may belong to one. */
  readonly nodeNames: string[] = []
  length = 0
  /** Timestamps less `origin`, or interarrival times. */
  readonly times = new GrowingColumn(Float64Array)
  readonly sizes = new GrowingColumn(Float64Array)
  readonly durations = new GrowingColumn(Float32Array, NaN)
  readonly waits = new GrowingColumn(Float32Array, NaN)
  readonly weights = new GrowingColumn(Float32Array, NaN)
  readonly counts = new GrowingColumn(Float64Array)
  readonly classes = new GrowingColumn(Uint8Array)
  readonly classValues = new ClassValues()
  readonly measures = new Map<string, Measure>()
  readonly details = new RequestDetails()
  /** The whole seconds of the first timestamp. */
  origin = NaN
  /** The file's latest row's time, in seconds after `origin`. */
  previous = -Infinity
  /** The largest power of ten, in nanoseconds and at most a second, that divides every timestamp. */
  resolution = 1e9
  /** The smallest power of ten, at most 1e9, that makes a whole number of every duration in seconds. */
  durationScale = 1
  /**
   * `bytes` and `duration` are totals over the `sized` and `timed` requests that logged one. `hourBack` counts the
   * times that the clock stepped back by about an hour.
   */
  readonly tally = {
    skipped: 0,
    filtered: 0,
    outOfOrder: 0,
    bytes: 0,
    sized: 0,
    duration: 0,
    timed: 0,
    hourBack: 0,
    duplicates: 0,
  }
  /** WebSockets and other upgraded connections, whose durations are those of the whole connection. */
  readonly connections = { records: 0, totalDuration: 0, maxDuration: 0 }
  readonly firstSkipped: SkippedLine[] = []
  /** The first file's column names, for the user to choose from. */
  offered: string[] = []
  readonly assumptions = new Set<string>()
  readonly warnings = new Set<string>()

  private node = { name: '' }
  private lastNamedNode: { name: string } | null = null
  private hasInterarrivalTimes = false
  private totalsRunTimes = false
  private fileMeasures: Measure[] = []
  private consecutiveSkips = 0

  constructor(
    readonly settings: ImportSettings,
    /** Called between batches of lines; false ends the reading of a file. */
    readonly proceed: () => boolean,
  ) {
    this.selection = new Selection(settings)
    this.needsMethodAndPath = this.selection.isActive
  }

  /** Is shown a text file's first lines before any format is tried. */
  look?(head: string[]): void

  /** False if `proceed` may end a file early. */
  readonly readsWholeFiles: boolean = true

  /** Asked before each further file of a folder or an archive. */
  get wantsAnotherFile(): boolean {
    return true
  }

  /** Files in a row that are given the same `node` object belong to one node. */
  nextFile(name: string, node = { name }): void {
    this.name = name
    this.node = node
    this.line = 0
    this.isReadInOrder = false
    this.previous = -Infinity
    Object.assign(this.row, new Row())
  }

  begin(format: FormatId, layout: Layout): void {
    this.selection.begin(layout, this.name, this.offered)
    const kind = ({ times, fields }: Layout): string =>
      'count' in fields
        ? 'counts'
        : { dates: 'dates', offsets: 'times without a date', gaps: 'interarrival times' }[times]
    const [first] = this.parts
    if (first && (kind(first.layout) !== kind(layout) || first.layout.times !== layout.times)) {
      throw new Refusal(
        `"${first.name}" holds ${kind(first.layout)} and "${this.name}" holds ${kind(layout)}, so they have no common clock; import them one at a time.`,
      )
    }
    if (this.node !== this.lastNamedNode) this.nodeNames.push((this.lastNamedNode = this.node).name)
    this.parts.push({ name: this.name, format, layout, from: this.length, node: this.nodeNames.length - 1 })
    this.details.beginFile(this.length)
    this.totalsRunTimes = layout.totalsRunTimes ?? false
    this.hasInterarrivalTimes = layout.times === 'gaps'
    this.fileMeasures = (layout.measures ?? []).map((name) => {
      const measure = this.measures.get(name) ?? { values: new GrowingColumn(Float32Array), total: 0, absent: 0 }
      this.measures.set(name, measure)
      return measure
    })
  }

  add(): void {
    const { row, tally, selection } = this
    this.consecutiveSkips = 0
    this.lastRowLine = this.line
    if (selection.isActive && !selection.keeps(row)) return this.countFiltered()
    if (row.status === switchingProtocols && row.duration >= 0 && !selection.asksForConnections)
      return this.countConnection()
    const index = this.length++
    if (index >= limits.requests) refuseTooMany()
    this.times.withRow(index)[index] = this.hasInterarrivalTimes ? row.gap : this.timeOf(row)
    if (row.size >= 0) {
      this.sizes.withRow(index)[index] = row.size
      tally.bytes += row.size
      tally.sized++
    }
    if (row.duration >= 0) {
      this.durations.withRow(index)[index] = row.duration
      tally.duration += this.totalsRunTimes && row.wait > 0 ? Math.max(0, row.duration - row.wait) : row.duration
      tally.timed++
      if (row.wait >= 0) this.waits.withRow(index)[index] = Math.min(row.wait, row.duration)
      while (this.durationScale < 1e9 && !isWholeAt(row.duration, this.durationScale)) this.durationScale *= 10
    }
    if (row.weight > 1) this.weights.withRow(index)[index] = row.weight
    if (row.count >= 0) this.counts.withRow(index)[index] = row.count
    this.details.add(index, row, this.text, this.lineBytes)
    if (selection.labels) this.classes.withRow(index)[index] = selection.classOf(row)
    if (selection.readsColumn) this.classValues.add(index, this)
    for (let k = 0; k < this.fileMeasures.length; k++) {
      const value = row.measures[k] > 0 ? row.measures[k] : 0
      this.fileMeasures[k].values.withRow(index)[index] = value
      this.fileMeasures[k].total += value
      if (!(row.measures[k] >= 0)) this.fileMeasures[k].absent++
    }
  }

  /** The row's time in seconds after `origin`. Also tracks the clock's resolution and the lines that are out of order. */
  private timeOf({ seconds, fraction }: Row): number {
    if (Number.isNaN(this.origin)) this.origin = seconds
    if (fraction !== 0) while (Math.round(fraction * 1e9) % this.resolution !== 0) this.resolution /= 10
    const time = seconds - this.origin + fraction
    if (time < this.previous) {
      this.tally.outOfOrder++
      if (Math.abs(this.previous - time - 3400) <= 200) this.tally.hourBack++
    }
    return (this.previous = time)
  }

  private countConnection(): void {
    const { connections, row } = this
    connections.records++
    connections.totalDuration += row.duration
    connections.maxDuration = Math.max(connections.maxDuration, row.duration)
  }

  /** Every column, with only the named `measures`. Two builders list theirs in the same order. */
  columns(measures = [...this.measures.keys()]): GrowingColumn<Column>[] {
    const { times, sizes, durations, waits, weights, counts, classes, details } = this
    const further = measures.flatMap((name) => this.measures.get(name)?.values ?? [])
    return [
      times,
      sizes,
      durations,
      waits,
      weights,
      counts,
      classes,
      this.classValues.column,
      ...details.columns(),
      ...further,
    ]
  }

  /** Takes out the rows that `marks` has a 1 for, and counts them as duplicates. */
  removeRows(marks: Uint8Array): void {
    for (const column of this.columns()) column.remove(marks)
    let removed = 0
    for (let row = 0, file = 0; row <= marks.length; removed += marks[row++] ?? 0)
      while (this.parts[file]?.from === row) this.parts[file++].from -= removed
    this.details.moveFiles(this.parts.map(({ from }) => from))
    this.length -= this.tally.duplicates = removed
  }

  readInOrder(): void {
    this.isReadInOrder = true
  }

  addBytes(bytes: number): void {
    if (!(bytes >= 0 && bytes < 1e18)) return
    this.tally.bytes += bytes
    this.tally.sized++
  }

  addUserSample(users: number): void {
    this.details.addUserSample(this.row.seconds + this.row.fraction, users)
  }

  countFiltered(): void {
    this.tally.filtered++
  }

  skip(reason: string, line = this.line): void {
    if (this.tally.skipped++ < maxListedSkips) this.firstSkipped.push({ file: this.name, line, reason })
    if (++this.consecutiveSkips > limits.unreadLines) {
      throw new Refusal(
        `Over ${formatCount(limits.unreadLines)} lines in a row of "${this.name}" cannot be read, the last because ${reason}; check the format, or cut that part out.`,
      )
    }
  }

  offer(columns: string[]): void {
    if (this.offered.length === 0) this.offered = columns
  }

  assume(sentence: string): void {
    this.assumptions.add(sentence)
  }

  warn(sentence: string): void {
    this.warnings.add(sentence)
  }
}

export function refuseTooMany(): never {
  throw new Refusal(
    `This is more than ${formatCount(limits.requests)} requests, which is the limit for one trace; import a shorter period, or filter it with --only.`,
  )
}
