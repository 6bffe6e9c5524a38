/** Saves what the page has made, and hands files that Caudal has written to the user's other programs. */
import { existsSync, writeFileSync } from 'node:fs'
import { shell, type BrowserWindow } from 'electron'
import { z } from 'zod'
import { isDocument, pathRequestSchema } from '@shared/bridge'
import { parseOrRefuse, Refusal } from '@shared/refusal'
import { isKind, type Item } from '@shared/studies'
import { fileRefusal } from '../../files/file-errors'
import { beginReplacement, type Replacement } from '../../files/replacement'
import { choosePaths } from './dialogs'

/** The files written since this launch. The page can have no other file opened. */
const written = new Set<string>()

/** Notes the file that a finished job wrote, if it wrote one. */
export function noteWritten(item: Item): void {
  const path = isKind(item, 'report') ? item.result.path : isKind(item, 'export') ? item.result.file?.path : undefined
  if (path) written.add(path)
}

const saveSchema = z.tuple([pathRequestSchema, z.instanceof(Uint8Array)])

/** Asks where, and writes the bytes there. Gives the path, or null when the user cancels. */
export async function saveFile(window: BrowserWindow, args: unknown[]): Promise<string | null> {
  const [request, content] = parseOrRefuse(saveSchema, args, 'The request')
  const [path] = await choosePaths(window, { ...request, mode: 'save' })
  if (!path) return null
  let replacement: Replacement | undefined
  try {
    replacement = beginReplacement(path)
    writeFileSync(replacement.draft, content)
    replacement.commit()
  } catch (error) {
    throw fileRefusal(error, path, 'write')
  } finally {
    replacement?.discard()
  }
  written.add(path)
  return path
}

const showSchema = z.tuple([z.string(), z.enum(['open', 'folder'])])

export async function showFile(args: unknown[]): Promise<void> {
  const [path, how] = parseOrRefuse(showSchema, args, 'The request')
  if (!written.has(path)) throw new Refusal('Caudal opens only files that it has just written; save the file again.')
  if (!existsSync(path)) throw new Refusal(`"${path}" has been moved or deleted; save it again.`)
  if (how === 'folder') return shell.showItemInFolder(path)
  if (!isDocument(path)) throw new Refusal(`Opening "${path}" might run it; show it in its folder instead.`)
  const failure = await shell.openPath(path)
  if (failure) throw new Refusal(`No program opened "${path}" (${failure}); show it in its folder instead.`)
}
