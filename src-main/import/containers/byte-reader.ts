/** Takes a stream of bytes apart in the pieces that a caller asks for. */
import type { Chunks } from '../bytes'
import { DamagedFile } from '../format'

/**
 * What a method gives is valid until the next call. Damage in the stream is held back until the bytes before it have
 * been taken, so that looking ahead loses nothing.
 */
export class ByteReader {
  /** How many bytes have been taken. */
  position = 0
  /** Whether the stream was found to break off, perhaps beyond the bytes taken so far. */
  isDamaged = false
  private held: Buffer = Buffer.alloc(0)

  constructor(private readonly chunks: Chunks) {}

  /** How many bytes have been taken or looked at. */
  get received(): number {
    return this.position + this.held.length
  }

  /** The next `count` bytes, or all that there are, without taking them. */
  async peek(count: number): Promise<Buffer> {
    if (this.held.length < count) {
      const parts: Buffer[] = this.held.length > 0 ? [Buffer.from(this.held)] : []
      for (let length = this.held.length, chunk; length < count && (chunk = await this.nextChunk());) {
        length += chunk.length
        parts.push(length < count ? Buffer.from(chunk) : chunk)
      }
      this.held = parts.length === 1 ? parts[0] : Buffer.concat(parts)
    }
    return this.held.subarray(0, count)
  }

  /** Takes exactly `count` bytes. */
  async read(count: number): Promise<Buffer> {
    if ((await this.peek(count)).length < count) throw new DamagedFile()
    return this.advance(count)
  }

  /** Takes exactly `count` bytes, or else all the rest, in pieces. */
  async *take(count = Infinity): Chunks {
    for (const end = this.position + count; this.position < end;) {
      if ((await this.peek(1)).length > 0) yield this.advance(Math.min(this.held.length, end - this.position))
      else if (count < Infinity || this.isDamaged) throw new DamagedFile()
      else return
    }
  }

  async skip(count: number): Promise<void> {
    const pieces = this.take(count)
    while (!(await pieces.next()).done);
  }

  async close(): Promise<void> {
    await this.chunks.return?.()
  }

  private advance(count: number): Buffer {
    const taken = this.held.subarray(0, count)
    this.held = this.held.subarray(count)
    this.position += count
    return taken
  }

  private async nextChunk(): Promise<Buffer | null> {
    try {
      const { done, value } = await this.chunks.next()
      return done ? null : value
    } catch (error) {
      if (!(error instanceof DamagedFile)) throw error
      this.isDamaged = true
      return null
    }
  }
}
