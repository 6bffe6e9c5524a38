/**
 * The selection that each trace of a project was last studied with. A read-only project, and one of format 1, keep
 * changes in memory, so that choosing a window never writes to them.
 */
import type { Database } from 'better-sqlite3'
import { startingSelection, traceSelectionSchema, type TraceSelection } from '@shared/selection'
import { isKind, type Item } from '@shared/studies'
import { attempt } from '../files/attempt'

const hasTable = (database: Database): boolean =>
  database.prepare("SELECT 1 FROM sqlite_schema WHERE name = 'selections'").get() !== undefined

export const canStoreSelections = (database: Database): boolean => !database.readonly && hasTable(database)

/** The current one comes last. A row that cannot be read is left out, so its trace starts afresh. */
export function readSelections(database: Database): TraceSelection[] {
  if (!hasTable(database)) return []
  const rows = database.prepare<[], string>('SELECT selection FROM selections ORDER BY position').pluck().all()
  return rows.flatMap((text) => attempt(() => traceSelectionSchema.parse(JSON.parse(text))) ?? [])
}

/** Makes it the current one. A selection of a trace that has been deleted is dropped. */
export function writeSelection(database: Database, selection: TraceSelection): void {
  database
    .prepare("INSERT OR REPLACE INTO selections SELECT NULL, id, ? FROM items WHERE id = ? AND kind = 'trace'")
    .run(JSON.stringify(selection), selection.traceId)
}

/** A new trace becomes the current one, and a saved server's corrections become those of its trace. */
export function selectionAfter(item: Item, selections: TraceSelection[]): TraceSelection | null {
  if (item.kind === 'trace') return startingSelection(item.id)
  if (!isKind(item, 'server')) return null
  const { traceId, server } = item.settings.workload
  if (traceId === undefined || !server) return null
  return { ...(selections.find((each) => each.traceId === traceId) ?? startingSelection(traceId)), server }
}
