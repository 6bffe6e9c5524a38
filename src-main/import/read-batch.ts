import type { Builder } from './builder'
import type { LineReader } from './format'
import { isBlank } from './later-lines'
import type { Batch } from './line-bytes'

/** Gives a batch's lines to the reader, and returns how many were blank. */
export function readBatch(batch: Batch, reader: LineReader, target: Builder): number {
  const { lines } = batch
  const lineBytes = target.lineBytes.start(batch)
  let blank = 0
  for (let k = 0, offset = 0; k < lines.length; offset += lines[k++].length + 1) {
    const text = lines[k]
    lineBytes.offset = offset
    target.line++
    if (isBlank(text)) blank++
    else reader.read((target.text = text))
  }
  return blank
}
