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
import { isOwnReport, isOwnText, recordOwnText, type Recogniser } from './own-output'

export interface OutputFile {
  path: string
  draft: string
  /** Replace a file at `path` even if Caudal did not write it. */
  force?: boolean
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

type Target = Pick<OutputFile, 'path' | 'force'>

/** Whether writing would destroy something that the user has not agreed to lose. A project is refused even then. */
function isAtRisk({ path, force }: Target): boolean {
  const signature = signatureOf(path, 'write')
  if (signature === sqliteSignature) throw cannotWrite(path, 'it is a project or another database')
  return signature !== '' && !force
}

const notOwn = (path: string, what: string): Refusal =>
  new Refusal(
    `Caudal will not replace "${path}" because it is not ${what}; choose another name, or ask to replace it (--force).`,
  )

/** Refuses to replace anything but an earlier report. */
export function protectFromReport(target: Target): void {
  const { path } = target
  if (!isAtRisk(target)) return
  if (!signatureOf(path, 'write').startsWith('%PDF')) throw notOwn(path, 'a PDF')
  if (!isOwnReport(path)) throw notOwn(path, 'a report as Caudal wrote it')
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
  // A signal aborts and then exits at once, so the draft cannot wait for the `finally`.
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

/**
 * Fills the draft with text, compressed when the name ends in .gz. It refuses to replace anything but an earlier sample
 * or export. A format that carries no mark of its origin gives `recognises`.
 */
export async function fillWithText(
  file: OutputFile,
  pieces: Iterable<string>,
  recognises?: Recogniser,
): Promise<number> {
  const { path, draft } = file
  if (isAtRisk(file) && !(await isOwnText(path, recognises)))
    throw notOwn(path, 'a sample or an export as Caudal wrote it')
  const bytes = await fillDraft(file, batches(pieces), /\.gz$/i.test(path))
  await recordOwnText(path, draft, recognises !== undefined)
  return bytes
}
