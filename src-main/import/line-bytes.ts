/**
 * Lines of text as bytes, one for each character. Scanning an array of bytes is several times quicker than calling
 * charCodeAt on a line, which the JavaScript engine holds as a slice of a longer string.
 */

/** Stands for every character that is not ASCII. */
export const notAscii = 0x80

/** Some lines without their ends, and the same with one byte after each line. */
export interface Batch {
  lines: string[]
  /** The file's own bytes, where they have that form already. */
  bytes?: Uint8Array
  /** The file's last line, which has no line end. */
  isUnended?: boolean
}

export const bytesOfLines = (lines: string[]): Uint8Array =>
  Buffer.from(`${lines.join('\n').replace(/[\u0080-\uffff]/g, '\x80')}\n`, 'latin1')

/** The line being read: its character k is `bytes[offset + k]`. */
export class LineBytes {
  offset = 0
  private batch: Batch = { lines: [] }

  /** Moves to the first line of a batch. */
  start(batch: Batch): this {
    this.batch = batch
    this.offset = 0
    return this
  }

  /** Made when first asked for, since most formats never ask. */
  get bytes(): Uint8Array {
    return (this.batch.bytes ??= bytesOfLines(this.batch.lines))
  }
}
