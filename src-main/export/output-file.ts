/**
 * Writes a report or an export. The main process, which outlives a cancelled job, makes the draft and then renames or
 * removes it; the process that does the work only fills it.
 */
import { randomBytes } from 'node:crypto'
import * as fs from 'node:fs'
import { dirname, join } from 'node:path'
import { pipeline } from 'node:stream/promises'
import { createGzip } from 'node:zlib'
import { Refusal } from '@shared/refusal'
import { fileRefusal } from '../files/file-errors'
import { beginReplacement, targetOf, type Replacement } from '../files/replacement'

export interface OutputFile {
  path: string
  draft: string
}

const cannotWrite = (path: string, reason: string): Refusal =>
  new Refusal(`Caudal will not write "${path}" because ${reason}; choose another name.`)

/** Refuses a path that a report or an export must not, or cannot, be written to. */
export function refuseUnwritable(path: string): void {
  try {
    if (/\.caudal(-wal|-shm|-journal)?$/i.test(path)) throw cannotWrite(path, 'that is the name of a project')
    const stats = fs.statSync(path, { throwIfNoEntry: false })
    if (stats && !stats.isFile()) throw cannotWrite(path, `it is ${stats.isDirectory() ? 'a folder' : 'not a file'}`)
    const target = targetOf(path)
    for (const place of stats ? [target, dirname(target)] : [dirname(target)]) fs.accessSync(place, fs.constants.W_OK)
  } catch (error) {
    throw fileRefusal(error, path, 'write')
  }
}

export const sqliteSignature = 'SQLite format 3'

/**
 * The first bytes of a file; empty when there is no plain file there. Closing a file drops the locks that this process
 * holds on it, so this is never called in a process that has a project open.
 */
export function signatureOf(path: string, action: 'read' | 'write'): string {
  try {
    if (!fs.statSync(path, { throwIfNoEntry: false })?.isFile()) return ''
    const [file, head] = [fs.openSync(path, 'r'), Buffer.alloc(sqliteSignature.length)]
    const size = fs.readSync(file, head)
    fs.closeSync(file)
    return head.toString('latin1', 0, size)
  } catch (error) {
    throw fileRefusal(error, path, action)
  }
}

/** Refuses to replace a project under any name or link, or, with a report, anything but a PDF. */
export function protectExisting(path: string, writing: 'pdf' | 'text'): void {
  const signature = signatureOf(path, 'write')
  if (signature === sqliteSignature) throw cannotWrite(path, 'it is a project or another database')
  if (writing === 'pdf' && signature !== '' && !signature.startsWith('%PDF'))
    throw cannotWrite(path, 'that would replace a file that is not a PDF')
}

/** Puts the draft that `fill` completes in the place of `path`. A failure or a cancel leaves `path` as it was. */
export async function replaceFile<Value>(
  path: string,
  fill: (file: OutputFile) => Promise<Value>,
  signal?: AbortSignal,
): Promise<Value> {
  refuseUnwritable(path)
  const draftFor = (target: string): string => join(dirname(target), `.caudal-${randomBytes(6).toString('hex')}.part`)
  let replacement: Replacement | undefined
  const discard = (): void => replacement?.discard()
  // Ctrl-C aborts and then exits at once, so the draft cannot wait for the `finally`.
  signal?.addEventListener('abort', discard)
  try {
    replacement = beginReplacement(path, { draftFor })
    const value = await fill({ path, draft: replacement.draft })
    replacement.commit()
    return value
  } catch (error) {
    throw fileRefusal(error, path, 'write')
  } finally {
    signal?.removeEventListener('abort', discard)
    discard()
  }
}

/** Fills the draft and returns its size. It never creates the draft, so one that was discarded stays gone. */
export async function fillDraft(
  { path, draft }: OutputFile,
  chunks: Iterable<string | Uint8Array>,
  compress = false,
): Promise<number> {
  try {
    const file = fs.createWriteStream(draft, { flags: 'r+', flush: true })
    await (compress ? pipeline(chunks, createGzip(), file) : pipeline(chunks, file))
    return file.bytesWritten
  } catch (error) {
    throw fileRefusal(error, path, 'write')
  }
}

function* batches(pieces: Iterable<string>): Generator<string> {
  let batch = ''
  for (const piece of pieces) {
    batch += piece
    if (batch.length < 1 << 16) continue
    yield batch
    batch = ''
  }
  yield batch
}

/** Fills the draft with text, compressed when the name ends in .gz. */
export function fillWithText(file: OutputFile, pieces: Iterable<string>): Promise<number> {
  protectExisting(file.path, 'text')
  return fillDraft(file, batches(pieces), /\.gz$/i.test(file.path))
}
