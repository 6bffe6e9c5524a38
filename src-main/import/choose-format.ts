/** Finds the format of a text file, inside any wrappers, and opens its reader. */
import type { FormatId } from '@shared/import-settings'
import { Refusal } from '@shared/refusal'
import { namesColumnsByPlace, shareOf, type LineReader, type Reading, type TextFormat } from './format'
import { textFormats } from './formats'
import { watchForDuration } from './guess/late-duration'
import { mayHideBackslash } from './tables/json-objects'
import { timeIn } from './values/time-shapes'
import { peeled, peelings, type Layer } from './wrappers/peel'
import { knownScore } from './wrappers/wrapper'
import { innerText, wrappedReader } from './wrappers/wrapped-reader'

/** Formats are scored on this many lines, and on the rest of the head only if none fits those. */
const scoredLines = 100
const minScore = 0.1
/** The formats whose lines may gain a field at any point. */
const growingFormats: FormatId[] = ['clf', 'jsonl', 'ltsv', 'logfmt', 'text']

interface Choice {
  format: TextFormat
  score: number
  layers: Layer[]
  /** Whether the wrapper's time is left in front of each inner line. */
  keepsTime: boolean
}

function bestFormat(head: string[], { settings }: Reading): { format: TextFormat; score: number } | null {
  const formats = textFormats.filter(({ id }) => id === (settings.format ?? id))
  let best = null
  for (const lines of [head.slice(0, scoredLines), head.slice(scoredLines)]) {
    if (lines.length === 0) break
    // Scoring looks at the start of a long line only, unless it is JSON, which has to be whole.
    const short = lines.map((line) => (line.length > 4000 && !line.includes('{"') ? line.slice(0, 4000) : line))
    for (const format of formats) {
      const score = format.score(short, settings)
      if (score >= minScore && score > (best?.score ?? 0)) best = { format, score }
    }
    // A program's start-up messages may pass for text of no known format.
    if (best && best.format.id !== 'text') break
  }
  return best
}

/** The best format of the lines inside `layers`. They keep the wrapper's time if they have none, or fit better so. */
function innerChoice(head: string[], layers: Layer[], reading: Reading): Choice | null {
  const lines = peeled(layers, head)
  const hasOwnTime = shareOf(lines.slice(0, scoredLines), ({ text }) => timeIn(text.slice(0, 4000))) > 0.5
  const [bare, timed] = [false, true].map((keepsTime) => {
    const best =
      keepsTime && !lines.some(({ time }) => time)
        ? null
        : bestFormat(
            lines.map((line) => innerText(line, keepsTime)),
            reading,
          )
    return best && { ...best, layers, keepsTime }
  })
  if (!bare || !timed) return bare ?? timed
  const isTimedBetter = hasOwnTime ? timed.score >= knownScore && timed.score > bare.score : timed.score >= bare.score
  return isTimedBetter ? timed : bare
}

/** Of equal scores, the reading with the most layers taken off wins. */
function choose(head: string[], reading: Reading): Choice | null {
  const whole = bestFormat(head, reading)
  let best: Choice | null = whole && { ...whole, layers: [], keepsTime: false }
  if (namesColumnsByPlace(reading.settings) && !reading.settings.format && best) return best
  for (const layers of peelings(head)) {
    const needed = Math.max(...layers.map(({ wrapper }) => wrapper.minScore))
    // A wrapper that cannot be mistaken is no table of requests itself, unless the user or a known producer says so.
    if (
      needed === 0 &&
      best?.layers.length === 0 &&
      best.score < knownScore &&
      !reading.settings.format &&
      !reading.settings.columns?.time
    )
      best = null
    const inner = innerChoice(head, layers, reading)
    if (!inner || inner.score < needed) continue
    if (!best || inner.score > best.score || (inner.score === best.score && layers.length > best.layers.length))
      best = inner
  }
  return best
}

function refuse(head: string[], { name }: Reading): never {
  if (head.length === 1 && /^\D+[,;\t]\D+$/.test(head[0].slice(0, 1000)))
    throw new Refusal(`"${name}" has a header and no rows; export it again with its data.`)
  if (head.some((line) => line.startsWith('{') && mayHideBackslash(line)))
    throw new Refusal(`"${name}" looks like JSON in a code page such as shift_jis; name it with --encoding.`)
  if (shareOf(head, (line) => /\b(GET|POST) \//.test(line) && !timeIn(line.slice(0, 4000))) > 0.5)
    throw new Refusal(
      `The requests in "${name}" have no times; log them with one, or have docker logs or kubectl logs add timestamps.`,
    )
  const remedy = 'describe them with --log-format or --pattern, or give a table with a time column'
  throw new Refusal(`The lines of "${name}" are in no format that Caudal knows; ${remedy}.`)
}

/** A user's own description is of the lines as they are or, if it fits none of those, of the lines inside a wrapper. */
function openDescribed(format: TextFormat, head: string[], reading: Reading): LineReader {
  try {
    return format.open(head, reading)
  } catch (error) {
    const layers = peelings(head).at(-1)
    if (!layers || !(error instanceof Refusal) || !error.message.startsWith('None of the first lines')) throw error
    return wrappedReader(format, layers, false, head, reading)
  }
}

export function openReader(head: string[], reading: Reading): { id: FormatId; reader: LineReader } {
  const { format: named, logFormat, pattern } = reading.settings
  const given = textFormats.findLast(({ id }) => id === (named ?? (logFormat ? 'log-format' : pattern && 'pattern')))
  if (named && !given) throw new Refusal(`"${reading.name}" is not a ${named} file; leave out --input-format.`)
  if (given?.id === 'log-format' || given?.id === 'pattern')
    return { id: given.id, reader: openDescribed(given, head, reading) }
  const { format, layers, keepsTime } = choose(head, reading) ?? {
    format: given ?? refuse(head, reading),
    layers: [],
    keepsTime: false,
  }
  const open = (lines: string[], into: Reading): LineReader =>
    layers.length > 0 ? wrappedReader(format, layers, keepsTime, lines, into) : format.open(lines, into)
  const opened = open(head, reading)
  const reader = growingFormats.includes(format.id) ? watchForDuration(opened, reading, open) : opened
  return { id: format.id, reader }
}
