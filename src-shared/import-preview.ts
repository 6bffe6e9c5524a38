import type { Role } from './import-settings'
import type { Interpretation } from './interpretation'
import type { SkippedLine } from './trace'

/** The first rows of a file as they were understood. It quotes the file, so it is shown and never kept. */
export interface ImportPreview {
  format: string
  formatLabel: string
  /** The columns to choose from; empty for a format whose layout is fixed. */
  columns: string[]
  chosen: Partial<Record<Role, string>>
  stamp: 'start' | 'end'
  interpretation: Interpretation | null
  measures: string[]
  rows: PreviewRow[]
  /** How many files were read; a folder or an archive may give several. */
  fileCount: number
  /** Counts over the part that was read; `whole` if that is all of the files. */
  records: number
  filtered: number
  skipped: number
  whole: boolean
  firstSkipped: (SkippedLine & { text: string })[]
  firstLines: string[]
  assumptions: string[]
  warnings: string[]
  /** Why the file cannot be read with these settings. */
  refusal: string | null
}

export interface PreviewRow {
  line: number
  /** The line as written. */
  text: string
  /** ISO 8601, or seconds where the file has no dates. */
  time: string
  size: number | null
  duration: number | null
  count: number | null
  request: string
  className: string | null
  measures: (number | null)[]
}
