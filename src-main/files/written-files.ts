/**
 * A record of exports as they were written. It tells Caudal's own file where the format has no place for a mark, as with
 * bare numbers, and it tells a script that has been edited since. An entry holds only digests, even of the path.
 */
import { createHash } from 'node:crypto'
import { createReadStream, mkdirSync, readFileSync, realpathSync, writeFileSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { attempt } from './attempt'
import { homeFolder } from './home-folder'
import { targetOf } from './replacement'

const digestOfText = (text: string): string => createHash('sha256').update(text).digest('hex')

function entryOf(path: string): string {
  const target = targetOf(path)
  const place = join(realpathSync(dirname(target)), basename(target))
  return join(homeFolder(), 'written', digestOfText(place))
}

async function digestOf(path: string): Promise<string> {
  const hash = createHash('sha256')
  for await (const chunk of createReadStream(path)) hash.update(chunk as Buffer)
  return hash.digest('hex')
}

/** Records that `path` is about to take the content of `draft`. A home folder that cannot be written is no error. */
export async function recordWritten(path: string, draft: string, heading: string): Promise<void> {
  const digest = await digestOf(draft)
  attempt(() => {
    const entry = entryOf(path)
    mkdirSync(dirname(entry), { recursive: true, mode: 0o700 })
    writeFileSync(entry, `${digest} ${digestOfText(heading)}`)
  })
}

/**
 * Compares a file with what was last recorded for its path. `heading` is its opening comment, which states an export's
 * settings: other content under the same comment is an edit, and not another export.
 */
export async function compareWithRecord(path: string, heading: string): Promise<'same' | 'edited' | 'unknown'> {
  const [digest, headingDigest] = attempt(() => readFileSync(entryOf(path), 'utf8'))?.split(' ') ?? []
  if (!digest) return 'unknown'
  if (digest === (await digestOf(path))) return 'same'
  return heading !== '' && headingDigest === digestOfText(heading) ? 'edited' : 'unknown'
}
