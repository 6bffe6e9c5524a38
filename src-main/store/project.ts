/** One open project file. Each change is one transaction, so a crash leaves every item whole or absent. */
import { crc32 } from 'node:zlib'
import { Refusal } from '@shared/refusal'
import { withCurrent, type TraceSelection } from '@shared/selection'
import type { Item, ItemHeader } from '@shared/studies'
import type { TraceColumns } from '@shared/trace'
import { attempt } from '../files/attempt'
import { readChunk, readColumns, readLayout, writeColumns, type ChunkSource } from './columns'
import { changeKeptNames, readKeptNames, type KeptNames } from './kept-names'
import { migrate } from './migrations'
import { writeProjectFile } from './project-file'
import { canStoreSelections, readSelections, selectionAfter, writeSelection } from './selections'
import { Storage, type Change, type StorageAccess } from './storage'
import { ChecksumError } from './store-errors'

type HeaderRow = Omit<ItemHeader, 'inputs'> & { inputs: string }
type Row = HeaderRow & { settings: string; result: string; checksum: number }

const header = `id, kind, name, created_at AS createdAt, version,
  (SELECT json_group_array(input_id) FROM inputs WHERE item_id = id) AS inputs`

const headerOf = (row: HeaderRow): ItemHeader => ({ ...row, inputs: JSON.parse(row.inputs) as number[] })

const checksumOf = (settings: string, result: string): number => crc32(result, crc32(settings))

export class Project {
  readonly storage: Storage
  /** Selections that the file could not take, the latest last. They are written with the next change. */
  private unsaved: TraceSelection[] = []

  constructor(path: string | null, access?: StorageAccess) {
    this.storage = new Storage(path, access)
  }

  /** Writes a new project that holds `items`, under new numbers. They must have no inputs. */
  static write(path: string, items: Item[]): Promise<void> {
    return writeProjectFile(path, (draft) => {
      const project = new Project(draft, { create: true })
      try {
        for (const item of items) project.add(item)
      } finally {
        project.close()
      }
    })
  }

  get path(): string | null {
    return this.storage.path
  }

  get readOnly(): boolean {
    return this.storage.file.readonly
  }

  headers(): ItemHeader[] {
    return this.storage.read((database) =>
      database.prepare<[], HeaderRow>(`SELECT ${header} FROM items ORDER BY id`).all().map(headerOf),
    )
  }

  specs(): Record<number, string> {
    const select = "SELECT id, settings ->> 'spec' FROM items WHERE kind = 'model' AND json_valid(settings)"
    return this.storage.read((database) =>
      Object.fromEntries(database.prepare<[], [number, string]>(select).raw().all()),
    )
  }

  recommended(): number[] {
    const select = `SELECT value ->> 'itemId' FROM items, json_each(iif(json_valid(result), result, '{}'), '$.models')
      WHERE kind = 'comparison' AND value ->> 'name' = result ->> 'recommended'`
    return this.storage.read((database) => database.prepare<[], number>(select).pluck().all())
  }

  /** Each trace's last selection, with the current one last. */
  selections(): TraceSelection[] {
    const stored = this.storage.read((database) => readSelections(database))
    const traces = this.headers().flatMap(({ id, kind }) => (kind === 'trace' ? id : []))
    return this.unsaved.reduce(withCurrent, stored).filter(({ traceId }) => traces.includes(traceId))
  }

  /** Never migrates the project, and never fails for want of a writable file. */
  select(selection: TraceSelection): void {
    this.unsaved = withCurrent(this.unsaved, selection)
    attempt(() => canStoreSelections(this.storage.file) && this.change(() => {}))
  }

  keptNames(): KeptNames {
    return this.storage.read((database) => readKeptNames(database))
  }

  /** Null erases the trace's endpoint names. */
  keepNames(traceId: number, names: string[] | null): void {
    this.change((database) => changeKeptNames(database, [[traceId, names]]))
  }

  item(id: number): Item {
    return this.storage.read((database) => {
      const select = `SELECT ${header}, settings, result, checksum FROM items WHERE id = ?`
      const found = database.prepare<[number], Row>(select).get(id)
      if (!found)
        throw new Refusal(`The project has no item number ${id}, which may have been deleted; choose another.`)
      const { settings, result, checksum, ...row } = found
      if (checksumOf(settings, result) !== checksum) throw new ChecksumError()
      return {
        ...headerOf(row),
        settings: JSON.parse(settings) as Item['settings'],
        result: JSON.parse(result) as Item['result'],
      }
    })
  }

  chunks(id: number): ChunkSource {
    return {
      layout: () => this.storage.readColumns(id, (database) => readLayout(database, id)),
      read: (address) => this.storage.readColumns(id, (database) => readChunk(database, id, address)),
    }
  }

  columns(id: number): TraceColumns {
    return readColumns(this.chunks(id))
  }

  /** Returns the new item's number. Inputs that were deleted while it was being made are left out. */
  add(item: Item, columns?: ChunkSource, endpointNames?: string[]): number {
    const [settings, result] = [JSON.stringify(item.settings), JSON.stringify(item.result)]
    const insert: Change<number> = (database, withColumns) => {
      const { lastInsertRowid } = database
        .prepare('INSERT INTO items VALUES (NULL, ?, ?, ?, ?, ?, ?, ?)')
        .run(item.kind, item.name, item.createdAt, item.version, settings, result, checksumOf(settings, result))
      const id = Number(lastInsertRowid)
      const link = database.prepare('INSERT OR IGNORE INTO inputs SELECT ?, id FROM items WHERE id = ?')
      for (const input of item.inputs) link.run(id, input)
      if (columns && withColumns) writeColumns(database, id, columns)
      if (endpointNames) changeKeptNames(database, [[id, endpointNames]])
      const selection = selectionAfter({ ...item, id }, readSelections(database))
      if (selection && canStoreSelections(database)) writeSelection(database, selection)
      return id
    }
    return this.change(insert, columns !== undefined)
  }

  rename(id: number, name: string): void {
    this.item(id)
    this.change((database) => database.prepare('UPDATE items SET name = ? WHERE id = ?').run(name, id))
  }

  /** Returns the copy's number. */
  duplicate(id: number): number {
    const item = this.item(id)
    const copy = { ...item, name: `${item.name.slice(0, 193)} (copy)` }
    return this.add(copy, item.kind === 'trace' ? this.chunks(id) : undefined, this.keptNames()[id])
  }

  delete(ids: number[]): void {
    this.change((database) => {
      const kept = readKeptNames(database)
      const named = ids.filter((id) => id in kept)
      if (named.length > 0)
        changeKeptNames(
          database,
          named.map((id) => [id, null]),
        )
      for (const id of ids) database.prepare('DELETE FROM items WHERE id = ?').run(id)
    })
  }

  /** Returns the path that it left. */
  async moveTo(path: string): Promise<string | null> {
    const left = await this.storage.moveTo(path)
    const current = this.unsaved.at(-1)
    if (current) this.select(current)
    return left
  }

  close(): void {
    this.storage.close()
  }

  /** An older project is migrated in the same transaction, so a change that fails leaves its format as it was. */
  private change<Value>(work: Change<Value>, repeatable = false): Value {
    const value = this.storage.write((database, withColumns) => {
      migrate(database)
      for (const each of this.unsaved) writeSelection(database, each)
      return work(database, withColumns)
    }, repeatable)
    this.unsaved = []
    return value
  }
}
