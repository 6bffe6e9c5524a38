/** What a format is, and what its reader fills in. A new format is one file in formats/ and a line in its index. */
import type { FormatId, ImportSettings, Role } from '@shared/import-settings'
import type { Interpretation } from '@shared/interpretation'
import type { LoadGenerator } from '@shared/trace'
import type { LineBytes } from './line-bytes'

/** One request as a reader found it. A number that is absent is NaN. */
export class Row {
  /** The timestamp in two parts, because one double cannot hold a date to the nanosecond. */
  seconds = NaN
  fraction = 0.5
  /** Instead of a timestamp, for a file of interarrival times. */
  gap = NaN
  size = NaN
  duration = NaN
  /** The part of the duration that was spent in a queue. */
  wait = NaN
  /** In a sampled log, how many requests this one stands for, itself included. */
  weight = NaN
  /** How many requests the row stands for, in a file of counts. */
  count = NaN
  status = NaN
  /** For filters and classes. A reader need not take these two out of a request line unless `Reading.needsMethodAndPath`. */
  method = ''
  path = ''
  /** The request line, URL or name that gives the endpoint. */
  target = ''
  /** In place of `target`, the range of the line being read that holds the request line. */
  requestFrom = 0
  requestTo = 0
  /** The address or name of the machine that served the request. */
  node = ''
  /** In a load test: how many users were active, and the name of the one that sent the request. */
  users = NaN
  thread = ''
  /** The text in the column that the user chose as the class. */
  label = ''
  readonly measures = new Float64Array(16).fill(NaN)
}

/** What a file's rows mean. */
export interface Layout {
  /** Takes the place of the format's id in the summary. */
  variant?: string
  /** `dates` are instants; `offsets` count from an unknown moment. */
  times: 'dates' | 'offsets' | 'gaps'
  /** Which moment of its request a timestamp marks. */
  timestampMarks: 'start' | 'end'
  /** The roles that the rows fill, each with its column's name where it has one. */
  fields: Partial<Record<Role, string>>
  /** The names of further numeric columns, in the order of `Row.measures`. */
  measures?: string[]
  /** The heading of the column that fills `Row.label`. */
  classColumn?: string
  loadGenerator?: LoadGenerator
  /** What the fields were taken for, in a format that is cut into fields. */
  interpretation?: Interpretation
  /** The file holds only some of the requests, and does not say how many it left out. A reader may set it at the end. */
  isPartial?: boolean
  /** The summary's total duration leaves out the waits, as a batch scheduler's own accounts do. */
  totalsRunTimes?: boolean
}

/**
 * One file being read: its settings, and where its rows and messages go. The messages of `skip`, `assume` and `warn`
 * are saved in the project, so they must not quote the file.
 */
export interface Reading {
  readonly name: string
  readonly settings: ImportSettings
  /** Whether a filter, a class or the preview will look at the row's `method` and `path`. */
  readonly needsMethodAndPath: boolean
  readonly row: Row
  readonly lineBytes: LineBytes
  /** The number of the line or packet being read, from 1. */
  line: number
  /** The line being read. */
  text: string
  /** Runs of consecutive lines from beyond the head, for a guess to be checked against. Empty if there are none. */
  later: readonly string[][]
  /** Adds the request that is now in `row`. */
  add(): void
  /** Counts bytes that belong to no one request. */
  addBytes(bytes: number): void
  /** Notes how many users a load test had at the time now in `row`. */
  addUserSample(users: number): void
  /** Counts a row that the settings leave out. */
  countFiltered(): void
  /** Counts a line that cannot be read. `reason` completes "... because". */
  skip(reason: string, line?: number): void
  /** Names the columns that the user may choose from, before any is chosen. */
  offer(columns: string[]): void
  /** Says that a late line may change how all are read, so that the file must not be shared out among readers. */
  readInOrder?(): void
  /** Tells the user how the file was understood. */
  assume(sentence: string): void
  warn(sentence: string): void
}

export interface LineReader {
  layout: Layout
  /** Is given every line that is not blank, from the first. */
  read(line: string): void
  /**
   * Whether a line's row does not depend on the lines before it. A second reader, opened on the same head and `later`,
   * may then be given any later part of the file.
   */
  independent?: boolean
  end?(): void
}

export interface TextFormat {
  id: FormatId
  /** How well the first lines fit, from 0 to 1. General formats such as CSV score under 0.7, so that specific ones win. */
  score(head: string[], settings: ImportSettings): number
  open(head: string[], reading: Reading): LineReader
}

export interface BinaryFormat {
  id: FormatId
  matches(head: Buffer): boolean
  /** Gives a function that reads the whole records at the start of `bytes` and returns how many bytes they took. */
  open(reading: Reading): (bytes: Buffer) => number
}

/** Thrown by a binary reader at a record that makes no sense, after which nothing can be trusted. */
export class DamagedFile extends Error {}

/** Thrown when a late line shows that the file must be read again, with other settings or knowing that line. */
export class RereadNeeded extends Error {
  constructor(
    readonly settings: Partial<ImportSettings>,
    /** The sentence for a source that cannot be read twice. */
    refusal: string,
    /** A run of the file's lines, to be added to `Reading.later`. */
    readonly lines?: string[],
  ) {
    super(refusal)
  }
}

/** Whether the user named a column by its number, which counts the cells of a table and not a producer's fields. */
export const namesColumnsByPlace = ({ columns = {} }: ImportSettings): boolean =>
  Object.values(columns).some((name) => /^(column )?\d+$/.test(name))

/** The fraction of the items that pass the test; 0 if there are none. */
export const shareOf = <Item>(items: readonly Item[], test: (item: Item) => unknown): number =>
  items.length === 0 ? 0 : items.filter(test).length / items.length

/** The score of a specific format that matches `share` of the first lines. From 20% on, it beats any general format. */
export const specificFormatScore = (share: number): number => (share >= 0.2 ? 0.7 + 0.25 * share : share)
