/**
 * Judges one segment of a URL's path, the text between two slashes, by its spelling alone. The functions take a range
 * of a longer text, because they run for most lines of a log and should not allocate.
 */

/** Kinds of character, as bits, so that the kinds in a segment can be gathered with "or". */
export const kinds = {
  digit: 1,
  hexLetter: 2,
  letter: 4,
  punctuation: 8,
  atSign: 16,
  space: 32,
  slash: 64,
  endOfPath: 128,
}

/** The kind of each character, by its byte. All that are not ASCII are letters. */
export const kindOfCharacter = Uint8Array.from({ length: 256 }, (_, code) => {
  const character = String.fromCharCode(code)
  if (code >= 128) return kinds.letter
  if (code <= 32) return kinds.space
  if (/\d/.test(character)) return kinds.digit
  if (/[a-f]/i.test(character)) return kinds.hexLetter
  if (/[a-z]/i.test(character)) return kinds.letter
  if (character === '@') return kinds.atSign
  if (character === '/') return kinds.slash
  // A semicolon starts parameters such as ";jsessionid=...", and an ampersand a query whose "?" was lost.
  return '?#;&'.includes(character) ? kinds.endOfPath : kinds.punctuation
})

const staticExtensions =
  'js mjs css map png jpg jpeg gif webp avif svg ico bmp xbm woff woff2 ttf otf eot mp3 mp4 mpg webm wav m3u8 m4s ts pdf zip gz tgz jar class'
const pageExtensions = 'html htm php asp aspx ashx jsp do cgi pl json xml txt csv rss atom'

/** A few letters and digits as one number, whatever their case; -1 for any other text. */
function keyOf(text: string, from: number, to: number): number {
  let key = 0
  for (let at = from; at < to; at++) {
    const code = text.charCodeAt(at)
    if (code > 127 || kindOfCharacter[code] >= kinds.punctuation) return -1
    key = 64 * key + (code < 64 ? code : code & 31)
  }
  return key
}

/** Only listed extensions count, so that the "doe" of "john.doe" does not reach a template. */
const extensions = new Map(
  `${staticExtensions} ${pageExtensions}`.split(' ').map((name) => [keyOf(name, 0, name.length), `.${name}`]),
)
const staticFiles = new Set(staticExtensions.split(' ').map((name) => `.${name}`))
const maxExtensionLength = 5

/** The segment's file extension with its dot, in lower case; "" if it has none that is known. */
export function extensionOf(text: string, from: number, to: number): string {
  for (let dot = to - 2; dot > from && dot >= to - 1 - maxExtensionLength; dot--)
    if (text.charCodeAt(dot) === 46) return extensions.get(keyOf(text, dot + 1, to)) ?? ''
  return ''
}

export const isStaticFile = (extension: string): boolean => staticFiles.has(extension)

const maxWordLength = 100
const minHashLength = 8
const minSerialDigits = 5

/**
 * Whether the characters' kinds alone show an identifier: a number, a date, an IP address, a UUID, a hexadecimal hash
 * or a mailbox. `seen` is the union of the kinds in a segment of `length` characters.
 */
export function kindsShowId(seen: number, length: number): boolean {
  if (seen & kinds.atSign || length > maxWordLength) return true
  if (!(seen & kinds.digit) || seen & kinds.letter) return false
  return !(seen & kinds.hexLetter) || length >= minHashLength
}

/**
 * Whether the text is an identifier of any kind. Beyond `kindsShowId`, that is a serial number with a prefix
 * ("order-120045") or a random token, which changes between letters and digits more often than words do.
 */
export function isId(text: string, from: number, to: number): boolean {
  let seen = 0
  let digitRun = 0
  let changes = 0
  let previous = kinds.punctuation
  for (let at = from; at < to; at++) {
    const code = text.charCodeAt(at)
    const kind = code < 128 ? kindOfCharacter[code] : kinds.letter
    if (code === 37 && text.startsWith('%40', at)) return true
    digitRun = kind === kinds.digit ? digitRun + 1 : 0
    if (digitRun >= minSerialDigits) return true
    if ((kind | previous) < kinds.punctuation && (kind === kinds.digit) !== (previous === kinds.digit)) changes++
    seen |= previous = kind
  }
  return kindsShowId(seen, to - from) || (changes >= 4 && to - from >= minHashLength && 12 * changes >= to - from)
}

/** Parts of routes that are spelled like identifiers: the versions in "/api/2" and "/oembed/1.0", and Plone's "@@view". */
export function onlyLooksLikeId(text: string, from: number, to: number, previousSegment: string): boolean {
  if (to - from === 1) return previousSegment === 'api'
  return (
    (to - from === 3 && text.charCodeAt(from + 1) === 46) || (text.charCodeAt(from) === 64 && text[from + 1] === '@')
  )
}

const accountHolders =
  /^(u|users|accounts|members|people|persons|profiles|authors?|customers|clients|patients|employees|tenants|orgs|organi[sz]ations)$/i

/** Words that follow such a segment in a route, as in "/users/sign_in" and "/accounts/password-reset". */
const accountActions = new Set(
  `activate add admin all auth authenticate avatar batch bulk change check confirm confirmation count create current
  delete edit export find forgot get import index info invitation invitations invite list login logout lookup me new
  oauth password passwords preferences profile query refresh register registration remove reset roles search self
  session sessions settings sign signin signout signup stats status sync token unlock update validate verify`.split(
    /\s+/,
  ),
)

/**
 * Whether a word is, by its place, the name of a person or a customer: "/~alice", or the "alice" of "/users/alice". A
 * small log has too few such words to show that they vary. A framework's own placeholder, ":login" or "{user}", is none.
 */
export function namesAccount(word: string, previousSegment: string): boolean {
  if (/^(~|%7e)./i.test(word)) return true
  if (!accountHolders.test(previousSegment) || /^[:{<[*]|^v\d+$/.test(word)) return false
  const [firstPart] = word.split(/[-_.]|(?<=[a-z])(?=[A-Z])/)
  return !accountActions.has(firstPart.toLowerCase())
}

const datePath = /(?:19|20)\d\d\/(?:0[1-9]|1[0-2])(?:\/[0-3]\d)?(?![^/?\s"])/y

/** Where a date such as "2024/03" or "2024/03/15" that starts at `from` ends; -1 if none starts there. */
export function endOfDate(text: string, from: number): number {
  datePath.lastIndex = from
  return datePath.test(text) ? datePath.lastIndex : -1
}
