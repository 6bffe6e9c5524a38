/** Reads the second half of a large file into columns of its own. Its request and its result are plain data. */
import type { ImportSettings } from '@shared/import-settings'
import type { Column } from '@shared/trace'
import { Builder } from './builder'
import { sourceFrom } from './bytes'
import { openReader } from './choose-format'
import { ByteReader } from './containers/byte-reader'
import type { LineReader } from './format'
import { linesOf } from './lines'
import { readBatch } from './read-batch'
import type { Legend } from './request-details'

export interface HalfRequest {
  path: string
  name: string
  settings: ImportSettings
  /** What the first half's reader was opened on: the file's first bytes, its first lines, and later ones. */
  start: Uint8Array
  head: string[]
  later: string[][]
  origin: number
  /** The byte at which the half starts, and an earlier one from which lines are read only to bring the reader up to it. */
  seam: number
  leadIn: number
}

export interface Half extends Pick<
  Builder,
  'length' | 'line' | 'tally' | 'connections' | 'firstSkipped' | 'resolution' | 'durationScale' | 'assumptions'
> {
  /** What `rowAtSeam` gave after the last line of the first half. */
  rowAtSeam: string | null
  /** In the order of `Builder.columns`. */
  columns: (Column | null)[]
  measures: { name: string; total: number; absent: number }[]
  legend: Legend
}

/** The row of the line just read, as text; null if that line gave none. */
export const rowAtSeam = ({ row, line, lastRowLine }: Builder): string | null =>
  line === lastRowLine ? JSON.stringify(row) : null

/** Keeps nothing of the lines before the seam. */
class HalfBuilder extends Builder {
  isPastSeam = false

  override add(): void {
    if (this.isPastSeam) super.add()
    else this.lastRowLine = this.line
  }

  override skip(reason: string, line?: number): void {
    if (this.isPastSeam) super.skip(reason, line)
  }
}

/**
 * Null if the half holds anything out of the ordinary, such as a cause for a warning or a refusal. The first half's
 * reader then goes on, and meets it in its place.
 */
export async function readSecondHalf(request: HalfRequest): Promise<Half | null> {
  const { path, name, settings, head, seam, leadIn } = request
  const builder = new HalfBuilder(settings, () => true)
  const bytes = new ByteReader(sourceFrom(path, leadIn).chunks())

  /** Returns false if the last line is cut short. */
  async function read(reader: LineReader, count?: number): Promise<boolean> {
    for await (const batch of linesOf(
      { head: Buffer.from(request.start), chunks: bytes.take(count) },
      name,
      undefined,
    )) {
      readBatch(batch, reader, builder)
      if (batch.isUnended) return builder.lastRowLine === builder.line
    }
    return true
  }

  try {
    builder.nextFile(name)
    builder.later = request.later
    builder.origin = request.origin
    const { id, reader } = openReader(head, builder)
    builder.begin(id, reader.layout)
    const warningsAtStart = builder.warnings.size
    await read(reader, seam - leadIn)
    const row = rowAtSeam(builder)
    const { tally, connections, firstSkipped, assumptions } = builder
    for (const key of Object.keys(tally) as (keyof typeof tally)[]) tally[key] = 0
    builder.line = 0
    builder.isPastSeam = true
    if (!(await read(reader))) return null
    reader.end?.()
    if (builder.warnings.size > warningsAtStart) return null
    const { length, line, resolution, durationScale } = builder
    return {
      ...{ length, line, tally, connections, firstSkipped, resolution, durationScale, assumptions },
      rowAtSeam: row,
      columns: builder.columns().map((column) => column.take(length)),
      measures: [...builder.measures].map(([name, { total, absent }]) => ({ name, total, absent })),
      legend: builder.details.legend(),
    }
  } catch {
    return null
  } finally {
    await bytes.close()
  }
}
