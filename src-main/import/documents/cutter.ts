/** Cuts a stream of JSON into lines as a plan says, holding no more than one record at a time. */
import { limits } from '@shared/limits'
import type { Plan } from './plan'

const [space, quote, backslash, comma, openBrace, closeBrace, openBracket, closeBracket] = Buffer.from(' "\\,{}[]')
const lineFeed = Buffer.from('\n')

/** Inside an envelope, longer texts are cut short: a HAR file holds whole responses. */
const maxTextBytes = 8000

/** An object or an array that is on the way to one of the plan's paths. */
interface Frame {
  depth: number
  path: string
  isArray: boolean
  /** For an array that is cut, where its current element starts among the held bytes; otherwise -1. */
  from: number
}

export class Cutter {
  private held = Buffer.allocUnsafe(1 << 16)
  private length = 0
  private lines: Buffer[] = []
  private depth = 0
  private readonly frames: Frame[] = []
  /** The depth of the innermost frame if that is an array being cut; otherwise -1. */
  private cutDepth = -1
  private openCuts = 0
  private inText = false
  private escaped = false
  private dropsText = false
  /** The last text among the held bytes, without its quote marks. Before a bracket or a brace, it is the key. */
  private textFrom = 0
  private textTo = 0

  constructor(private readonly plan: Plan) {}

  /** The lines that this chunk completes. */
  take(chunk: Buffer): Buffer {
    if (this.length + chunk.length > this.held.length) {
      const larger = Buffer.allocUnsafe(2 * (this.length + chunk.length))
      this.held.copy(larger, 0, 0, this.length)
      this.held = larger
    }
    for (let at = 0; at < chunk.length; at++) {
      const byte = chunk[at]
      if (this.inText) this.textByte(byte)
      else if (byte > space && (this.depth > 0 || byte === openBrace)) this.mark(byte)
    }
    // A record past the limit is handed on unfinished, to be refused as any line of that length is.
    return this.length > limits.lineBytes ? this.end() : this.flush()
  }

  /** The lines so far, and the record that the document breaks off in. */
  end(): Buffer {
    const from = this.frames.findLast((frame) => frame.from >= 0)?.from ?? (this.plan.keepsRest ? 0 : this.length)
    this.lines.push(Buffer.from(this.held.subarray(from, this.length)))
    this.length = from
    return this.flush()
  }

  private flush(): Buffer {
    return Buffer.concat(this.lines.splice(0))
  }

  private textByte(byte: number): void {
    if (this.length - this.textFrom > maxTextBytes && !this.escaped && this.plan.paths.length > 0) {
      // A text is cut neither inside an escape nor inside a letter.
      this.dropsText ||=
        byte === backslash ||
        ((byte & 0xc0) !== 0x80 && !this.held.subarray(this.length - 5, this.length).includes(backslash))
    }
    if (this.escaped) this.escaped = false
    else if (byte === backslash) this.escaped = true
    else if (byte === quote) {
      this.inText = this.dropsText = false
      this.textTo = this.length
    }
    if (!this.dropsText) this.held[this.length++] = byte < space ? space : byte
  }

  private mark(byte: number): void {
    const closes = byte === closeBrace || byte === closeBracket
    if (this.depth === this.cutDepth && (closes || byte === comma)) {
      this.cutElement()
      if (!closes) return
    }
    this.held[this.length++] = byte
    if (byte === quote) {
      this.inText = true
      this.textFrom = this.length
    } else if (byte === openBrace || byte === openBracket) this.open(byte === openBracket)
    else if (closes) this.close()
    else if (byte === comma && this.openCuts === 0 && !this.plan.keepsRest) this.length = 0
  }

  private open(isArray: boolean): void {
    const parent = this.frames.at(-1)
    if (this.depth++ !== (parent?.depth ?? 0) || this.depth > 40) return
    const key = parent && !parent.isArray ? this.held.toString('latin1', this.textFrom, this.textTo) : ''
    const path = [parent?.path, key].filter(Boolean).join('.')
    if (parent && !this.plan.paths.some((wanted) => `${wanted}.`.startsWith(`${path}.`))) return
    const isCut = this.plan.areKeyed ? !parent : isArray && !parent?.isArray && this.plan.paths.includes(path)
    this.frames.push({ depth: this.depth, path, isArray, from: isCut ? this.length : -1 })
    this.cutDepth = isCut ? this.depth : -1
    if (isCut) this.openCuts++
  }

  private close(): void {
    if (this.frames.at(-1)?.depth === this.depth--) {
      if ((this.frames.pop()?.from ?? -1) >= 0) this.openCuts--
      this.cutDepth = this.frames.at(-1)?.from === -1 ? -1 : this.depth
    }
    if (this.depth > 0) return
    if (this.plan.keepsRest) this.lines.push(Buffer.from(this.held.subarray(0, this.length)), lineFeed)
    this.length = 0
    this.cutDepth = -1
  }

  private cutElement(): void {
    const { path, from } = this.frames[this.frames.length - 1]
    if (this.length <= from) return
    const element = Buffer.from(this.held.subarray(from, this.length))
    if (this.plan.areColumns) this.lines.push(Buffer.from(`{"${path}[]":`), element, Buffer.from('}\n'))
    else this.lines.push(this.plan.areKeyed ? element.subarray(element.indexOf('":') + 2) : element, lineFeed)
    this.length = from
  }
}
