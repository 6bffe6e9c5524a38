import { existsSync, rmSync, statSync } from 'node:fs'
import { dirname } from 'node:path'
import { Refusal } from '@shared/refusal'
import { fileRefusal } from '../files/file-errors'
import { beginReplacement } from '../files/replacement'
import { openDatabase } from './open-database'
import { projectRefusal } from './project-refusal'
import { storeRefusal } from './store-errors'

const removeJournal = (path: string): void => rmSync(`${path}-journal`, { force: true })

export function removeProjectFile(path: string): void {
  rmSync(path, { force: true })
  removeJournal(path)
}

/** Only a sound, writable project that nobody has open may be replaced, so a mistyped name cannot destroy a log. */
function refuseIrreplaceable(path: string): void {
  if (!existsSync(dirname(path))) throw projectRefusal(path, 'unreachable')
  if (!existsSync(path) || (statSync(path).isFile() && statSync(path).size === 0)) return
  const database = openDatabase(path)
  const { readonly } = database
  database.close()
  if (readonly) throw projectRefusal(path, 'readOnly')
}

/** Has `write` fill a draft, which then replaces `path`: a crash leaves the old file or the new one, never a part. */
export async function writeProjectFile(path: string, write: (draft: string) => unknown): Promise<void> {
  let draftPath = path
  try {
    refuseIrreplaceable(path)
    const { target, draft, commit, discard } = beginReplacement(path, { durable: true })
    draftPath = draft
    try {
      // SQLite would play a journal left by an earlier file of the same name back into the new one.
      removeJournal(draft)
      await write(draft)
      removeJournal(target)
      commit()
    } finally {
      discard()
      removeJournal(draft)
    }
  } catch (error) {
    if (error instanceof Refusal) throw new Refusal(error.message.replace(draftPath, () => path))
    throw fileRefusal(storeRefusal(error, path), path, 'write')
  }
}
