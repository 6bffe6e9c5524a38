/** The files of a tar archive, in the order stored. node-tar reads the headers. */
import { Header, type HeaderData } from 'tar/header'
import { Pax } from 'tar/pax'
import { DamagedFile } from '../format'
import type { ByteReader } from './byte-reader'
import type { Member } from './member'

const blockBytes = 512
const maxExtendedHeaderBytes = 1 << 20

function headerIn(block: Buffer, extended?: HeaderData): Header {
  try {
    return new Header(block, 0, extended)
  } catch {
    throw new DamagedFile()
  }
}

export async function* tarMembers(archive: ByteReader): AsyncGenerator<Member> {
  // A long name or a large size is given in an entry of its own, before the file's.
  let extended: HeaderData | undefined
  // Blocks of zeros end an archive, but another may have been joined on.
  for (let hasEnded = false; !hasEnded || (await archive.peek(blockBytes)).length === blockBytes;) {
    const block = await archive.read(blockBytes)
    if ((hasEnded = block.every((byte) => byte === 0))) continue
    const { cksumValid, type, path = '', size = 0 } = headerIn(block, extended)
    if (!cksumValid || !(Number.isSafeInteger(size) && size >= 0)) throw new DamagedFile()
    const end = archive.position + blockBytes * Math.ceil(size / blockBytes)
    const name = extended?.path ?? path
    extended = undefined
    if (type === 'ExtendedHeader' || type === 'NextFileHasLongPath') {
      if (size > maxExtendedHeaderBytes) throw new DamagedFile()
      const text = (await archive.read(size)).toString()
      extended = type === 'ExtendedHeader' ? Pax.parse(text) : { path: text.split('\0', 1)[0] }
    } else if (['File', 'OldFile', 'ContiguousFile'].includes(type))
      yield { name: String(name), size, chunks: () => archive.take(size) }
    await archive.skip(end - archive.position)
  }
  if (archive.isDamaged) throw new DamagedFile()
}
