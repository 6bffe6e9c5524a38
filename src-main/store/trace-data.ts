/** Where the columns of each trace in use are: in the open project, or in memory if it is not saved there. */
/// <reference lib="es2024.arraybuffer" />
import { Refusal } from '@shared/refusal'
import type { TraceColumns, TraceSummary } from '@shared/trace'
import { allocateColumns, chunkOf, type ChunkAddress, type ColumnLayout } from './chunks'
import { chunksInMemory, type ChunkSource } from './columns'
import type { OpenProject } from './open-project'

export interface TraceDescription {
  summary: TraceSummary
  layout: ColumnLayout[]
}

type Location = { summary: TraceSummary; columns: TraceColumns } | { opening: number; itemId: number }

export class TraceData {
  private readonly locations = new Map<string, Location>()

  constructor(private readonly open: OpenProject) {}

  /** From now on the trace is read from that item. */
  locate(key: string, opening: number, itemId: number): void {
    this.forget(key)
    this.locations.set(key, { opening, itemId })
  }

  /** Makes space in memory for a trace whose chunks will follow. */
  allocate(key: string, { summary, layout }: TraceDescription): void {
    this.locations.set(key, { summary, columns: allocateColumns(layout) })
  }

  write(key: string, address: ChunkAddress, data: Uint8Array): void {
    const location = this.find(key)
    if ('columns' in location) chunkOf(location.columns, address).set(data)
  }

  describe(key: string): TraceDescription {
    const location = this.find(key)
    const summary =
      'columns' in location
        ? location.summary
        : (this.open.at(location.opening).item(location.itemId).result as TraceSummary)
    return { summary, layout: this.chunks(key).layout() }
  }

  chunks(key: string): ChunkSource {
    const location = this.find(key)
    if ('columns' in location) return chunksInMemory(location.columns)
    return this.open.at(location.opening).chunks(location.itemId)
  }

  forget(key: string): void {
    const location = this.locations.get(key)
    this.locations.delete(key)
    if (!location || !('columns' in location)) return
    // This frees the memory now; an idle thread might not collect its garbage for minutes.
    for (const column of Object.values(location.columns)) (column?.buffer as ArrayBuffer).transfer(0)
  }

  private find(key: string): Location {
    const location = this.locations.get(key)
    if (!location) throw new Refusal('The trace has been deleted; choose another, or import the log again.')
    return location
  }
}
