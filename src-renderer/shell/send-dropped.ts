/** Sends the browser host a copy of a dropped file or folder, since a browser does not say where it lies. */
import { limits } from '@shared/limits'
import { Refusal } from '@shared/refusal'
import { isProjectFile } from './commands'

const unreadable = (name: string): Refusal =>
  new Refusal(`"${name}" could not be read; choose it with "Analyse a log" instead.`)

/** `place` is the query's further parts. Gives the path on the host. */
async function send(file: File, place: string[][], signal: AbortSignal): Promise<string> {
  const address = `/drop${location.search}&${new URLSearchParams([['name', file.name], ...place])}`
  const response = await fetch(address, { method: 'POST', body: file, signal }).catch(() => null)
  if (!response?.ok) throw unreadable(file.name)
  const answer = (await response.json()) as { path: string } | { error: string }
  if ('error' in answer) throw new Refusal(answer.error)
  return answer.path
}

/** The files in and below a folder, but for hidden ones, each with the folders that it lies within. */
async function* filesIn(folder: FileSystemDirectoryEntry, above: string[]): AsyncGenerator<[File, string[]]> {
  const within = [...above, folder.name]
  const reader = folder.createReader()
  // Entries come a hundred at a time.
  for (
    let entries;
    (entries = await new Promise<FileSystemEntry[]>((...ends) => reader.readEntries(...ends))).length;
  ) {
    for (const entry of entries.filter(({ name }) => !name.startsWith('.'))) {
      if (entry.isDirectory) yield* filesIn(entry as FileSystemDirectoryEntry, within)
      else yield [await new Promise<File>((...ends) => (entry as FileSystemFileEntry).file(...ends)), within]
    }
  }
}

async function sendFolder(folder: FileSystemDirectoryEntry, signal: AbortSignal): Promise<string> {
  const files: [File, string[]][] = []
  try {
    for await (const file of filesIn(folder, [])) if (files.push(file) > limits.members.count) break
  } catch {
    throw unreadable(folder.name)
  }
  if (files.length === 0 || files.length > limits.members.count)
    throw new Refusal(`"${folder.name}" holds ${files.length > 0 ? 'too many' : 'no'} files; drop the logs themselves.`)
  const drop = ['drop', crypto.randomUUID()]
  let path = ''
  for (const [file, within] of files) path = await send(file, [drop, ...within.map((name) => ['within', name])], signal)
  return path
}

/** `entry` is the same thing as `file`, in the form that can tell a folder. Gives the copy's path on the host. */
export async function sendDropped(file: File, entry: FileSystemEntry | null, signal: AbortSignal): Promise<string> {
  if (entry?.isDirectory) return sendFolder(entry as FileSystemDirectoryEntry, signal)
  if (!isProjectFile(file.name)) return send(file, [], signal)
  throw new Refusal(
    'A browser hides where a dropped project lies, so work could not be saved to it; use "Open project".',
  )
}
