/** Opens a project file. Nothing is written to it until it has proved to be a sound project of a known format. */
import { accessSync, constants, statSync } from 'node:fs'
import { dirname } from 'node:path'
import Sqlite, { type Database } from 'better-sqlite3'
import { applicationId, formatVersionOf, migrate, migrations } from './migrations'
import { projectRefusal } from './project-refusal'
import { storeRefusal } from './store-errors'

export interface Access {
  /** Make the project if the file is absent or empty. */
  create?: boolean
  /** Keep other processes out until it is closed. The system lets go of the lock if this process dies. */
  hold?: boolean
  /** Milliseconds to wait for another process; by default, long enough for it to finish one save. */
  timeout?: number
}

/** The journal is written beside the file. The mode is read as well, because root may write to anything. */
function isWritable(path: string, mode: number): boolean {
  try {
    for (const place of [path, dirname(path)]) accessSync(place, constants.W_OK)
    return (mode & 0o222) !== 0
  } catch {
    return false
  }
}

function connect(path: string, create: boolean, timeout: number): Database {
  let stats
  try {
    stats = statSync(path, { throwIfNoEntry: false })
    if (!stats && create) accessSync(dirname(path), constants.W_OK)
  } catch {
    throw projectRefusal(path, 'unreachable')
  }
  if (!stats && !create) throw projectRefusal(path, 'missing')
  if (stats && !stats.isFile()) throw projectRefusal(path, stats.isDirectory() ? 'folder' : 'foreign')
  return new Sqlite(path, { readonly: stats !== undefined && !isWritable(path, stats.mode), timeout })
}

function check(database: Database, path: string): void {
  if (database.pragma('application_id', { simple: true }) !== applicationId) throw projectRefusal(path, 'foreign')
  if (formatVersionOf(database) > migrations.length) throw projectRefusal(path, 'newer')
  if (formatVersionOf(database) < 1 || database.pragma('integrity_check(1)', { simple: true }) !== 'ok')
    throw projectRefusal(path, 'damaged')
  // A sound database may still have lost a table.
  database.prepare('SELECT settings, result, input_id, data FROM items, inputs, chunks')
}

/** With no path, makes a temporary database that SQLite deletes. */
export function openDatabase(
  path: string | null,
  { create = false, hold = true, timeout = 500 }: Access = {},
): Database {
  const name = path ?? 'Untitled'
  let database: Database | undefined
  try {
    database = path === null ? new Sqlite('') : connect(path, create, timeout)
    // What is deleted must be gone, from the file and from its journal.
    database.exec('PRAGMA trusted_schema = OFF; PRAGMA secure_delete = ON; PRAGMA journal_size_limit = 0')
    if (database.pragma('page_count', { simple: true }) !== 0) check(database, name)
    else if (path !== null && (!create || statSync(path).size > 0)) throw projectRefusal(name, 'empty')
    else database.exec('PRAGMA page_size = 16384; PRAGMA auto_vacuum = FULL')
    if (hold && !database.readonly) database.exec('PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE; COMMIT')
    // An older project keeps its format until it is first written to.
    if (formatVersionOf(database) === 0) migrate(database)
    return database
  } catch (error) {
    database?.close()
    throw storeRefusal(error, name)
  }
}
