/** A trace's columns in a project file: chunks of little-endian numbers, each with a checksum. */
import { crc32 } from 'node:zlib'
import type { Database } from 'better-sqlite3'
import type { TraceColumns } from '@shared/trace'
import { addressesOf, allocateColumns, arrayTypes, chunkLength, chunkOf, layoutOf } from './chunks'
import type { ChunkAddress, ColumnLayout } from './chunks'
import { ChecksumError } from './store-errors'

/** Columns that can be read a chunk at a time, from memory or from a project. */
export interface ChunkSource {
  layout(): ColumnLayout[]
  read(address: ChunkAddress): Uint8Array
}

export const chunksInMemory = (columns: TraceColumns): ChunkSource => ({
  layout: () => layoutOf(columns),
  read: (address) => chunkOf(columns, address),
})

export function readLayout(database: Database, itemId: number): ColumnLayout[] {
  const select =
    'SELECT column_name AS name, type, sum(length(data)) AS bytes FROM chunks WHERE item_id = ? GROUP BY column_name'
  const layout = database.prepare<[number], ColumnLayout>(select).all(itemId)
  const isSound = ({ type, bytes }: ColumnLayout): boolean =>
    Object.hasOwn(arrayTypes, type) && bytes % arrayTypes[type].BYTES_PER_ELEMENT === 0
  if (!layout.every(isSound) || !layout.some(({ name }) => name === 'times')) throw new ChecksumError()
  return layout
}

export function readChunk(database: Database, itemId: number, address: ChunkAddress): Uint8Array {
  const select = 'SELECT checksum, data FROM chunks WHERE item_id = ? AND column_name = ? AND position = ?'
  const row = database
    .prepare<[number, string, number], { checksum: number; data: Buffer }>(select)
    .get(itemId, address.column.name, address.position)
  if (!row || row.data.length !== chunkLength(address) || crc32(row.data) !== row.checksum) throw new ChecksumError()
  return row.data
}

export function writeColumns(database: Database, itemId: number, source: ChunkSource): void {
  const insert = database.prepare('INSERT INTO chunks VALUES (?, ?, ?, ?, ?, ?)')
  for (const address of addressesOf(source.layout())) {
    const data = source.read(address)
    insert.run(itemId, address.column.name, address.position, address.column.type, crc32(data), data)
  }
}

export function readColumns(source: ChunkSource): TraceColumns {
  const layout = source.layout()
  const columns = allocateColumns(layout)
  for (const address of addressesOf(layout)) chunkOf(columns, address).set(source.read(address))
  return columns
}
