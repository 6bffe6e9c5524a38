/**
 * bzip2, by the block decoder of unbzip2-stream. The library's own stream unpacks all the blocks that it holds at
 * once, which for a megabyte of input may be many gigabytes.
 */
import bzip2 from 'unbzip2-stream/lib/bzip2.js'
import type { Chunks } from '../bytes'
import { DamagedFile } from '../format'
import type { ByteReader } from './byte-reader'

const blockUnit = 100_000
/** No packed block is longer than this. */
const maxPackedBlock = 1 << 20

export async function* unbzipped(packed: ByteReader): Chunks {
  const work = new Int32Array(9 * blockUnit)
  let input: Buffer
  // The next bit of `input`. A block need not start at a whole byte.
  let bit = 0
  let output = Buffer.allocUnsafe(1 << 20)
  let length = 0

  function bits(count: number | null): number {
    if (count === null) return (bit = (bit + 7) & ~7)
    if (bit + count > 8 * input.length) throw new DamagedFile()
    let value = 0
    for (const end = bit + count; bit < end; bit++) value = (value << 1) | ((input[bit >> 3] >> (7 - (bit & 7))) & 1)
    return value
  }

  function write(byte: number): void {
    if (length === output.length) output = Buffer.concat([output], 2 * length)
    output[length++] = byte
  }

  let blockSize = 0
  // Null between streams, of which a parallel packer writes many.
  let crc: number | null = null
  for (;;) {
    input = await packed.peek(maxPackedBlock)
    if (crc === null && !input[0]) break
    length = 0
    try {
      if (crc === null) blockSize = blockUnit * bzip2.header(bits)
      crc = bzip2.decompress(bits, write, work, blockSize, crc ?? 0)
    } catch {
      throw new DamagedFile()
    }
    await packed.skip(bit >> 3)
    bit &= 7
    yield output.subarray(0, length)
  }
  if (packed.isDamaged) throw new DamagedFile()
}
