/** Bytes to lines of text, whatever the encoding and the line ends. */
import { isAscii, isUtf8 } from 'node:buffer'
import { TextDecoder } from 'node:util'
import { limits } from '@shared/limits'
import { Refusal } from '@shared/refusal'
import { formatBytes, formatCount } from '@shared/units'
import type { Chunks } from './bytes'
import { isJsonDocument, objectsAsLines } from './json-array'
import type { Batch } from './line-bytes'

/** UTF-16 shows by its byte-order mark or, without one, by the zero half of every ASCII letter. */
function wideEncoding(head: Buffer): 'utf-16le' | 'utf-16be' | null {
  if (head[0] === 0xff && head[1] === 0xfe) return 'utf-16le'
  if (head[0] === 0xfe && head[1] === 0xff) return 'utf-16be'
  const zeros = [0, 0]
  head.forEach((byte, at) => (zeros[at % 2] += byte === 0 ? 1 : 0))
  const [even, odd] = zeros.map((count) => count / (head.length / 2))
  return odd > 0.6 && even < 0.1 ? 'utf-16le' : even > 0.6 && odd < 0.1 ? 'utf-16be' : null
}

async function* asUtf8(chunks: Chunks, encoding: string): Chunks {
  const decoder = new TextDecoder(encoding)
  for await (const chunk of chunks) yield Buffer.from(decoder.decode(chunk, { stream: true }))
}

function legacyDecoder(encoding = 'windows-1252'): TextDecoder {
  try {
    return new TextDecoder(encoding)
  } catch {
    throw new Refusal(`"${encoding}" is no known encoding; give one such as windows-1251 or shift_jis.`)
  }
}

/** Zero bytes are not counted: a log that was truncated while open begins with a run of them. */
function refuseBinary(head: Buffer, name: string): void {
  const isControl = (byte: number): boolean => byte > 0 && byte < 32 && (byte < 9 || byte > 13) && byte !== 27
  const isUtf32 = /^(fffe0000|0000feff)/.test(head.toString('hex', 0, 4))
  if (isUtf32) throw new Refusal(`"${name}" is UTF-32 text; save it as UTF-8.`)
  if (!wideEncoding(head) && head.filter(isControl).length > Math.max(1, 0.02 * head.length))
    throw new Refusal(`"${name}" is a binary file of no known kind; give a text log, a table or a packet capture.`)
}

/** Whether the bytes after any line feed of a file that starts with `head` can be read as lines on their own. */
export const hasPlainLines = (head: Buffer, encoding: string | undefined): boolean =>
  !encoding && !wideEncoding(head) && !isJsonDocument(head)

const [lineFeed, carriageReturn] = [10, 13]
/** Text is made in pieces small enough for the young generation of the heap. */
const pieceBytes = 1 << 16

/** Gives the lines in batches, without their ends. */
export async function* linesOf(
  { head, chunks }: { head: Buffer; chunks: Chunks },
  name: string,
  encoding: string | undefined,
): AsyncGenerator<Batch> {
  // The pieces of a line whose end has not come yet.
  let held: Buffer[] = []
  let heldBytes = 0
  let lineCount = 0
  // Whether the last piece ended in a carriage return, whose line feed may start the next.
  let afterReturn = false
  try {
    refuseBinary(head, name)
    const legacy = legacyDecoder(encoding)
    // A named code page is decoded first: half of a Shift-JIS letter may pass for a backslash, and a pair for UTF-8.
    const foreign = wideEncoding(head) ?? (head.toString('hex', 0, 3) === 'efbbbf' ? undefined : encoding)
    const split = (bytes: Buffer): Batch => {
      const plain = isAscii(bytes)
      const unicode = !plain && isUtf8(bytes)
      const text = bytes.toString(unicode ? 'utf8' : 'latin1')
      const hasReturns = text.includes('\r')
      let lines = text.split(hasReturns ? /\r\n?|\n/ : '\n')
      if (!plain && !unicode) lines = lines.map((line) => decodeLine(line, legacy))
      if (!plain || text.includes('\0') || text.includes('\x1a') || text.includes('\x1b'))
        return { lines: lines.map(withoutControlCodes) }
      return { lines, bytes: hasReturns ? undefined : bytes }
    }
    const narrow = foreign ? asUtf8(chunks, foreign) : chunks
    for await (const chunk of isJsonDocument(head) ? objectsAsLines(narrow) : narrow) {
      for (let at = 0; at < chunk.length;) {
        if (afterReturn && chunk[at] === lineFeed) at++
        while (heldBytes === 0 && chunk[at] === 0) at++
        const piece = chunk.subarray(at, at + pieceBytes)
        const feed = piece.lastIndexOf(lineFeed)
        const end = 1 + (feed >= 0 ? feed : piece.lastIndexOf(carriageReturn))
        afterReturn = feed < 0 && end > 0
        at += end || piece.length
        if (end > 0) {
          const batch = split(heldBytes > 0 ? Buffer.concat([...held, piece.subarray(0, end)]) : piece.subarray(0, end))
          batch.lines.pop()
          held = []
          heldBytes = 0
          lineCount += batch.lines.length
          yield batch
        } else if ((heldBytes += piece.length) <= limits.lineBytes) held.push(Buffer.from(piece))
        else {
          throw new Refusal(
            `Line ${formatCount(lineCount + 1)} of "${name}" is longer than ${formatBytes(limits.lineBytes)}, which is the limit; give a file with one request on each line.`,
          )
        }
      }
    }
    if (heldBytes > 0) yield { ...split(Buffer.concat(held)), isUnended: true }
  } finally {
    await chunks.return?.()
  }
}

/** Each line is judged alone, so that one bad byte does not change how its neighbours read. */
function decodeLine(latin1: string, legacy: TextDecoder): string {
  if (!/[\x80-\xff]/.test(latin1)) return latin1
  const bytes = Buffer.from(latin1, 'latin1')
  return isUtf8(bytes) ? bytes.toString() : legacy.decode(bytes)
}

/**
 * Byte-order marks also turn up inside files that were joined, DOS ends a file with Ctrl-Z, and text copied from a
 * terminal or a web page brings colour codes and no-break spaces.
 */
const withoutControlCodes = (line: string): string =>
  // eslint-disable-next-line no-control-regex
  line.replace(/^[\ufeff\0\x1a]+|\x1b\[[\d;]{0,20}m/g, '').replaceAll('\u00a0', ' ')
