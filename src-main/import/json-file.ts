/** Reads a JSON document, and says what is wrong with one that cannot be read. */
import { createReadStream } from 'node:fs'
import { limits } from '@shared/limits'
import { Refusal } from '@shared/refusal'
import { formatBytes } from '@shared/units'
import { fileRefusal } from '../files/file-errors'

function encodingOf(bytes: Uint8Array): string {
  if ((bytes[0] === 0xff && bytes[1] === 0xfe) || bytes[1] === 0) return 'utf-16le'
  return (bytes[0] === 0xfe && bytes[1] === 0xff) || bytes[0] === 0 ? 'utf-16be' : 'utf-8'
}

const lineAt = (text: string, index: number): number => text.slice(0, index).split('\n').length

/** JSON is Unicode. A code page cannot be told from its bytes, so it is refused rather than guessed at. */
function decoded(bytes: Uint8Array, path: string): string {
  const encoding = encodingOf(bytes)
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes)
  } catch {
    const text = new TextDecoder(encoding).decode(bytes)
    throw new Refusal(
      `"${path}" is not Unicode text at line ${lineAt(text, text.indexOf('\ufffd'))}; save it as UTF-8.`,
    )
  }
}

/** What people and other languages write that JSON does not allow. These are looked for outside strings. */
const commonMistakes: [pattern: RegExp, remedy: string][] = [
  [/```/, 'remove the ``` lines round it'],
  [/\/[/*]|#/, 'remove the comment'],
  [/['\u2018-\u201e]/, 'use plain double quotes'],
  [/\b(NaN|NA|Inf|Infinity)\b/i, 'give a finite number there, or null for an unlimited capacity'],
  [/\b(None|True|False)\b/, 'write null, true or false'],
  [/,\s{0,999}[\]}]/, 'remove the comma after the last entry'],
  [/\b[a-z]\w{0,99} ?:/i, 'put the name in double quotes'],
]

/** Never quotes the file, which may be a log given by mistake. */
function syntaxRefusal(text: string, error: unknown, path: string): Refusal {
  if (!/^\s*([[{`#]|\/[/*])/.test(text))
    return new Refusal(`"${path}" is not JSON; give a file that holds a JSON object.`)
  const bare = text.replace(/\\./g, '').replace(/"[^"\n]*"/g, '""')
  const [first] = commonMistakes
    .map(([pattern, remedy]) => ({ at: bare.search(pattern), remedy }))
    .filter(({ at }) => at >= 0)
    .sort((a, b) => a.at - b.at)
  if (first) return new Refusal(`"${path}" is not valid JSON at line ${lineAt(bare, first.at)}; ${first.remedy}.`)
  const place = /\((line \d+ column \d+)\)$/.exec(String(error))
  return new Refusal(
    `"${path}" is not valid JSON${place ? ` at ${place[1]}` : ''}; check its commas, quotes and brackets.`,
  )
}

/** Reads a JSON document in UTF-8 or UTF-16, with or without a byte-order mark. "-" is standard input. */
export async function readJsonFile(path: string): Promise<unknown> {
  const chunks: Buffer[] = []
  let size = 0
  try {
    for await (const chunk of (path === '-' ? process.stdin : createReadStream(path)) as AsyncIterable<Buffer>) {
      size += chunk.length
      if (size > limits.jsonBytes)
        throw new Refusal(
          `"${path}" is larger than the ${formatBytes(limits.jsonBytes)} allowed for a JSON file; use a smaller model.`,
        )
      chunks.push(chunk)
    }
  } catch (error) {
    throw fileRefusal(error, path, 'read')
  }
  const text = decoded(Buffer.concat(chunks), path)
  if (text.trim() === '') throw new Refusal(`"${path}" is empty; give a file that holds a JSON object.`)
  try {
    return JSON.parse(text)
  } catch (error) {
    throw syntaxRefusal(text, error, path)
  }
}
