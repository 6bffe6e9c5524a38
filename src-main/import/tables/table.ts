/** The first rows of a file, cut into fields, from which its reading is worked out. */
import type { Role } from '@shared/import-settings'
import { isAbsent } from '../values/numbers'

export interface Table {
  /** "column 3" and so on where the file has no header. */
  names: string[]
  /** Whether the file has a header. */
  named: boolean
  /** The first rows, and perhaps runs of later ones. */
  sample: string[][]
  semicolons?: boolean
}

export type Assignment = Partial<Record<Role, number>>

export const valuesOf = ({ sample }: Table, column: number): string[] =>
  sample.map((row) => row[column] ?? '').filter((text) => !isAbsent(text))

/** Whether Caudal made the name up from the field's place in the line. */
export const isPlaceName = (name: string): boolean =>
  /^(column |(number|timed|sized|before-time|after-time|after-size)-)\d+$|^last-field$/.test(name)
