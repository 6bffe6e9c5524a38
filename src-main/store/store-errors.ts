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

/** Turns SQLite's error about a project into a refusal; any other error is returned as it is. */
export function storeRefusal(error: unknown, path: string): unknown {
  if (error instanceof ChecksumError) return projectRefusal(path, 'damaged')
  if (!(error instanceof Sqlite.SqliteError)) return error
  return projectRefusal(path, causeByCode.find(([pattern]) => pattern.test(error.code))?.[1] ?? 'damaged')
}
