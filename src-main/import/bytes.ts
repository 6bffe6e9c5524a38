/** A file or standard input as a stream of bytes, unpacked if it is gzip. */
import { open } from 'node:fs/promises'
import { basename } from 'node:path'
import { createGunzip } from 'node:zlib'
import { limits } from '@shared/limits'
import { Refusal } from '@shared/refusal'
import { formatBytes } from '@shared/units'
import { fileRefusal } from '../files/file-errors'

/** A chunk's memory may be used again once the next chunk is asked for. */
export type Chunks = AsyncIterableIterator<Buffer>

export interface Source {
  name: string
  /** The bytes as stored. Called again to read again, unless the source is `once`. */
  chunks(): Chunks
  /** True for a pipe, which cannot be read twice. */
  once?: boolean
  /** The share read so far, where the size is known. */
  fraction?: number
}

const chunkBytes = 1 << 20

export function fileSource(path: string): Source {
  if (path === '-') {
    const chunks = (): Chunks => {
      if (process.stdin.isTTY) throw new Refusal('Nothing is piped to standard input; pipe a log in or name a file.')
      return process.stdin[Symbol.asyncIterator]()
    }
    return { name: 'standard input', once: true, chunks }
  }
  const source: Source = { name: basename(path), chunks }
  async function* chunks(): Chunks {
    try {
      const file = await open(path)
      try {
        const stats = await file.stat()
        source.once = !stats.isFile()
        // Two buffers in turn: one is being filled while the other is read.
        const buffers = [Buffer.allocUnsafe(chunkBytes), Buffer.allocUnsafe(chunkBytes)]
        let next = file.read(buffers[0])
        for (let done = 0, turn = 1; ; turn++) {
          const { buffer, bytesRead } = await next
          if (bytesRead === 0) return
          next = file.read(buffers[turn % 2])
          next.catch(() => {})
          done += bytesRead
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

/** The first `count` bytes, or all there are, and a stream that still begins with them. */
async function peek(chunks: Chunks, count: number): Promise<{ head: Buffer; chunks: Chunks }> {
  const taken: Buffer[] = []
  for (let length = 0; length < count;) {
    const { done, value } = await chunks.next()
    if (done) break
    length += value.length
    taken.push(length < count ? Buffer.from(value) : value)
  }
  const first = taken.length === 1 ? taken[0] : Buffer.concat(taken)
  let given = false
  const again: Chunks = {
    next: async () => (given ? chunks.next() : ((given = true), { done: false, value: first })),
    return: async () => (await chunks.return?.()) ?? { done: true, value: undefined },
    [Symbol.asyncIterator]: () => again,
  }
  return { head: first.subarray(0, count), chunks: again }
}

/** Small, because deflate can unpack to a thousand times its size, and one piece's output is held at once. */
const packedPiece = 1 << 15

/** Collects the output from events, because iterating over the stream loses buffered output when the input is damaged. */
async function* gunzipped(packed: Chunks, progress: { packedBytes: number }, onDamage: () => void): Chunks {
  const gunzip = createGunzip({ chunkSize: 1 << 18 })
  const output: Buffer[] = []
  let state = 'open'
  let wake = (): void => {}
  gunzip.on('data', (chunk: Buffer) => output.push(chunk))
  gunzip.on('error', () => ((state = 'damaged'), wake()))
  gunzip.on('end', () => ((state = 'ended'), wake()))
  const step = (begin: (done: () => void) => void): Promise<void> => new Promise((resolve) => begin((wake = resolve)))
  try {
    for await (const chunk of packed) {
      for (let at = 0; at < chunk.length && state === 'open'; at += packedPiece) {
        const ready = output.splice(0)
        const written = step((done) => gunzip.write(chunk.subarray(at, at + packedPiece), () => done()))
        yield* ready
        await written
        progress.packedBytes = gunzip.bytesWritten
      }
      if (state !== 'open') break
    }
    if (state === 'open') await step(() => gunzip.end())
    yield* output
    if (state === 'damaged') onDamage()
  } finally {
    gunzip.destroy()
  }
}

const otherKinds: [magic: RegExp, what: string, remedy: string][] = [
  [/^504b0[35]0[46]/, 'a zip archive or a spreadsheet', 'unpack it, or save the sheet as CSV'],
  [/^d0cf11e0/, 'an Excel workbook', 'save the sheet as CSV'],
  [/^425a683.314159/, 'packed with bzip2', 'unpack it, or pipe it in with bzcat and name the file "-"'],
  [/^fd377a585a00/, 'packed with xz', 'unpack it, or pipe it in with xzcat and name the file "-"'],
  [/^28b52ffd/, 'packed with zstd', 'unpack it, or pipe it in with zstdcat and name the file "-"'],
  [/^377abcaf271c/, 'a 7-Zip archive', 'unpack it first'],
  [/^.{514}7573746172(00|20)/, 'a tar archive', 'unpack it and give the logs inside'],
  [/^53514c69746520666f726d6174/, 'a database or a Caudal project, not a log', 'open it as a project instead'],
  [/^50415231/, 'a Parquet file', 'export its time column as CSV'],
]

/** Enough to tell the kind of a file and its encoding. */
const headBytes = 4096
const maxGzipLayers = 3

/** The source's content and its first bytes. `onDamage` is told of a gzip stream that breaks off. */
export async function openBytes(source: Source, onDamage: () => void): Promise<{ head: Buffer; chunks: Chunks }> {
  let { head, chunks } = await peek(source.chunks(), headBytes)
  for (let layer = 0; layer < maxGzipLayers && head[0] === 0x1f && head[1] === 0x8b; layer++) {
    ;({ head, chunks } = await peek(limited(chunks, source.name, onDamage), headBytes))
  }
  const hex = head.toString('hex', 0, 300)
  const [, what, remedy] = otherKinds.find(([magic]) => magic.test(hex)) ?? []
  if (!what) return { head, chunks }
  await chunks.return?.()
  throw new Refusal(`"${source.name}" is ${what}; ${remedy}.`)
}

/** Unpacks gzip, and refuses a stream that unpacks to more than the limits allow. */
async function* limited(packed: Chunks, name: string, onDamage: () => void): Chunks {
  const { most: maxRatio, afterBytes } = limits.unpackedRatio
  const progress = { packedBytes: 0 }
  let total = 0
  for await (const chunk of gunzipped(packed, progress, onDamage)) {
    total += chunk.length
    if (total > afterBytes && total > maxRatio * progress.packedBytes)
      throw new Refusal(
        `"${name}" unpacks to over ${maxRatio} times its size, which no real log does; check what it holds.`,
      )
    if (total > limits.unpackedBytes) {
      throw new Refusal(
        `"${name}" unpacks to more than ${formatBytes(limits.unpackedBytes)}, which is the limit; split it and import a part.`,
      )
    }
    yield chunk
  }
}
