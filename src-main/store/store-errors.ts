import Sqlite from 'better-sqlite3'
import { projectRefusal, type ProjectFault } from './project-refusal'

/** Stored bytes that no longer match their checksum. */
export class ChecksumError extends Error {}

const causeByCode: readonly (readonly [RegExp, ProjectFault])[] = [
  [/FULL/, 'full'],
  [/BUSY|LOCKED/, 'busy'],
  [/DBMOVED/, 'moved'],
  [/READONLY|PERM/, 'readOnly'],
  [/CANTOPEN/, 'unreachable'],
  [/NOTADB/, 'foreign'],
  [/IOERR/, 'failing'],
]

/** Undefined for an error that is not about a project's file. */
export function faultOf(error: unknown): ProjectFault | undefined {
  if (error instanceof ChecksumError) return 'damaged'
  if (!(error instanceof Sqlite.SqliteError)) return undefined
  return causeByCode.find(([pattern]) => pattern.test(error.code))?.[1] ?? 'damaged'
}

/** Turns SQLite's error about a project into a refusal; any other error is returned as it is. */
export function storeRefusal(error: unknown, path: string): unknown {
  const fault = faultOf(error)
  return fault ? projectRefusal(path, fault) : error
}
