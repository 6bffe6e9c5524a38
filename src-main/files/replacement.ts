/** Writes a file whole or not at all: a draft beside the target is filled, and then renamed over it. */
import * as fs from 'node:fs'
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
}

export const targetOf = (path: string): string => (fs.existsSync(path) ? fs.realpathSync(path) : path)

/** A file that exists keeps its permissions, and a link stays a link. */
export function beginReplacement(
  path: string,
  { draftFor = (target) => `${target}.part`, newMode }: ReplacementOptions = {},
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
  return { target, draft, commit: () => fs.renameSync(draft, target), discard }
}
