/** English for sentences that hold numbers and lists. */
import { formatCount } from './units'

/** The names of percentiles keep their small p. */
export const capitalized = (text: string): string => (/^p\d/.test(text) ? text : text[0].toUpperCase() + text.slice(1))

/** "1 request", "1,200 requests". */
export const counted = (count: number, noun: string): string =>
  `${formatCount(count)} ${noun}${Math.round(count) === 1 ? '' : 's'}`

/** "a", "a and b", "a, b and c". */
export const listed = (items: string[]): string =>
  items.length > 1 ? `${items.slice(0, -1).join(', ')} and ${items[items.length - 1]}` : items.join('')

/** Keeps the strings, so that a conditional sentence can be written as `condition && text`. */
export const sentences = (...texts: (string | false | null | undefined)[]): string[] =>
  texts.filter((text) => typeof text === 'string')
