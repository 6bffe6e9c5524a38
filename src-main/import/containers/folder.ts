/** The files in a folder and in the folders below it, by name. */
import { readdir, stat } from 'node:fs/promises'
import { basename, join } from 'node:path'
import { limits } from '@shared/limits'
import { fileRefusal } from '../../files/file-errors'
import { fileSource } from '../bytes'
import { byName, OverLimit, tooManyFiles, type Member } from './member'

/** A link to a file is followed, and one to a folder is not. A file with two names, such as current.log, is given once. */
export async function folderMembers(top: string): Promise<Member[]> {
  const members = new Map<string, Member>()
  let entryCount = 0
  async function visit(folder: string, depth: number): Promise<void> {
    if (depth > limits.members.depth) {
      throw new OverLimit(
        `"${basename(top)}" has folders more than ${limits.members.depth} deep, which is the limit; give the one that holds the logs.`,
      )
    }
    const entries = await readdir(folder, { withFileTypes: true }).catch((error: unknown) => {
      throw fileRefusal(error, folder, 'read')
    })
    if ((entryCount += entries.length) > 2 * limits.members.count) throw tooManyFiles(basename(top))
    for (const entry of entries.filter(({ name }) => !name.startsWith('.')).sort(byName)) {
      const path = join(folder, entry.name)
      const stats = await stat(path, { bigint: true }).catch(() => null)
      if (entry.isDirectory()) await visit(path, depth + 1)
      else if (stats?.isFile()) {
        const identity = stats.ino > 0 ? `${stats.dev} ${stats.ino}` : path
        members.set(identity, { name: entry.name, size: Number(stats.size), path, chunks: fileSource(path).chunks })
      }
    }
  }
  await visit(top, 0)
  return [...members.values()]
}
