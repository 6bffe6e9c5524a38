import { limits } from '@shared/limits'
import { Refusal } from '@shared/refusal'
import { formatCount } from '@shared/units'
import type { Chunks } from '../bytes'

/** A file in a folder or an archive, or a sheet of a workbook. */
export interface Member {
  name: string
  /** Its size once taken out, as the container states it. */
  size: number
  /** Where it is, if it is a file on disk. */
  path?: string
  /** May be called once, and only before the next member is asked for. */
  chunks(): Chunks
}

/** Ends the whole import, where another refusal only leaves one file of an archive out. */
export class OverLimit extends Refusal {}

export const tooManyFiles = (name: string): OverLimit =>
  new OverLimit(
    `"${name}" holds more than ${formatCount(limits.members.count)} files, which is the limit; give only the logs of the period that you want.`,
  )

/** What an operating system adds to folders and archives, such as .DS_Store and __MACOSX/._access.log. */
export const isHidden = (path: string): boolean => /(^|[/\\])(\.[^/\\]*$|__MACOSX[/\\])/.test(path)

const collator = new Intl.Collator('en', { numeric: true })

/** Puts access.log.2 before access.log.10. */
export const byName = (a: { name: string }, b: { name: string }): number => collator.compare(a.name, b.name)
