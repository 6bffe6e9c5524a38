/** xz, by xz-decompress, which is XZ Embedded built to WebAssembly. */
import { createRequire } from 'node:module'
import type { XzReadableStream } from 'xz-decompress'
import { Refusal } from '@shared/refusal'
import type { Chunks } from '../bytes'
import { DamagedFile } from '../format'
import type { ByteReader } from './byte-reader'

/** A stream's eighth byte names its kind of check. The library knows all the usual ones but this. */
const sha256Check = 10

const paddingAfter = (length: number): number => (4 - (length % 4)) % 4

async function nextByte(packed: ByteReader): Promise<number> {
  const [byte] = await packed.peek(1)
  if (byte === undefined) throw new DamagedFile()
  return byte
}

/** The LZMA2 chunks of one block, up to the zero that ends them. */
async function* lzma2Chunks(packed: ByteReader): Chunks {
  for (let control; (control = await nextByte(packed)) !== 0;) {
    const header = await packed.read(control >= 0xc0 ? 6 : control >= 0x80 ? 5 : 3)
    const size = header.readUInt16BE(control >= 0x80 ? 3 : 1) + 1
    yield header
    yield* packed.take(size)
  }
  yield await packed.read(1)
}

/** The bytes of one stream ("The .xz File Format", section 2.1). A file may hold several, and the library reads one. */
async function* oneStream(packed: ByteReader): Chunks {
  const start = packed.position
  const header = await packed.read(12)
  const checkKind = header[7] & 15
  const checkBytes = checkKind === 0 ? 0 : 4 << Math.floor((checkKind - 1) / 3)
  yield header
  let blocks = 0
  for (let words; (words = await nextByte(packed)) !== 0; blocks++) {
    yield await packed.read(4 * (words + 1))
    yield* lzma2Chunks(packed)
    yield await packed.read(paddingAfter(packed.position - start) + checkBytes)
  }
  // The index is a zero, the number of blocks and two numbers for each. A number ends at a byte below 128.
  for (let numbers = 2 + 2 * blocks; numbers > 0;) {
    if ((await nextByte(packed)) < 128) numbers--
    yield await packed.read(1)
  }
  // The index's checksum, and the footer.
  yield await packed.read(paddingAfter(packed.position - start) + 4 + 12)
}

/** The library lets one stream run at a time, and an .xz may lie inside a .tar.xz, so each file loads its own copy. */
function ownDecoder(): typeof XzReadableStream {
  const require = createRequire(import.meta.url)
  const path = require.resolve('xz-decompress')
  const library = require(path) as { XzReadableStream: typeof XzReadableStream }
  Reflect.deleteProperty(require.cache, path)
  return library.XzReadableStream
}

export async function* unxzed(packed: ByteReader, name: string): Chunks {
  const Decoder = ownDecoder()
  while ((await packed.peek(1)).length > 0) {
    if ((await packed.peek(8))[7] === sha256Check) {
      throw new Refusal(
        `"${name}" is xz with a SHA-256 check, which Caudal cannot read; pipe it in with xzcat and name the file "-".`,
      )
    }
    const pieces = oneStream(packed)
    let inputFailure: unknown
    const input = new ReadableStream<Uint8Array>(
      {
        async pull(controller) {
          const next = await pieces.next().catch((error: unknown) => void (inputFailure = error))
          if (!next || next.done) controller.close()
          else controller.enqueue(Buffer.from(next.value))
        },
      },
      { highWaterMark: 0 },
    )
    try {
      for await (const chunk of new Decoder(input)) yield Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length)
    } catch {
      throw inputFailure ?? new DamagedFile()
    }
    // Zeros may pad the streams apart.
    for (let ahead; (ahead = await packed.peek(4096))[0] === 0;) {
      const end = ahead.findIndex((byte) => byte !== 0)
      await packed.skip(end < 0 ? ahead.length : end)
    }
  }
  if (packed.isDamaged) throw new DamagedFile()
}
