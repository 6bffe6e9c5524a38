/** Reads one file: finds its format, and runs that format's reader over it. */
import type { FormatId } from '@shared/import-settings'
import { limits } from '@shared/limits'
import { Refusal } from '@shared/refusal'
import { formatCount } from '@shared/units'
import { openBytes, type Chunks, type Source } from './bytes'
import { Damage, type BinaryFormat, type Layout, type LineReader, type Reading, type TextFormat } from './format'
import { binaryFormats, textFormats } from './formats'
import type { Batch } from './line-bytes'
import { linesOf } from './lines'
import { mayHideBackslash } from './tables/json-objects'

/** A Reading, as the code that drives it sees it. */
export interface Listener extends Reading {
  /** The line being read. */
  text: string
  /** Is shown the first lines before any format is tried. */
  look?(head: string[]): void
  begin(format: FormatId, layout: Layout): void
  /** Called between batches; false ends the reading. */
  proceed(): boolean
}

/** Formats are set up from this many lines, and scored on the first of them. */
const [headLines, headLetters, scoredLines] = [1000, 1 << 20, 100]
const leastScore = 0.1

function chooseFormat(head: string[], { name, settings }: Reading): TextFormat {
  const named = textFormats.find(({ id }) => id === settings.format)
  if (named) return named
  if (settings.format) throw new Refusal(`"${name}" is not a ${settings.format} file; leave out --format.`)
  for (const lines of [head.slice(0, scoredLines), head.slice(scoredLines)]) {
    // Scoring looks at the start of a long line only, unless it is JSON, which has to be whole.
    const short = lines.map((line) => (line.length > 4000 && !line.includes('{"') ? line.slice(0, 4000) : line))
    const scores = textFormats.map((format) => format.score(short, settings))
    if (Math.max(...scores) >= leastScore) return textFormats[scores.indexOf(Math.max(...scores))]
  }
  if (head.length === 1 && /^\D+[,;\t]\D+$/.test(head[0].slice(0, 1000)))
    throw new Refusal(`"${name}" has a header and no rows; export it again with its data.`)
  if (head.some((line) => line.startsWith('{') && mayHideBackslash(line)))
    throw new Refusal(`"${name}" looks like JSON in a code page such as shift_jis; name it with --encoding.`)
  const remedy = 'describe them with --log-format or --pattern, or give a table with a time column'
  throw new Refusal(`The lines of "${name}" are in no format that Caudal knows; ${remedy}.`)
}

const isBlank = (line: string): boolean => !(line.charCodeAt(0) > 32 && line.charCodeAt(0) < 127) && line.trim() === ''

async function readText(batches: AsyncIterable<Batch>, listener: Listener): Promise<void> {
  const { lineBytes } = listener
  let reader: LineReader | undefined
  let [head, letters] = [[] as { text: string; line: number }[], 0]
  function start(): LineReader {
    const lines = head.map(({ text }) => text)
    listener.look?.(lines)
    const format = chooseFormat(lines, listener)
    const opened = format.open(lines, listener)
    listener.begin(format.id, opened.layout)
    const last = listener.line
    lineBytes.start({ lines })
    for (const { text, line } of head) {
      listener.line = line
      opened.read((listener.text = text))
      lineBytes.offset += text.length + 1
    }
    listener.line = last
    head = []
    return opened
  }
  let blank = 0
  for await (const batch of batches) {
    const { lines } = batch
    lineBytes.start(batch)
    for (let k = 0, offset = 0; k < lines.length; offset += lines[k++].length + 1) {
      const text = lines[k]
      lineBytes.offset = offset
      listener.line++
      if (isBlank(text)) blank++
      else if (reader) reader.read((listener.text = text))
      else if (head.push({ text, line: listener.line }) >= headLines || (letters += text.length) > headLetters) {
        reader = start()
        lineBytes.start(batch)
      }
    }
    if (blank > limits.unreadLines) {
      throw new Refusal(
        `"${listener.name}" has over ${formatCount(limits.unreadLines)} blank lines; remove them first.`,
      )
    }
    if (reader && !listener.proceed()) break
  }
  if (!reader && head.length > 0) reader = start()
  reader?.end?.()
}

/** Returns whether the file ended where a record does. */
async function readBinary(format: BinaryFormat, chunks: Chunks, listener: Listener): Promise<boolean> {
  listener.begin(format.id, { times: 'dates', stamp: 'start', fields: { time: '', size: '' } })
  listener.assume('Each packet is a request, and its size is its length on the wire.')
  const read = format.open(listener)
  let held: Buffer = Buffer.alloc(0)
  try {
    for await (const chunk of chunks) {
      held = held.length > 0 ? Buffer.concat([held, chunk]) : chunk
      held = Buffer.from(held.subarray(read(held)))
      if (!listener.proceed()) return true
    }
  } catch (error) {
    if (error instanceof Damage) return false
    throw error
  }
  return held.length === 0
}

export async function readSource(source: Source, listener: Listener): Promise<void> {
  let broken = false
  const bytes = await openBytes(source, () => (broken = true))
  const binary = binaryFormats.find((format) => format.matches(bytes.head))
  if (binary) broken = !(await readBinary(binary, bytes.chunks, listener)) || broken
  else
    await readText(
      linesOf(bytes, source.name, listener.settings.encoding, () => broken),
      listener,
    )
  if (!broken) return
  if (listener.line === 0)
    throw new Refusal(`"${source.name}" is damaged or cut short at its very start; copy it again.`)
  listener.warn(
    `"${source.name}" is cut short or damaged after ${binary ? 'packet' : 'line'} ${formatCount(listener.line)}; what comes before that was read.`,
  )
}
