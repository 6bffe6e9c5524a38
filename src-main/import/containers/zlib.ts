/** gzip, deflate and zstd, by Node's zlib. Each throws `DamagedFile` after giving all that comes before the damage. */
import type { Transform } from 'node:stream'
import zlib from 'node:zlib'
import { Refusal } from '@shared/refusal'
import type { Chunks } from '../bytes'
import { DamagedFile } from '../format'
import type { ByteReader } from './byte-reader'

/** Small, because deflate can unpack to a thousand times its size, and one piece's output is held at once. */
const deflatedPiece = 1 << 15
const chunkSize = 1 << 18

/** Collects the output from events, because iterating over the stream loses buffered output when the input is damaged. */
async function* decoded(decoder: Transform, pieces: Chunks): Chunks {
  const output: Buffer[] = []
  let state = 'open'
  let wake = (): void => {}
  decoder.on('data', (chunk: Buffer) => output.push(chunk))
  decoder.on('error', () => ((state = 'damaged'), wake()))
  decoder.on('end', () => ((state = 'ended'), wake()))
  const step = (begin: (done: () => void) => void): Promise<void> => new Promise((resolve) => begin((wake = resolve)))
  try {
    for await (const piece of pieces) {
      if (state !== 'open') break
      const ready = output.splice(0)
      const written = step((done) => decoder.write(piece, () => done()))
      yield* ready
      await written
    }
    if (state === 'open') await step(() => decoder.end())
  } catch (error) {
    if (!(error instanceof DamagedFile)) throw error
    state = 'damaged'
  } finally {
    decoder.destroy()
  }
  yield* output
  if (state === 'damaged') throw new DamagedFile()
}

async function* deflatedPieces(packed: ByteReader): Chunks {
  for (let piece; (piece = await packed.peek(deflatedPiece)).length > 0;) yield await packed.read(piece.length)
  if (packed.isDamaged) throw new DamagedFile()
}

export const gunzipped = (packed: ByteReader): Chunks =>
  decoded(zlib.createGunzip({ chunkSize }), deflatedPieces(packed))

export const inflated = (packed: ByteReader): Chunks =>
  decoded(zlib.createInflateRaw({ chunkSize }), deflatedPieces(packed))

const zstdMagic = 0xfd2fb528
/** Frames that hold no content start with this, but for their last four bits. */
const skippableMagic = 0x184d2a50

/** One zstd frame, a block at a time (RFC 8878, section 3.1.1). A block unpacks to at most 128 KiB. */
async function* zstdFrame(packed: ByteReader): Chunks {
  const descriptor = (await packed.peek(5))[4]
  const isOneSegment = (descriptor >> 5) & 1
  const sizeBytes = [isOneSegment, 2, 4, 8][descriptor >> 6]
  yield await packed.read(6 - isOneSegment + [0, 1, 2, 4][descriptor & 3] + sizeBytes)
  for (let isLast = false; !isLast;) {
    const start = await packed.peek(3)
    if (start.length < 3) throw new DamagedFile()
    const header = start.readUIntLE(0, 3)
    const isOneByteRepeated = ((header >> 1) & 3) === 1
    isLast = (header & 1) === 1
    const checksumBytes = isLast ? descriptor & 4 : 0
    yield* packed.take(3 + (isOneByteRepeated ? 1 : header >> 3) + checksumBytes)
  }
}

/** Node's decoder stops after one frame, and does not notice when that is cut short, so the frames are found here. */
export async function* unzstded(packed: ByteReader, name: string): Chunks {
  if (!('createZstdDecompress' in zlib))
    throw new Refusal(
      `"${name}" is packed with zstd, which needs Node.js 22.15 or later; update it, or unpack the file.`,
    )
  // `zstd --long` writes windows of up to 2 GiB.
  const params = { [zlib.constants.ZSTD_d_windowLogMax]: 31 }
  for (let start; (start = await packed.peek(4)).some((byte) => byte !== 0);) {
    const magic = start.length === 4 ? start.readUInt32LE() : 0
    if (magic === zstdMagic) yield* decoded(zlib.createZstdDecompress({ chunkSize, params }), zstdFrame(packed))
    else if (magic >>> 4 === skippableMagic >>> 4) await packed.skip((await packed.read(8)).readUInt32LE(4))
    else throw new DamagedFile()
  }
  if (packed.isDamaged) throw new DamagedFile()
}
