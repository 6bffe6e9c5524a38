/** Reads one file: finds its format, and runs that format's reader over it. */
import type { FormatId } from '@shared/import-settings'
import { limits } from '@shared/limits'
import { Refusal } from '@shared/refusal'
import { formatCount } from '@shared/units'
import { openBytes, type Chunks, type Source } from './bytes'
import { openReader } from './choose-format'
import { DamagedFile, type BinaryFormat, type Layout, type LineReader, type Reading } from './format'
import { binaryFormats } from './formats'
import type { Batch } from './line-bytes'
import { linesOf } from './lines'

/** What `readSource` reads into: a `Reading`, with the members that a format's reader has no use for. */
export interface ReadingTarget extends Reading {
  /** Is shown the first lines before any format is tried. */
  look?(head: string[]): void
  begin(format: FormatId, layout: Layout): void
  /** Called between batches; false ends the reading. */
  proceed(): boolean
}

/** A reader is set up from the head of the file, which is at most this many lines and this many characters. */
const headLines = 1000
const headCharacters = 1 << 20

const isBlank = (line: string): boolean => !(line.charCodeAt(0) > 32 && line.charCodeAt(0) < 127) && line.trim() === ''

async function readText(batches: AsyncIterable<Batch>, target: ReadingTarget): Promise<void> {
  const { lineBytes } = target
  let reader: LineReader | undefined
  let head: { text: string; line: number }[] = []
  let characters = 0
  function start(): LineReader {
    const lines = head.map(({ text }) => text)
    target.look?.(lines)
    const { id, reader: opened } = openReader(lines, target)
    target.begin(id, opened.layout)
    const last = target.line
    lineBytes.start({ lines })
    for (const { text, line } of head) {
      target.line = line
      opened.read((target.text = text))
      lineBytes.offset += text.length + 1
    }
    target.line = last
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
      target.line++
      if (isBlank(text)) blank++
      else if (reader) reader.read((target.text = text))
      else if (head.push({ text, line: target.line }) >= headLines || (characters += text.length) > headCharacters) {
        reader = start()
        lineBytes.start(batch)
      }
    }
    if (blank > limits.unreadLines) {
      throw new Refusal(`"${target.name}" has over ${formatCount(limits.unreadLines)} blank lines; remove them first.`)
    }
    if (reader && !target.proceed()) break
  }
  if (!reader && head.length > 0) reader = start()
  reader?.end?.()
}

/** Returns whether the file ended where a record does. */
async function readBinary(format: BinaryFormat, chunks: Chunks, target: ReadingTarget): Promise<boolean> {
  target.begin(format.id, { times: 'dates', timestampMarks: 'start', fields: { time: '', size: '' } })
  target.assume('Each packet is a request, and its size is its length on the wire.')
  const read = format.open(target)
  let held: Buffer = Buffer.alloc(0)
  try {
    for await (const chunk of chunks) {
      held = held.length > 0 ? Buffer.concat([held, chunk]) : chunk
      held = Buffer.from(held.subarray(read(held)))
      if (!target.proceed()) return true
    }
  } catch (error) {
    if (error instanceof DamagedFile) return false
    throw error
  }
  return held.length === 0
}

export async function readSource(source: Source, target: ReadingTarget): Promise<void> {
  let broken = false
  const bytes = await openBytes(source, () => (broken = true))
  const binary = binaryFormats.find((format) => format.matches(bytes.head))
  if (binary) broken = !(await readBinary(binary, bytes.chunks, target)) || broken
  else
    await readText(
      linesOf(bytes, source.name, target.settings.encoding, () => broken),
      target,
    )
  if (!broken) return
  if (target.line === 0) throw new Refusal(`"${source.name}" is damaged or cut short at its very start; copy it again.`)
  target.warn(
    `"${source.name}" is cut short or damaged after ${binary ? 'packet' : 'line'} ${formatCount(target.line)}; what comes before that was read.`,
  )
}
