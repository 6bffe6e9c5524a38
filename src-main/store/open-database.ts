/** Opens a project file. Nothing is written to it until it has proved to be a sound project of a known format. */
import { accessSync, constants, rmSync, statSync } from 'node:fs'
import { dirname } from 'node:path'
import Sqlite, { type Database } from 'better-sqlite3'
import { attempt } from '../files/attempt'
import { applicationId, formatVersionOf, migrate, migrations } from './migrations'
import { projectRefusal } from './project-refusal'
import { storeRefusal } from './store-errors'

export interface Access {
  /** Make the project if the file is absent or empty. */
  create?: boolean
  /**
   * Keep other processes out until it is closed. If false, they may read it but not write to it. The system lets go of
   * the lock if this process dies.
   */
  hold?: boolean
  /** Check every page, which takes seconds for a large project. */
  verify?: boolean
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

function check(database: Database, path: string, verify: boolean): void {
  if (database.pragma('application_id', { simple: true }) !== applicationId) throw projectRefusal(path, 'foreign')
  if (formatVersionOf(database) > migrations.length) throw projectRefusal(path, 'newer')
  if (formatVersionOf(database) < 1 || (verify && database.pragma('integrity_check(1)', { simple: true }) !== 'ok'))
    throw projectRefusal(path, 'damaged')
  // A sound database may still have lost a table.
  database.prepare('SELECT settings, result, input_id, data FROM items, inputs, chunks')
}

/**
 * Makes a new project; an older one keeps its format until it is first written to. Setting auto_vacuum writes a page, so
 * it shares the transaction of the tables: a crash between the two would leave a database that is no project.
 */
function initialize(database: Database, hold: boolean): void {
  database.exec(`PRAGMA page_size = 16384; PRAGMA locking_mode = ${hold ? 'EXCLUSIVE' : 'NORMAL'}`)
  database.transaction(() => {
    database.exec('PRAGMA auto_vacuum = FULL')
    migrate(database)
  })()
}

/** With no path, makes a temporary database that SQLite deletes. */
export function openDatabase(
  path: string | null,
  { create = false, hold = true, verify = true, timeout = 500 }: Access = {},
): Database {
  const name = path ?? 'Untitled'
  let database: Database | undefined
  try {
    database = path === null ? new Sqlite('') : connect(path, create, timeout)
    // What is deleted must be gone, from the file and from its journal.
    database.exec('PRAGMA trusted_schema = OFF; PRAGMA secure_delete = ON; PRAGMA journal_size_limit = 0')
    // On macOS a plain fsync leaves the data in the drive's cache. EXTRA also syncs the folder when a journal is deleted.
    database.exec('PRAGMA fullfsync = ON; PRAGMA synchronous = EXTRA')
    if (database.pragma('page_count', { simple: true }) !== 0) check(database, name, verify)
    else if (path !== null && (!create || statSync(path).size > 0)) throw projectRefusal(name, 'empty')
    else initialize(database, hold)
    if (hold && !database.readonly) database.exec('PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE; COMMIT')
    // In this mode the shared lock of the next read is kept.
    if (!hold) database.exec('PRAGMA locking_mode = EXCLUSIVE; SELECT count(*) FROM sqlite_schema')
    return database
  } catch (error) {
    database?.close()
    throw storeRefusal(error, name)
  }
}

/**
 * Closes the journal, which a connection that holds the lock keeps open between transactions. The next one then opens it
 * by name, so that it protects a crash even if somebody has deleted it, and SQLite checks that the file has not moved.
 */
export function releaseJournal(database: Database): void {
  database.exec('PRAGMA journal_mode = MEMORY; PRAGMA journal_mode = DELETE')
}

/** Closes a project whose path may now be another's. SQLite would delete the journal there, whoever was using it. */
export function abandonDatabase(database: Database): void {
  if (!database.open) return
  const journal = `${database.name}-journal`
  attempt(() => releaseJournal(database))
  database.close()
  attempt(() => statSync(journal).size === 0 && rmSync(journal))
}
