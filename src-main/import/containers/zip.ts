/** The files of a zip archive, by name. yauzl reads the list of them, which is at the archive's end. */
import { crc32 } from 'node:zlib'
import yauzl, { type Entry, type ZipFile } from 'yauzl'
import { limits } from '@shared/limits'
import { Refusal } from '@shared/refusal'
import { formatBytes } from '@shared/units'
import type { Chunks } from '../bytes'
import { DamagedFile } from '../format'
import { ByteReader } from './byte-reader'
import { byName, OverLimit, tooManyFiles, type Member } from './member'
import { unpackers, type Packing } from './packings'
import { isWorkbook, sheetsOf } from './workbook'

/** By their numbers in PKWARE's APPNOTE, section 4.4.5. Method 0 is no packing. */
const methods: Partial<Record<number, Packing>> = { 8: 'deflate', 12: 'bzip2', 93: 'zstd', 95: 'xz' }

/** The library's errors all mean that the archive is not as it says. */
function asDamage(): never {
  throw new DamagedFile()
}

async function wholeArchive(archive: ByteReader, name: string): Promise<Buffer> {
  const bytes = await archive.peek(limits.heldBytes + 1)
  if (bytes.length <= limits.heldBytes) return bytes
  throw new OverLimit(
    `"${name}" is a zip archive of over ${formatBytes(limits.heldBytes)} in a pipe or in another archive, which is the limit; give it as a file of its own.`,
  )
}

async function* storedBytes(zip: ZipFile, entry: Entry): Chunks {
  try {
    yield* await zip.openReadStreamPromise(entry, { decodeFileData: false })
  } catch {
    asDamage()
  }
}

async function* contentOf(zip: ZipFile, entry: Entry, name: string, meter: Meter): Chunks {
  const packing = methods[entry.compressionMethod]
  if (entry.isEncrypted()) throw new Refusal(`"${name}" is protected by a password; unpack it first.`)
  if (!packing && entry.compressionMethod !== 0)
    throw new Refusal(`"${name}" is packed by a method that Caudal cannot undo, such as Deflate64; unpack it first.`)
  const stored = new ByteReader(storedBytes(zip, entry))
  let checksum = 0
  try {
    for await (const chunk of meter(packing ? unpackers[packing](stored, name) : stored.take(), stored)) {
      checksum = crc32(chunk, checksum)
      yield chunk
    }
  } finally {
    await stored.close()
  }
  if (checksum !== entry.crc32) asDamage()
}

/** Passes on what `packed` unpacks to, and refuses more than the limits allow. */
type Meter = (unpacked: Chunks, packed: ByteReader) => Chunks

/** `path` is given if the archive is a file on disk. Any other is held in memory, as it must be read from its end. */
export async function* zipMembers(
  archive: ByteReader,
  { name, path }: { name: string; path?: string },
  meter: Meter,
): AsyncGenerator<Member> {
  // Nothing is written to disk, so the library need not refuse names such as "/var/log/access.log".
  const options = { autoClose: false, decodeStrings: false }
  const opening = path
    ? yauzl.openPromise(path, options)
    : yauzl.fromBufferPromise(await wholeArchive(archive, name), options)
  const zip = await opening.catch(asDamage)
  try {
    if (zip.entryCount > 2 * limits.members.count) throw tooManyFiles(name)
    const members: Member[] = []
    try {
      for await (const entry of zip.eachEntry()) {
        const { generalPurposeBitFlag, fileNameRaw, extraFields, uncompressedSize: size } = entry
        const inside = yauzl.getFileNameLowLevel(generalPurposeBitFlag, fileNameRaw, extraFields, false)
        if (!inside.endsWith('/'))
          members.push({ name: inside, size, chunks: () => contentOf(zip, entry, name, meter) })
      }
    } catch {
      asDamage()
    }
    yield* isWorkbook(members) ? sheetsOf(members, name) : members.sort(byName)
  } finally {
    zip.close()
  }
}
