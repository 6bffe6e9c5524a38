import { existsSync, renameSync, rmSync, statSync } from 'node:fs'
import { dirname } from 'node:path'
import { Refusal } from '@shared/refusal'
import { fileRefusal } from '../import/file-errors'
import { openDatabase } from './open-database'
import { projectRefusal } from './project-refusal'
import { storeRefusal } from './store-errors'

export function removeProjectFile(path: string): void {
  for (const file of [path, `${path}-journal`]) rmSync(file, { force: true })
}

/** Only a sound, writable project that nobody has open may be replaced: a slip of the hand must not cost a log. */
function refuseIrreplaceable(path: string): void {
  if (!existsSync(dirname(path))) throw projectRefusal(path, 'unreachable')
  if (!existsSync(path) || (statSync(path).isFile() && statSync(path).size === 0)) return
  const database = openDatabase(path)
  const { readonly } = database
  database.close()
  if (readonly) throw projectRefusal(path, 'readOnly')
}

/** Has `write` fill a file beside `path`, then renames it: a crash leaves the old file or the new, never a part. */
export async function writeProjectFile(path: string, write: (part: string) => unknown): Promise<void> {
  const part = `${path}.part`
  try {
    refuseIrreplaceable(path)
    removeProjectFile(part)
    try {
      await write(part)
      // The journal of a deleted project would be played back into the new one.
      rmSync(`${path}-journal`, { force: true })
      renameSync(part, path)
    } finally {
      removeProjectFile(part)
    }
  } catch (error) {
    if (error instanceof Refusal) throw new Refusal(error.message.replace(part, () => path))
    throw fileRefusal(storeRefusal(error, path), path, 'write')
  }
}
