/**
 * Reads a large file as two halves, side by side if a second thread is lent. Where the file is cut depends on its size
 * alone, so the trace is the same on any number of cores.
 *
 * The second reader starts a little before the seam. Its half is used only if both readers make the same row of the
 * last line before it, which they do not if a quoted field runs across it or a clock's state differs.
 */
import { limits } from '@shared/limits'
import { release } from '../engine/linalg/release'
import { maxListedSkips, refuseTooMany, type Builder } from './builder'
import { bytesAt, type Chunks } from './bytes'
import type { ByteReader } from './containers/byte-reader'
import { readSecondHalf, rowAtSeam, type Half, type HalfRequest } from './second-half'

export interface HalfReader {
  /** Gives a function that waits for the half. */
  start(request: HalfRequest): () => Promise<Half | null>
  cancel(): void
}

/** Reads the half in this thread, once it is needed. */
const readLater: HalfReader['start'] = (request) => () => readSecondHalf(request)

export const halving = {
  /** A smaller file is read before a thread has started and warmed up. */
  minBytes: 48e6,
  /** Gets ready to read a half, while the first reader is still being chosen. */
  prepare: (): HalfReader => ({ start: readLater, cancel() {} }),
}

const leadInBytes = 1 << 16
/** The second reader starts later, so its half is shorter by about this many bytes. */
const headStartBytes = 16e6

/** Adds the rows and the counts of the half that follows the builder's last line. */
function append(builder: Builder, half: Half): void {
  const { tally, connections, length: from } = builder
  if ((builder.length += half.length) > limits.requests) refuseTooMany()
  if ((half.columns[0]?.[0] ?? Infinity) < builder.previous) tally.outOfOrder++
  builder.columns(half.measures.map(({ name }) => name)).forEach((column, k) => {
    const values = half.columns[k]
    if (!values) return
    column.append(from, values)
    release(values)
  })
  builder.details.adopt(half.legend, from, builder.length)
  for (const key of Object.keys(tally) as (keyof typeof tally)[]) tally[key] += half.tally[key]
  for (const { name, total, absent } of half.measures) {
    const measure = builder.measures.get(name)
    if (measure) Object.assign(measure, { total: measure.total + total, absent: measure.absent + absent })
  }
  connections.records += half.connections.records
  connections.totalDuration += half.connections.totalDuration
  connections.maxDuration = Math.max(connections.maxDuration, half.connections.maxDuration)
  for (const skip of half.firstSkipped.slice(0, maxListedSkips - builder.firstSkipped.length))
    builder.firstSkipped.push({ ...skip, line: builder.line + skip.line })
  for (const sentence of half.assumptions) builder.assume(sentence)
  builder.resolution = Math.min(builder.resolution, half.resolution)
  builder.durationScale = Math.max(builder.durationScale, half.durationScale)
  builder.line += half.line
}

export class Halves {
  private readonly reader = halving.prepare()
  private reading: (() => Promise<Half | null>) | null = null
  private isBeforeSeam = true

  private constructor(
    private readonly place: Pick<HalfRequest, 'path' | 'seam' | 'leadIn'>,
    private readonly builder: Builder,
  ) {}

  /** Null if the file is best read in one piece. Classes are numbered as they are met, so they need that too. */
  static async of(path: string, size: number, builder: Builder): Promise<Halves | null> {
    if (size < halving.minBytes || !builder.readsWholeFiles || builder.selection.labels) return null
    const middle = Math.round((size + Math.min(headStartBytes, size / 4)) / 2)
    const from = Math.max(0, middle - leadInBytes)
    const around = await bytesAt(path, from, middle)
    const [leadIn, seam] = [around.indexOf('\n'), around.lastIndexOf('\n')].map((at) => from + at + 1)
    return seam > leadIn ? new Halves({ path, seam, leadIn }, builder) : null
  }

  /** Starts on the second half, unless that has been done. The builder's reader was opened on `head`. */
  begin(head: string[], start: Buffer): void {
    const { name, settings, later, origin, isReadInOrder } = this.builder
    if (this.isBeforeSeam && !isReadInOrder && !Number.isNaN(origin))
      this.reading ??= this.reader.start({ ...this.place, name, settings, start, head, later, origin })
  }

  /** The first half's bytes, and the rest too unless the second reader's rows can take their place. */
  async *chunksOf(bytes: ByteReader): Chunks {
    yield* bytes.take(this.place.seam)
    // More bytes are asked for only when every line so far has been read.
    this.isBeforeSeam = false
    const row = rowAtSeam(this.builder)
    const half = row === null ? null : await this.reading?.()
    this.cancel()
    if (half && half.rowAtSeam === row) append(this.builder, half)
    else yield* bytes.take()
  }

  cancel(): void {
    this.reader.cancel()
    this.reading = null
  }
}
