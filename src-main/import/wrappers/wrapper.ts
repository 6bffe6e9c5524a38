/** What a container runtime, a syslog daemon or a log service puts round a program's own lines. */

export interface Unwrapped {
  /** The program's own text, which may be several lines. */
  text: string
  /** When the wrapper took it in: ISO 8601, or syslog's date without a year. */
  time?: string
  /** The machine, pod or container that wrote it. */
  source?: string
  /** The name of the program, as syslog has it. */
  program?: string
  /** The text is the first part of a line, whose rest follows on the same `stream` and `source`. */
  isPartial?: boolean
  stream?: string
  /** How many times the program wrote it. */
  repeats?: number
}

/** Null for a line that has no such wrapper. */
export type Unwrap = (line: string) => Unwrapped | null

export interface Wrapper {
  /** Completes "The lines were taken out of ...". */
  label: string
  /**
   * The score that a format must reach on the inner lines. It is 0 where the wrapper cannot be mistaken, and higher
   * where a program's own lines may look the same.
   */
  minScore: number
  /** Null if the file's first lines rule the wrapper out. */
  open(head: string[]): Unwrap | null
}

/** The least score of a known producer's format, and of lines of JSON or of keys and values. */
export const knownScore = 0.7
export const keyedScore = 0.6
