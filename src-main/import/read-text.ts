/** Reads a text file: looks ahead, has its format chosen, and gives each line to that format's reader. */
import { limits } from '@shared/limits'
import { Refusal } from '@shared/refusal'
import { formatCount } from '@shared/units'
import type { Builder } from './builder'
import { openReader } from './choose-format'
import type { PlainFile } from './containers/unpack'
import { DamagedFile } from './format'
import { Halves } from './halves'
import { readBatch } from './read-batch'
import { isBlank, runsAmong, runsOnDisk } from './later-lines'
import type { Batch } from './line-bytes'
import { hasPlainLines, linesOf } from './lines'

/** A reader is set up from the head of the file, which is at most this many lines and this many characters. */
const headLimit = { lines: 1000, characters: 1 << 20 }
/** How far a file is read before its format is chosen. */
const lookAhead = { lines: 30_000, characters: 3 << 20 }

/** How many of the lines it takes to reach either limit; all of them if they reach neither. */
function countWithin(lines: string[], limit: { lines: number; characters: number }): number {
  let count = 0
  for (let characters = 0; count < Math.min(lines.length, limit.lines) && characters <= limit.characters;)
    characters += lines[count++].length
  return count
}

function refuseBlankLines(blank: number, name: string): void {
  if (blank > limits.unreadLines)
    throw new Refusal(`"${name}" has over ${formatCount(limits.unreadLines)} blank lines; remove them first.`)
}

/** The first batches, and those of their lines that are not blank. `isWhole` if the file has no more. */
async function readAhead(
  next: () => Promise<Batch | null>,
  name: string,
): Promise<{ batches: Batch[]; lines: string[]; isWhole: boolean }> {
  const batches: Batch[] = []
  const lines: string[] = []
  for (let characters = 0, blank = 0; lines.length < lookAhead.lines && characters <= lookAhead.characters;) {
    const batch = await next()
    if (!batch) return { batches, lines, isWhole: true }
    // The batch's bytes are about to be used again.
    batches.push({ ...batch, bytes: undefined })
    for (const line of batch.lines) {
      if (isBlank(line)) blank++
      else characters += lines[lines.push(line) - 1].length
    }
    refuseBlankLines(blank, name)
  }
  // The same lines, however the stream was cut into chunks.
  return { batches, lines: lines.slice(0, countWithin(lines, lookAhead)), isWhole: false }
}

/** `start` is the file's first bytes. Returns false if its stream broke off. */
export async function readText(file: PlainFile, start: Buffer, target: Builder): Promise<boolean> {
  const { name, path, size } = file
  const { encoding } = target.settings
  const halves = path !== undefined && hasPlainLines(start, encoding) ? await Halves.of(path, size, target) : null
  const batches = linesOf({ head: start, chunks: halves?.chunksOf(file.bytes) ?? file.bytes.take() }, name, encoding)
  let isBroken = false
  async function next(): Promise<Batch | null> {
    try {
      const { done, value } = await batches.next()
      return done ? null : value
    } catch (error) {
      if (!(isBroken = error instanceof DamagedFile)) throw error
      return null
    }
  }
  try {
    const ahead = await readAhead(next, name)
    if (ahead.lines.length === 0) return !isBroken
    const head = ahead.lines.splice(0, countWithin(ahead.lines, headLimit))
    const canSeek = path !== undefined && !ahead.isWhole && hasPlainLines(start, encoding)
    target.later = canSeek ? await runsOnDisk(path, size, start) : runsAmong(ahead.lines)
    target.later.push(...(target.lateLines.get(name) ?? []))
    ahead.lines.length = 0
    target.look?.(head)
    const { id, reader } = openReader(head, target)
    target.begin(id, reader.layout)
    for (let blank = 0, batch; (batch = ahead.batches.shift() ?? (await next()));) {
      const { skipped } = target.tally
      refuseBlankLines((blank += readBatch(batch, reader, target)), name)
      if (batch.isUnended && target.tally.skipped > skipped && target.line > 1) {
        target.warn(
          `"${name}" is cut short in the middle of line ${formatCount(target.line)}, or is still being written; that line was left out.`,
        )
      }
      if (reader.independent && ahead.batches.length === 0) halves?.begin(head, start)
      if (!target.proceed()) break
    }
    reader.end?.()
    return !isBroken
  } finally {
    halves?.cancel()
    await batches.return(undefined)
  }
}
