/** Tells by a file's first bytes how it is packed. A library is loaded only when a file needs it. */
import { Refusal } from '@shared/refusal'
import type { Chunks } from '../bytes'
import type { ByteReader } from './byte-reader'
import { gunzipped, inflated, unzstded } from './zlib'

export const unpackers = {
  gzip: gunzipped,
  deflate: inflated,
  zstd: unzstded,
  async *bzip2(packed: ByteReader): Chunks {
    yield* (await import('./bzip2')).unbzipped(packed)
  },
  async *xz(packed: ByteReader, name: string): Chunks {
    yield* (await import('./xz')).unxzed(packed, name)
  },
} satisfies Record<string, (packed: ByteReader, name: string) => Chunks>

export type Packing = keyof typeof unpackers

/** First bytes in hexadecimal, with a dot for any digit. */
const signatures: [signature: string, kind: Packing | 'zip'][] = [
  ['1f8b', 'gzip'],
  ['425a683.314159', 'bzip2'],
  ['425a683.177245', 'bzip2'],
  ['fd377a585a00', 'xz'],
  ['28b52ffd', 'zstd'],
  ['5.2a4d18', 'zstd'],
  ['504b0304', 'zip'],
  ['504b0506', 'zip'],
  ['504b0708', 'zip'],
]

/** A file that ends within a signature fits it too, so that it is found to be cut short. */
const fits = (signature: string, hex: string): boolean =>
  hex.length >= (signature[1] === '.' ? 6 : 2) && new RegExp(`^${signature.slice(0, hex.length)}`).test(hex)

/** A tar header is a name padded with zeros to 100 bytes, and then octal numbers. The newer ones say "ustar". */
const tarHeader =
  /^[^]{257}ustar[\0 ]|^[^\0\n]{1,99}\0+(?<=^.{100})(?:[0-7 \0]{48}|[0-7 \0]*$)|^[^\0\n,]{3,98}\0{1,97}$/

const otherKinds: [magic: RegExp, what: string, remedy: string][] = [
  [/^d0cf11e0/, 'an old Excel workbook, or one with a password', 'save the sheet as .xlsx or CSV'],
  [/^377abcaf271c/, 'a 7-Zip archive', 'unpack it first'],
  [/^526172211a07/, 'a RAR archive', 'unpack it first'],
  [/^04224d18/, 'packed with LZ4', 'unpack it, or pipe it in with lz4cat and name the file "-"'],
  [/^1f9d/, 'packed with compress', 'unpack it, or pipe it in with zcat and name the file "-"'],
  [/^53514c69746520666f726d6174/, 'a database or a Caudal project, not a log', 'open it as a project instead'],
  [/^50415231/, 'a Parquet file', 'export its time column as CSV'],
]

/** Null for a file that is not packed. */
export function packingOf(head: Buffer): Packing | 'zip' | 'tar' | null {
  const hex = head.toString('hex', 0, 16)
  const signed = signatures.find(([signature]) => fits(signature, hex))
  return signed?.[1] ?? (tarHeader.test(head.toString('latin1', 0, 512)) ? 'tar' : null)
}

/** Refuses a kind of file that is well known and that Caudal does not read. */
export function refuseOtherKinds(head: Buffer, name: string): void {
  const hex = head.toString('hex', 0, 16)
  const [, what, remedy] = otherKinds.find(([magic]) => magic.test(hex)) ?? []
  if (what) throw new Refusal(`"${name}" is ${what}; ${remedy}.`)
  if (/^\{\s*"format":\s*"caudal-(model|scenario)"/.test(head.toString('latin1', 0, 64)))
    throw new Refusal(`"${name}" is a model that Caudal exported, not a log; import it as a model instead.`)
}
