/** Copies and compares projects row by row. A row keeps its checksum, so a damaged item stays known as damaged. */
import { isDeepStrictEqual } from 'node:util'
import { crc32 } from 'node:zlib'
import type { Database } from 'better-sqlite3'
import { attempt } from '../files/attempt'
import { changeKeptNames, readKeptNames } from './kept-names'

/** All but the columns and the endpoint names. `sqlite_sequence` keeps an item's number from being used twice. */
const itemTables = ['items', 'inputs', 'selections', 'sqlite_sequence']

/** None for a table that the project's format lacks. */
function rowsOf(database: Database, table: string): unknown[][] {
  if (!database.prepare('SELECT 1 FROM sqlite_schema WHERE name = ?').get(table)) return []
  return database.prepare<[], unknown[]>(`SELECT * FROM ${table} ORDER BY 1, 2`).raw().all()
}

function insert(database: Database, table: string, row: unknown[]): void {
  database.prepare(`INSERT INTO ${table} VALUES (${row.map(() => '?').join()})`).run(row)
}

/** Copies everything but the traces' columns into an empty project. */
export function copyItems(from: Database, to: Database): void {
  for (const table of itemTables) {
    to.exec(`DELETE FROM ${table}`)
    for (const row of rowsOf(from, table)) insert(to, table, row)
  }
  changeKeptNames(
    to,
    Object.entries(readKeptNames(from)).map(([id, names]) => [Number(id), names]),
  )
}

export const hasColumns = (database: Database, itemId: number): boolean =>
  database.prepare('SELECT 1 FROM chunks WHERE item_id = ?').get(itemId) !== undefined

export const tracesWithoutColumns = (database: Database): number[] =>
  database
    .prepare<[], number>("SELECT id FROM items WHERE kind = 'trace' AND id NOT IN (SELECT item_id FROM chunks)")
    .pluck()
    .all()

/**
 * Copies the columns of the traces of `to` that have none. A trace that cannot be read is left without, and so reads as
 * damaged: that must not cost the other items.
 */
export function copyColumns(from: Database, to: Database): void {
  for (const id of tracesWithoutColumns(to)) {
    const rowIds = attempt(() => from.prepare('SELECT rowid FROM chunks WHERE item_id = ?').pluck().all(id))
    for (const rowId of rowIds ?? []) {
      const row = attempt(() =>
        from.prepare<unknown[], unknown[]>('SELECT * FROM chunks WHERE rowid = ?').raw().get(rowId),
      )
      if (!row) {
        to.prepare('DELETE FROM chunks WHERE item_id = ?').run(id)
        break
      }
      insert(to, 'chunks', row)
    }
  }
}

/** Whether `file` has the items and names of `copy`, and a sound chunk wherever either has one. */
export function holdsSameWork(file: Database, copy: Database): boolean {
  const same = (read: (database: Database) => unknown): boolean => isDeepStrictEqual(read(file), read(copy))
  if (!same(readKeptNames) || !itemTables.every((table) => same((database) => rowsOf(database, table)))) return false
  const chunks = file.prepare<[], { checksum: number; data: Buffer }>('SELECT checksum, data FROM chunks')
  for (const { checksum, data } of chunks.iterate()) if (crc32(data) !== checksum) return false
  const checksums = 'SELECT column_name, position, checksum FROM chunks WHERE item_id = ? ORDER BY 1, 2'
  const traces = copy.prepare<[], number>('SELECT DISTINCT item_id FROM chunks').pluck().all()
  return traces.every((id) => same((database) => database.prepare(checksums).all(id)))
}
