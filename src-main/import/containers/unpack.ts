/** Opens a source down to the plain files in it. Nothing is written to disk. */
import { stat } from 'node:fs/promises'
import { fileName } from '@shared/import-settings'
import { limits } from '@shared/limits'
import { Refusal } from '@shared/refusal'
import { formatBytes } from '@shared/units'
import type { Chunks, Source } from '../bytes'
import { DamagedFile } from '../format'
import { ByteReader } from './byte-reader'
import { folderMembers } from './folder'
import { isHidden, OverLimit, tooManyFiles, type Member } from './member'
import { packingOf, unpackers } from './packings'

/** A file with all its packing undone. */
export interface PlainFile {
  name: string
  bytes: ByteReader
  /** Where these same bytes are on disk, if they are. */
  path?: string
  /** Its size in bytes: exact with a `path`, and otherwise an estimate, or 0. */
  size: number
  /** Whether it came out of a folder or an archive, which may hold other things than the log. */
  isMember: boolean
  /** Whether all of it must be unpacked to reach the next file, as in a tar archive. */
  isInSequence: boolean
}

/** About how many times its packed size a log is. */
const typicalRatio = 10

/** Gives a stream that fails as soon as it is read. */
// eslint-disable-next-line require-yield
async function* failing(error: unknown): Chunks {
  throw error
}

/** One pass over one source. The limits apply to all that the source holds, together. */
class Unpacking {
  private unpackedBytes = 0
  private fileCount = 0

  constructor(
    private readonly source: Source,
    /** The bytes that the source takes as stored, as far as they are known. */
    private readonly storedBytes: () => number,
    private readonly onDamage: (archive: string) => void,
  ) {}

  async *open(file: PlainFile, layers: number): AsyncGenerator<PlainFile> {
    const { name, bytes } = file
    try {
      const packing = packingOf(await bytes.peek(512))
      if (!packing) return yield file
      if (layers >= limits.packedLayers) {
        throw new OverLimit(
          `"${this.source.name}" is packed more than ${limits.packedLayers} layers deep, which is the limit; unpack it first.`,
        )
      }
      if (packing === 'tar') {
        const members = (await import('./tar')).tarMembers(bytes)
        yield* this.openAll(members, { name, isInSequence: true }, layers + 1)
      } else if (packing === 'zip') {
        const members = (await import('./zip')).zipMembers(bytes, file, (...streams) => this.metered(...streams))
        yield* this.openAll(members, file, layers + 1)
      } else {
        const unpacked = new ByteReader(this.metered(unpackers[packing](bytes, name), bytes))
        yield* this.open({ ...file, bytes: unpacked, path: undefined, size: typicalRatio * file.size }, layers + 1)
      }
    } catch (error) {
      // One file that cannot be opened does not end its archive; whoever reads it is told why.
      if (!file.isMember || !(error instanceof Refusal) || error instanceof OverLimit) throw error
      yield { ...file, bytes: new ByteReader(failing(error)) }
    } finally {
      await bytes.close()
    }
  }

  async *openAll(
    members: AsyncIterable<Member> | Member[],
    archive: Pick<PlainFile, 'name' | 'isInSequence'>,
    layers: number,
  ): AsyncGenerator<PlainFile> {
    try {
      for await (const { name, size, path, chunks } of members) {
        if (++this.fileCount > limits.members.count) throw tooManyFiles(this.source.name)
        if (isHidden(name)) continue
        // The folders in a name may name people or hosts, and a control character could command a terminal.
        const shown = fileName(name)
          .replace(/\p{Cc}/gu, ' ')
          .slice(-200)
        const { isInSequence } = archive
        yield* this.open(
          { name: shown, bytes: new ByteReader(chunks()), path, size, isMember: true, isInSequence },
          layers,
        )
      }
    } catch (error) {
      if (!(error instanceof DamagedFile)) throw error
      this.onDamage(archive.name)
    }
  }

  /** Passes on what `packed` unpacks to, and refuses more than the limits allow, of one layer or of all together. */
  private async *metered(unpacked: Chunks, packed: ByteReader): Chunks {
    const { most: maxRatio, afterBytes } = limits.unpackedRatio
    const isBomb = (output: number, input: number): boolean => output > afterBytes && output > maxRatio * input
    const { name } = this.source
    let own = 0
    for await (const chunk of unpacked) {
      own += chunk.length
      this.unpackedBytes += chunk.length
      if (isBomb(own, packed.position) || isBomb(this.unpackedBytes, this.storedBytes())) {
        throw new OverLimit(
          `"${name}" unpacks to over ${maxRatio} times its size, which no real log does; check what it holds.`,
        )
      }
      if (this.unpackedBytes > limits.unpackedBytes) {
        throw new OverLimit(
          `"${name}" unpacks to more than ${formatBytes(limits.unpackedBytes)}, which is the limit; split it and import a part.`,
        )
      }
      yield chunk
    }
  }
}

/**
 * The plain files of a source, in turn. Each can be read only until the next is asked for. `onDamage` is told of an
 * archive that breaks off; a stream that does so throws `DamagedFile` at whoever reads it.
 */
export async function* plainFilesOf(source: Source, onDamage: (archive: string) => void): AsyncGenerator<PlainFile> {
  const { name } = source
  const stats = source.path === undefined ? null : await stat(source.path).catch(() => null)
  if (source.path !== undefined && stats?.isDirectory()) {
    const members = await folderMembers(source.path)
    const total = members.reduce((bytes, { size }) => bytes + size, 0)
    const unpacking = new Unpacking(source, () => total, onDamage)
    source.fraction = 0
    for (const member of members) {
      yield* unpacking.openAll([member], { name, isInSequence: false }, 0)
      source.fraction += member.size / (total || 1)
    }
    return
  }
  const onDisk = stats?.isFile() ? { path: source.path, size: stats.size } : { size: 0 }
  const bytes = new ByteReader(source.chunks())
  const unpacking = new Unpacking(source, () => onDisk.size || bytes.received, onDamage)
  yield* unpacking.open({ name, bytes, ...onDisk, isMember: false, isInSequence: false }, 0)
}
