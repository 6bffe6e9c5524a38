/**
 * Decides whether a column's values may be the names of classes. A project keeps those names, and must hold no address,
 * URL, user name or header. No test of a word shows that it is not a person's name, so the heading must vouch for it.
 */
import { isId } from '../endpoints/segments'
import { mayBeAddress } from '../tables/column-names'
import { wordsOf } from '../values/numbers'

/** The last words of headings under which the values are kinds of request. */
const categoryWords = new Set(
  `action app application cache cached category channel class cmd colo color colour command component controller country
  dc env environment flag handler job kind lane level method mode model op operation outcome partition phase plan pool
  pop prio priority proto protocol qos queue region result scenario scheme service severity size stage state status step
  task tier type variant verb version workload zone`.split(/\s+/),
)
const headerWords =
  /\b(headers?|cookies?|agent|referr?er)\b|^(sent |upstream )?http (?!(method|status|version|protocol)\b)|^[cs]s /

export function namesCategories(heading: string): boolean {
  const words = wordsOf(heading)
  const last = words.replace(/ (name|code)$/, '').replace(/^.* /, '')
  return !headerWords.test(words) && (categoryWords.has(last) || /^(is|has) /.test(words))
}

/** A few words, as in "gold", "HTTP/1.1" or "Mailers::Welcome", with no host, path, mailbox or identifier in them. */
export const isCategory = (value: string): boolean =>
  /^[\p{L}\d][\p{L}\d _.+/:#-]{0,39}$/u.test(value) &&
  !/\.\p{L}|\d+-\d+-\d+|:\d|\/.*\//u.test(value) &&
  !mayBeAddress(value.replace(/(?<=[g-z]\w*)::/gi, ' ')) &&
  (/^[\d.]{1,4}$/.test(value) || !isId(value, 0, value.length))
