/** A file or standard input as a stream of bytes. */
import { open } from 'node:fs/promises'
import { basename, resolve } from 'node:path'
import { Refusal } from '@shared/refusal'
import { fileRefusal } from '../files/file-errors'

/** A chunk's memory may be used again once the next chunk is asked for. */
export type Chunks = AsyncIterableIterator<Buffer>

export interface Source {
  name: string
  /** Where it is on disk. It may be a folder, which has no chunks. */
  path?: string
  /** The bytes as stored. Called again to read again, unless the source is `once`. */
  chunks(): Chunks
  /** True for a pipe, which cannot be read twice. */
  once?: boolean
  /** The share read so far, where the size is known. */
  fraction?: number
}

const chunkBytes = 1 << 20

export const fileSource = (path: string): Source => sourceFrom(path, null)

/** `from` is the byte to start at, or null for a file that may be a pipe. */
export function sourceFrom(path: string, from: number | null): Source {
  if (path === '-') {
    const chunks = (): Chunks => {
      if (process.stdin.isTTY) throw new Refusal('Nothing is piped to standard input; pipe a log in or name a file.')
      return process.stdin[Symbol.asyncIterator]()
    }
    return { name: 'standard input', once: true, chunks }
  }
  const source: Source = { name: basename(resolve(path)) || path, path, chunks }
  async function* chunks(): Chunks {
    try {
      const file = await open(path)
      try {
        const stats = await file.stat()
        source.once = !stats.isFile()
        // Two buffers in turn: one is being filled while the other is read.
        const buffers = [Buffer.allocUnsafe(chunkBytes), Buffer.allocUnsafe(chunkBytes)]
        let next = file.read(buffers[0], { position: from })
        for (let done = 0, turn = 1; ; turn++) {
          const { buffer, bytesRead } = await next
          if (bytesRead === 0) return
          done += bytesRead
          next = file.read(buffers[turn % 2], { position: from === null ? null : from + done })
          next.catch(() => {})
          if (stats.size > 0) source.fraction = Math.min(1, done / stats.size)
          yield buffer.subarray(0, bytesRead)
        }
      } finally {
        await file.close()
      }
    } catch (error) {
      throw fileRefusal(error, path, 'read')
    }
  }
  return source
}

/** Bytes that are in memory already. */
export async function* chunksOf(...buffers: Buffer[]): Chunks {
  yield* buffers
}

/** The bytes of a file on disk from `from` up to `to`. */
export async function bytesAt(path: string, from: number, to: number): Promise<Buffer> {
  const file = await open(path)
  try {
    const { buffer, bytesRead } = await file.read(Buffer.allocUnsafe(to - from), 0, to - from, from)
    return buffer.subarray(0, bytesRead)
  } finally {
    await file.close()
  }
}
