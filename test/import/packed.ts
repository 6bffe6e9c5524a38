/**
 * One log, and ways to pack it. Node cannot write bzip2, xz or a workbook, so those are in test/fixtures/packed, made by
 * the usual programs from the same lines: first.* has lines 0 to 59, and second.* lines 60 to 119.
 */
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { crc32, deflateRawSync, gzipSync, zstdCompressSync } from 'node:zlib'
import { Header } from 'tar/header'
import { root } from '../support/environment'

const twoDigits = (value) => String(value).padStart(2, '0')

/** Request k ends k seconds after 10:00, takes k + 1 ms and has 100 + k bytes. */
export const lineOf = (k, status = 200) =>
  `192.0.2.${k % 9} - - [15/Mar/2024:${10 + Math.floor(k / 3600)}:${twoDigits(Math.floor(k / 60) % 60)}:${twoDigits(k % 60)} +0000] "GET /items/${k} HTTP/1.1" ${status} ${100 + k} "-" "curl/8" ${((k + 1) / 1000).toFixed(3)}\n`

export const linesFrom = (from, to) => Array.from({ length: to - from }, (_, k) => lineOf(from + k)).join('')

/** The figures of lines 0 to `count` - 1, from the sum of an arithmetic series. */
export const totalsOf = (count) => ({ records: count, totalBytes: 100 * count + (count * (count - 1)) / 2 })

export const [first, second] = [linesFrom(0, 60), linesFrom(60, 120)]

export const fixture = (name) => readFileSync(join(root, 'test/fixtures/packed', name))

export function tarOf(files) {
  const entries = Object.entries(files).flatMap(([path, content]) => {
    const [body, header] = [Buffer.from(content as Buffer), Buffer.alloc(512)]
    new Header({ path, size: body.length, type: 'File', mode: 0o644, mtime: new Date(0) }).encode(header)
    return [header, body, Buffer.alloc(-body.length & 511)]
  })
  return Buffer.concat([...entries, Buffer.alloc(1024)])
}

/** Little-endian fields, each a value and its length in bytes. */
const fields = (...pairs) =>
  Buffer.concat(pairs.map(([value, length]) => Buffer.from(new BigUint64Array([BigInt(value)]).buffer, 0, length)))

/** As PKWARE's APPNOTE lays it out, in section 4.3. Bit 0 of `flags` marks a password. */
export function zipOf(files, flags = 0) {
  const [bodies, directory] = [[], []] as Buffer[][]
  let offset = 0
  for (const [path, content] of Object.entries(files)) {
    const [name, plain] = [Buffer.from(path), Buffer.from(content as Buffer)]
    const packed = deflateRawSync(plain)
    const sizes = fields([crc32(plain), 4], [packed.length, 4], [plain.length, 4], [name.length, 2], [0, 2])
    const common = Buffer.concat([fields([20, 2], [flags, 2], [8, 2], [0, 4]), sizes])
    directory.push(fields([0x02014b50, 4], [20, 2]), common, fields([0, 6], [0, 4], [offset, 4]), name)
    bodies.push(Buffer.concat([fields([0x04034b50, 4]), common, name, packed]))
    offset += bodies.at(-1)!.length
  }
  const [listed, count] = [Buffer.concat(directory), bodies.length]
  const end = fields([0x06054b50, 4], [0, 4], [count, 2], [count, 2], [listed.length, 4], [offset, 4], [0, 2])
  return Buffer.concat([...bodies, listed, end])
}

const joined = (...parts) => Buffer.concat(parts)
const skippableFrame = Buffer.from('502a4d180400000001020304', 'hex')
const rotated = { 'logs/access.log': second, 'logs/access.log.1.gz': gzipSync(first) }

/** Each holds lines 0 to 119. */
export const packedLogs = [
  { name: 'gzip', content: gzipSync(first + second) },
  { name: 'bzip2 in two streams', content: joined(fixture('first.bz2'), fixture('second.bz2')) },
  { name: 'xz in two padded streams', content: joined(fixture('first.xz'), Buffer.alloc(8), fixture('second.xz')) },
  {
    name: 'zstd in two frames',
    content: joined(skippableFrame, zstdCompressSync(first), skippableFrame, zstdCompressSync(second)),
  },
  { name: 'tar', content: tarOf(rotated) },
  { name: 'tar.gz', content: gzipSync(tarOf(rotated)) },
  { name: 'tar.xz of an xz and a bzip2 with long names', content: fixture('nested.tar.xz') },
  { name: 'zip', content: zipOf(rotated) },
  { name: 'zip by its bzip2 method', content: fixture('bzip2.zip') },
  { name: 'zip in a tar.zst', content: zstdCompressSync(tarOf({ 'logs.zip': zipOf(rotated) })) },
  { name: 'xlsx', content: fixture('requests.xlsx') },
]
