import { readdir, stat } from 'node:fs/promises'
import { homedir } from 'node:os'
import { dirname, join, resolve } from 'node:path'
import type { FolderListing, PathInfo } from '@shared/api'
import { fileRefusal } from '../files/file-errors'

/** Folders first, then files, by name; hidden and unreadable entries are left out. */
export async function listFolder(given: string | null): Promise<FolderListing> {
  const path = resolve(given ?? '.')
  const names = await readdir(path).catch((error: unknown) => Promise.reject(fileRefusal(error, path, 'read')))
  const found = await Promise.all(
    names
      .filter((name) => !name.startsWith('.'))
      .map(async (name) => {
        const stats = await stat(join(path, name)).catch(() => null)
        return stats ? [{ name, path: join(path, name), folder: stats.isDirectory(), bytes: stats.size }] : []
      }),
  )
  const entries = found.flat().sort((a, b) => Number(b.folder) - Number(a.folder) || a.name.localeCompare(b.name))
  return { path, parent: dirname(path) === path ? null : dirname(path), entries }
}

/** Reads a typed path as a shell would: from `folder`, with ~ for the user's home. */
export async function findPath(folder: string, typed: string): Promise<PathInfo> {
  const path = resolve(folder, typed.replace(/^~(?=$|[/\\])/, homedir))
  const stats = await stat(path).catch(() => null)
  return { path, kind: stats ? (stats.isDirectory() ? 'folder' : 'file') : 'missing' }
}
