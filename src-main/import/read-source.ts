/** Reads one file: finds its format, and runs that format's reader over it. */
import { Refusal } from '@shared/refusal'
import { formatCount } from '@shared/units'
import type { Chunks } from './bytes'
import { OverLimit } from './containers/member'
import { refuseOtherKinds } from './containers/packings'
import type { PlainFile } from './containers/unpack'
import { DamagedFile, type BinaryFormat } from './format'
import { binaryFormats } from './formats'
import type { Builder } from './builder'
import { readText } from './read-text'

/** Enough to tell the kind of a file and its encoding. */
const headBytes = 4096

/** Returns whether the file ended where a record does. */
async function readBinary(format: BinaryFormat, chunks: Chunks, target: Builder): Promise<boolean> {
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

/** The refusal for a file or an archive that breaks off before its first request. */
export const cutShortAtStart = (name: string): Refusal =>
  new Refusal(`"${name}" is cut short or damaged before its first request; copy it again.`)

/** The first bytes of pcap, in either byte order and with either clock, and of pcapng. */
const captureMagics = ['d4c3b2a1', 'a1b2c3d4', '4d3cb2a1', 'a1b23c4d', '0a0d0d0a']

/** Whether a file ends before the header of a packet capture does. */
const isCutCapture = (head: Buffer): boolean =>
  head.length > 1 && head.length < 24 && captureMagics.some((magic) => magic.startsWith(head.toString('hex', 0, 4)))

export async function readSource(file: PlainFile, target: Builder): Promise<void> {
  const { name, bytes } = file
  const head = Buffer.from(await bytes.peek(headBytes))
  refuseOtherKinds(head, name)
  const binary = binaryFormats.find((format) => format.matches(head))
  const requestsSeen = (): number => target.length + target.tally.filtered
  const before = requestsSeen()
  let isCut = isCutCapture(head)
  try {
    if (binary) isCut = !(await readBinary(binary, bytes.take(), target))
    else if (!isCut) isCut = !(await readText(file, head, target))
  } catch (error) {
    // What little is left of a file may fit no format, and then the damage is the cause to name.
    const isMisled = error instanceof Refusal && !(error instanceof OverLimit) && bytes.isDamaged
    if (!isMisled || requestsSeen() > before) throw error
    isCut = true
  }
  if (!isCut) return
  if (requestsSeen() === before) throw cutShortAtStart(name)
  target.warn(
    `"${name}" is cut short or damaged after ${binary ? 'packet' : 'line'} ${formatCount(target.line)}; what comes before that was read.`,
  )
}
