/** A JSON array of objects, or objects printed over many lines, turned into JSON Lines as it streams. */
import type { Chunks } from './bytes'

const [lineFeed, space, quote, backslash, openBrace, closeBrace] = Buffer.from('\n "\\{}')

/** Whether the first bytes, in UTF-8 or UTF-16, start an array of objects or an object printed over many lines. */
export const isJsonDocument = (head: Buffer): boolean =>
  /^[\xef\xbb\xbf\xfe\xff]*\s*(\[\s*\{|\{ *[\r\n])/.test(head.toString('latin1', 0, 400).replaceAll('\0', ''))

/** Puts each outermost object on a line of its own, and drops what lies between them. */
export async function* objectsAsLines(chunks: Chunks): Chunks {
  let depth = 0
  let inText = false
  let escaped = false
  for await (const chunk of chunks) {
    const output = Buffer.allocUnsafe(2 * chunk.length)
    let length = 0
    for (let at = 0; at < chunk.length; at++) {
      const byte = chunk[at]
      if (!inText && byte === openBrace) depth++
      if (depth === 0) continue
      output[length++] = byte < space ? space : byte
      if (escaped) escaped = false
      else if (byte === quote) inText = !inText
      else if (inText) escaped = byte === backslash
      else if (byte === closeBrace && --depth === 0) output[length++] = lineFeed
    }
    yield output.subarray(0, length)
  }
}
