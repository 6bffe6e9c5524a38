/**
 * Tells whether another program has touched an open project's file. SQLite cannot: while it holds the lock it trusts its
 * cache, and the lock stops only other SQLite clients. Nothing here opens the file, because on POSIX systems closing any
 * handle on a file drops all of the process's locks on it.
 */
import { statSync } from 'node:fs'
import { dirname } from 'node:path'
import type { FileTrouble } from '@shared/lost-file'
import { attempt } from '../files/attempt'

export interface FileStamp {
  dev: bigint
  ino: bigint
  size: bigint
  mtimeNs: bigint
}

export const stampOf = (path: string): FileStamp | undefined => attempt(() => statSync(path, { bigint: true }))

export const isSameFile = (a?: FileStamp, b?: FileStamp): boolean =>
  a !== undefined && b !== undefined && a.dev === b.dev && a.ino === b.ino

/** 'touched' is the same file with the same size and another time, whose content may or may not have changed. */
export function troubleSince(before: FileStamp, path: string): FileTrouble | 'touched' | null {
  const now = stampOf(path)
  // A drive that is unmounted may leave its folder behind, on another device.
  if (!now) return stampOf(dirname(path))?.dev === before.dev ? 'moved' : 'gone'
  if (!isSameFile(before, now)) return 'replaced'
  if (now.size !== before.size) return 'changed'
  return now.mtimeNs === before.mtimeNs ? null : 'touched'
}
