/** Columns are stored, and sent between processes, in chunks: no single step then takes long or needs much memory. */
import type { Column, TraceColumns } from '@shared/trace'

export const arrayTypes = { f64: Float64Array, f32: Float32Array, u16: Uint16Array, u8: Uint8Array }
export type ColumnType = keyof typeof arrayTypes

export const chunkBytes = 1 << 20

export interface ColumnLayout {
  name: string
  type: ColumnType
  bytes: number
}

/** Names one chunk. Positions count from 0 within each column. */
export interface ChunkAddress {
  column: ColumnLayout
  position: number
}

function typeOf(column: Column): ColumnType {
  const type = (Object.keys(arrayTypes) as ColumnType[]).find((each) => column instanceof arrayTypes[each])
  if (!type) throw new Error(`a ${column.constructor.name} cannot be stored`)
  return type
}

export const layoutOf = (columns: TraceColumns): ColumnLayout[] =>
  Object.entries(columns).flatMap(([name, column]) =>
    column ? [{ name, type: typeOf(column), bytes: column.byteLength }] : [],
  )

/** An empty column has one empty chunk. */
export const addressesOf = (layout: ColumnLayout[]): ChunkAddress[] =>
  layout.flatMap((column) =>
    Array.from({ length: Math.max(1, Math.ceil(column.bytes / chunkBytes)) }, (_, position) => ({ column, position })),
  )

export const chunkLength = ({ column, position }: ChunkAddress): number =>
  Math.min(chunkBytes, column.bytes - position * chunkBytes)

/** Columns of zeros, to be filled through `chunkOf`. */
export const allocateColumns = (layout: ColumnLayout[]): TraceColumns =>
  Object.fromEntries(
    layout.map(({ name, type, bytes }) => [name, new arrayTypes[type](new ArrayBuffer(bytes))]),
  ) as TraceColumns

/** A view of the chunk's bytes. Copy it before sending it: a view is sent with the whole of its buffer. */
export function chunkOf(columns: TraceColumns, address: ChunkAddress): Uint8Array {
  const { buffer, byteOffset } = columns[address.column.name] as Column
  return new Uint8Array(buffer, byteOffset + address.position * chunkBytes, chunkLength(address))
}
