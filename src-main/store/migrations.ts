import type { Database } from 'better-sqlite3'

/** "CDAL", in the file's header, tells a project from any other SQLite file. */
export const applicationId = 0x4344414c

export type Migration = (database: Database) => void

/**
 * Migration k takes format version k to k + 1. A released one is never edited: add another. A project is migrated only
 * when it is first written to, so the code that reads must understand every format.
 */
export const migrations: readonly Migration[] = [
  (database) =>
    database.exec(`
      PRAGMA application_id = ${applicationId};
      CREATE TABLE items (
        id INTEGER PRIMARY KEY AUTOINCREMENT,
        kind TEXT NOT NULL,
        name TEXT NOT NULL,
        created_at TEXT NOT NULL,
        version TEXT NOT NULL,
        settings TEXT NOT NULL,
        result TEXT NOT NULL,
        checksum INTEGER NOT NULL
      ) STRICT;
      CREATE TABLE inputs (
        item_id INTEGER NOT NULL REFERENCES items ON DELETE CASCADE,
        input_id INTEGER NOT NULL REFERENCES items ON DELETE CASCADE,
        PRIMARY KEY (item_id, input_id)
      ) STRICT;
      CREATE TABLE chunks (
        item_id INTEGER NOT NULL REFERENCES items ON DELETE CASCADE,
        column_name TEXT NOT NULL,
        position INTEGER NOT NULL,
        type TEXT NOT NULL,
        checksum INTEGER NOT NULL,
        data BLOB NOT NULL,
        PRIMARY KEY (item_id, column_name, position)
      ) STRICT;
    `),
  // Format 2's number also keeps release 0.1.0 from misreading newer trace columns and kinds of item.
  (database) =>
    database.exec(`
      CREATE TABLE selections (
        position INTEGER PRIMARY KEY,
        trace_id INTEGER NOT NULL UNIQUE REFERENCES items ON DELETE CASCADE,
        selection TEXT NOT NULL
      ) STRICT;
    `),
]

export const formatVersionOf = (database: Database): number =>
  database.pragma('user_version', { simple: true }) as number

/** Brings a database up to date in one transaction, so a failure leaves it as it was. */
export function migrate(database: Database, steps: readonly Migration[] = migrations): void {
  const from = formatVersionOf(database)
  if (from >= steps.length) return
  database.transaction(() => {
    for (const step of steps.slice(from)) step(database)
    database.pragma(`user_version = ${steps.length}`)
  })()
}
