/** The outcome of reading typed text, in the window or on the command line. */

export interface Understood<Value> {
  value: Value
  /** The value in a form that has one meaning, such as "1500/s" or "1 h 30 min". */
  understood: string
  /** Set when the text has a second meaning that a rule excluded, so the user must be shown `understood`. */
  doubtful?: boolean
}

/** `problem` is a sentence that says why the text is unreadable, ambiguous or out of range, and what to type. */
export type Reading<Value = number> = Understood<Value> | { problem: string }

/** Reduces what a keyboard, a PDF or a spreadsheet may supply to single plain spaces, a plain minus and one µ. */
export const normalized = (text: string): string =>
  text
    .replace(/[\s\u200b]+/g, ' ')
    .replaceAll('−', '-')
    .replaceAll('\u03bc', 'µ')
    .replaceAll('’', "'")
    .trim()
