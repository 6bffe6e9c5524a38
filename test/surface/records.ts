/** The record of each release, as test/tools/record-surface.ts wrote it. */
import { readdirSync, readFileSync } from 'node:fs'
import { basename, join } from 'node:path'
import type { Traits } from './fields'

interface ReleaseRecord {
  release: string
  /** Flags, schemas and the like, by section. */
  declared: Record<string, Traits>
  /** The fields of each JSON document that the release gave. */
  documents: Record<string, Traits>
}

const folder = join(import.meta.dirname, 'releases')

export const records: ReleaseRecord[] = readdirSync(folder).map((file) => ({
  release: basename(file, '.json'),
  ...JSON.parse(readFileSync(join(folder, file), 'utf8')),
}))
