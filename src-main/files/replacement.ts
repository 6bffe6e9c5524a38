/** Writes a file whole or not at all: a draft beside the target is filled, and then renamed over it. */
import * as fs from 'node:fs'
import { dirname } from 'node:path'
import { attempt } from './attempt'

export interface Replacement {
  /** The file that is replaced: the given path, or what it links to. */
  target: string
  /** An empty file, for any process to fill. */
  draft: string
  /** Puts the draft in the target's place. */
  commit(): void
  /** Removes the draft if it is still there. Call it in a `finally`. */
  discard(): void
}

export interface ReplacementOptions {
  /** A path in the target's folder. By default the target's name with ".part", which replaces a crashed run's draft. */
  draftFor?: (target: string) => string
  /** The permissions of a file that does not exist yet. */
  newMode?: number
  /** When `commit` returns, the content and the name are on the disk, so a power cut cannot undo it. */
  durable?: boolean
}

export const targetOf = (path: string): string => (fs.existsSync(path) ? fs.realpathSync(path) : path)

/** Windows and some network file systems cannot sync a folder, and a folder may be writable without being readable. */
const cannotSync = ['EINVAL', 'ENOTSUP', 'EPERM', 'EACCES', 'EISDIR', 'EBADF']

/** On macOS, Node's fsync flushes the drive's cache too. */
function sync(path: string, flags: 'r' | 'r+'): void {
  let handle: number | undefined
  try {
    fs.fsyncSync((handle = fs.openSync(path, flags)))
  } catch (error) {
    if (!cannotSync.includes((error as NodeJS.ErrnoException).code ?? '')) throw error
  } finally {
    if (handle !== undefined) fs.closeSync(handle)
  }
}

/** A file that exists keeps its permissions, and a link stays a link. */
export function beginReplacement(
  path: string,
  { draftFor = (target) => `${target}.part`, newMode, durable = false }: ReplacementOptions = {},
): Replacement {
  const target = targetOf(path)
  const draft = draftFor(target)
  const existing = fs.statSync(target, { throwIfNoEntry: false })
  const mode = existing ? existing.mode & 0o777 : newMode
  // Windows cannot remove a draft that a process still has open; a later call does.
  const discard = (): void => attempt(() => fs.unlinkSync(draft))
  discard()
  fs.writeFileSync(draft, '', { flag: 'wx', mode })
  // The umask may have cleared some of the bits. Not every file system lets them be set.
  if (existing) attempt(() => fs.chmodSync(draft, existing.mode & 0o777))
  const commit = (): void => {
    if (durable) sync(draft, 'r+')
    fs.renameSync(draft, target)
    if (durable) sync(dirname(target), 'r')
  }
  return { target, draft, commit, discard }
}
