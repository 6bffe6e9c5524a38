/**
 * Tells Caudal's own earlier output, of this release or an older one, from a user's file. The name of a file plays no
 * part, and a file that is in doubt is the user's.
 */
import { createReadStream, readFileSync, statSync } from 'node:fs'
import { pipeline, type Readable } from 'node:stream'
import { createGunzip } from 'node:zlib'
import { isScratch } from '../files/scratch'
import { compareWithRecord, recordWritten } from '../files/written-files'
import { isReleasedTable } from './released-tables'

/** What the export at hand knows of its own earlier files, for the formats that carry no mark. */
export type Recogniser = (openingLines: string[]) => boolean

/** How many characters of a file its format is told from. */
const openingLength = 8192

/** The comment that opens a script or an XML file, and the first keys of a model in JSON. */
const marks = [
  /^(?:(?:#|%|\/\/) |<\?xml [^\n]*\n<!--\r?\n +)Exported by Caudal \d/,
  /^\{\s*"format": "caudal-[\w-]+",\s*"formatVersion": \d+,\s*"writtenBy": "Caudal \d/,
]

/** Addresses that are reserved for documentation (RFC 5737), and a browser that does not exist. */
const sampleLine = /^192\.0\.2\.\d+ - - \[[^\]]+\] "[^"]+" \d+ \d+ "-" "[^"]+ SampleBrowser\/1\.0"(?: \d+us)?$/

const traceHeader = 'time_seconds,duration_seconds'

/** Whether the text is a positive number exactly as JavaScript prints it. */
const isPrinted = (text: string): boolean => Number(text) > 0 && String(Number(text)) === text

/**
 * Whether a number looks drawn at random. A measured time is a whole number of nanoseconds, up to rounding, or it is a
 * difference of two large doubles, which leaves the low bits of its significand zero.
 */
function looksDrawn(value: number): boolean {
  const lowBits = new BigUint64Array(Float64Array.of(value).buffer)[0] & 0x3fn
  return lowBits !== 0n && Math.abs(1e9 * value - Math.round(1e9 * value)) > 0.001
}

/** The text of a file, decompressed if it is gzip. */
async function* textOf(path: string): AsyncGenerator<string> {
  const [start] = (await createReadStream(path, { end: 1 }).toArray()) as Buffer[]
  const file = createReadStream(path)
  const text: Readable = start?.toString('hex') === '1f8b' ? pipeline(file, createGunzip(), () => {}) : file
  yield* text.setEncoding('utf8') as AsyncIterable<string>
}

async function openingOf(path: string): Promise<string> {
  let opening = ''
  for await (const chunk of textOf(path)) if ((opening += chunk).length >= openingLength) break
  return opening.slice(0, openingLength).replace(/^\ufeff/, '')
}

/** The whole file is read, because a real log may have been appended to a sample. */
async function everyLine(path: string, test: (line: string) => boolean): Promise<boolean> {
  let rest = ''
  for await (const chunk of textOf(path)) {
    const lines = (rest + chunk).split(/\r?\n/)
    rest = lines.pop() ?? ''
    if (rest.length > openingLength || !lines.every(test)) return false
  }
  return rest === ''
}

async function hasOwnContent(path: string, opening: string, recognises?: Recogniser): Promise<boolean> {
  if (marks.some((mark) => mark.test(opening)) || isReleasedTable(opening)) return true
  const lines = opening.split(/\r?\n/).slice(0, -1)
  if (lines.length === 0) return false
  if (sampleLine.test(lines[0])) return everyLine(path, (line) => sampleLine.test(line))
  if (lines[0] === traceHeader) {
    const durations = lines.slice(1).map((line) => Number(line.split(',')[1]))
    const isRow = (line: string): boolean => line === traceHeader || line.split(',').every(isPrinted)
    return durations.filter(looksDrawn).length > durations.length / 2 && everyLine(path, isRow)
  }
  if (!recognises?.(lines)) return false
  return !isPrinted(lines[0]) || everyLine(path, isPrinted)
}

/** The comment that opens an exported script or XML file; empty for any other file. */
const headingOf = (opening: string): string =>
  /^(?:(?:#|%|\/\/) .*\r?\n)+|^<\?xml .*\r?\n<!--[^]*?-->/.exec(opening)?.[0] ?? ''

/** Whether a file is a sample log, or an export that is not known to have been edited. */
export async function isOwnText(path: string, recognises?: Recogniser): Promise<boolean> {
  try {
    const opening = await openingOf(path)
    const recorded = await compareWithRecord(path, headingOf(opening))
    return recorded === 'unknown' ? await hasOwnContent(path, opening, recognises) : recorded === 'same'
  } catch {
    // Such as a damaged gzip file.
    return false
  }
}

/** Records a finished draft if `isOwnText` will need the record: for a script, or a format with no mark. */
export async function recordOwnText(path: string, draft: string, unmarked: boolean): Promise<void> {
  const heading = headingOf(await openingOf(draft))
  if ((unmarked || heading !== '') && !isScratch(path)) await recordWritten(path, draft, heading)
}

/** Bytes. No report is this large. */
const maxReportSize = 2 ** 28

/** Whether a PDF names Caudal as its creator, in the way that pdfkit writes it: as a reference to a string object. */
export function isOwnReport(path: string): boolean {
  if (statSync(path).size > maxReportSize) return false
  const text = readFileSync(path, 'latin1')
  const object = /\n\/Creator (\d+) 0 R\n/.exec(text)?.[1]
  // A viewer that saves a reader's annotations appends them, with a second end marker.
  const appendedTo = text.split('\n%%EOF').length > 2
  return object !== undefined && text.includes(`\n${object} 0 obj\n(Caudal `) && !appendedTo
}
