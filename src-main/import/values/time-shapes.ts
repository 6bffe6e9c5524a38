/** Sources of regular expressions that find a timestamp inside a line of text. */

const month = '(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)'
const clock = String.raw`\d\d:\d\d:\d\d(?:[.,]\d{1,9})?`
const zone = String.raw`(?: ?(?:Z\b|UTC\b|GMT\b|[+-]\d\d:?\d\d\b))?`

export const isoTime = String.raw`\d{4}-\d\d-\d\dT${clock}(?:Z|[+-]\d\d:?\d\d)`
export const syslogTime = String.raw`${month} [ \d]\d ${clock}`
/** The time that a wrapper leaves in front of a line which has none of its own. */
export const wrapperTime = `(?:${isoTime}|${syslogTime})`

/** The fullest spellings first. */
export const timeShapes = [
  String.raw`\d{4}[-/.]\d\d[-/.]\d\d(?:[T _]| - )\d\d:\d\d:\d\d(?:[.,]\d{1,9}|:\d{3}\b)?${zone}`,
  String.raw`\d\d?[-/ ]${month}[-/ ]\d{4}[: ]${clock}${zone}`,
  String.raw`\d\d?[-/.]\d\d?[-/.]\d{4},? \d?\d:\d\d:\d\d(?:[.,]\d{1,9})?(?: [AP]M)?${zone}`,
  String.raw`${month} [ \d]?\d(?:,? \d{4})? ${clock}(?: [AP]M)?(?: (?:19|20)\d\d\b)?`,
  String.raw`(?<![\w.-])1\d{9}(?:\d{3}){0,3}(?:\.\d{1,9})?(?![\w.-])`,
  String.raw`(?<![\d:])${clock}(?![\d:])`,
].map((source) => new RegExp(source))

/** The first timestamp of the fullest spelling that the text has. */
export function timeIn(text: string): string | undefined {
  for (const shape of timeShapes) {
    const found = shape.exec(text)
    if (found) return found[0]
  }
  return undefined
}
