/** JSON that is not written one record to a line, turned into JSON Lines as it streams. */
import type { Chunks } from './bytes'
import { Cutter } from './documents/cutter'
import { batchKeys, planFor, wholeObjects } from './documents/plan'

/** The arrays that hold the records are looked for in this many bytes. */
const surveyedBytes = 1 << 18

/** Without a byte-order mark, and without comment lines above the document. */
const textOf = (bytes: Buffer): string =>
  bytes
    .toString('latin1')
    .replaceAll('\0', '')
    .replace(/^[\xef\xbb\xbf\xfe\xff]*\s*(?:(?:#|\/\/)[^\n{]*\n\s*){0,20}/, '')

const isSpreadOut = (text: string): boolean => /^(\[\s*(\[\s*)?\{|\{ *[\r\n])/.test(text)
const opensBatch = new RegExp(`^[^\\n]*"(${batchKeys}|spans|input_lens)": ?\\[`)

/**
 * Whether the first bytes, in UTF-8 or UTF-16, may start something other than a record on each line: an array of
 * objects, an object printed over many lines, a document on one line, or a batch of records on each.
 */
export function isJsonDocument(head: Buffer): boolean {
  const text = textOf(head)
  return isSpreadOut(text) || (/^\{\s*"/.test(text) && (!/\}[ \t]*[\r\n]\s*\S/.test(text) || opensBatch.test(text)))
}

/** Puts each record on a line of its own. JSON Lines that hold no batches pass through as they are. */
export async function* objectsAsLines(chunks: Chunks): Chunks {
  const first: Buffer[] = []
  for (let bytes = 0; bytes < surveyedBytes;) {
    const next = await chunks.next()
    if (next.done) break
    first.push(Buffer.from(next.value))
    bytes += next.value.length
  }
  const start = Buffer.concat(first)
  const text = textOf(start.subarray(0, surveyedBytes))
  const plan = planFor(text) ?? (isSpreadOut(text) ? wholeObjects : null)
  const cutter = plan && new Cutter(plan)
  yield cutter ? cutter.take(start) : start
  for await (const chunk of chunks) yield cutter ? cutter.take(chunk) : chunk
  if (cutter) yield cutter.end()
}
