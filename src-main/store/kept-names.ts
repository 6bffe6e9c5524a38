/** The endpoint names that the user has asked to keep. A project has their table only while it holds some. */
import type { Database } from 'better-sqlite3'
import { z } from 'zod'
import { attempt } from '../files/attempt'

/** By the number of the trace. */
export type KeptNames = Record<number, string[]>

const namesSchema = z.array(z.string())

/** A row that cannot be read is left out, so its trace shows numbers. */
export function readKeptNames(database: Database): KeptNames {
  if (!database.prepare("SELECT 1 FROM sqlite_schema WHERE name = 'endpoint_names'").get()) return {}
  const rows = database.prepare<[], [number, string]>('SELECT trace_id, names FROM endpoint_names').raw().all()
  return Object.fromEntries(
    rows.flatMap(([traceId, text]) => attempt(() => [[traceId, namesSchema.parse(JSON.parse(text))] as const]) ?? []),
  )
}

/**
 * Sets the names of some traces; null removes them. The table is written afresh, because SQLite zeroes a freed page
 * whole, whereas a page that stays in use may hold an old copy of a row that was moved.
 */
export function changeKeptNames(database: Database, changes: [traceId: number, names: string[] | null][]): void {
  const before = Object.entries(readKeptNames(database)).map(([id, names]) => [Number(id), names] as const)
  const rows = [...new Map([...before, ...changes])].filter(([, names]) => names?.length)
  database.exec('DROP TABLE IF EXISTS endpoint_names')
  if (rows.length === 0) return
  database.exec(`
    CREATE TABLE endpoint_names (
      trace_id INTEGER PRIMARY KEY REFERENCES items ON DELETE CASCADE,
      names TEXT NOT NULL
    ) STRICT
  `)
  const insert = database.prepare("INSERT INTO endpoint_names SELECT id, ? FROM items WHERE id = ? AND kind = 'trace'")
  for (const [traceId, names] of rows) insert.run(JSON.stringify(names), traceId)
}
