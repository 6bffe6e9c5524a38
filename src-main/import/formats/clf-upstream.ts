/** Finds the upstream's address among the fields that a proxy adds after the combined format. */
import { shareOf } from '../format'

const address = String.raw`(?:\d{1,3}\.){3}\d{1,3}:\d+|\[[\da-f:]+\]:\d+|unix:[^\s",]+`
const patterns = [
  // nginx's $upstream_addr, bare, quoted or after a key. Of several tries, this finds the last.
  new RegExp(String.raw`^.*[ "=](${address})(?=$|[ "])`),
  // Traefik's server URL, which comes just before the duration.
  /"https?:\/\/([^"/\s]+)" \d+ms$/,
]

/**
 * `tails` are the first lines from their size on. Gives a function that takes the address out of such a text, or null
 * if the log has none. A forwarded client's address may have a port too, but does not repeat as an upstream's does.
 */
export function upstreamReader(tails: string[]): ((tail: string) => string) | null {
  for (const pattern of patterns) {
    const read = (tail: string): string => pattern.exec(tail)?.[1] ?? ''
    const repeats = new Set(tails.map(read)).size <= Math.max(8, tails.length / 3)
    if (repeats && shareOf(tails, read) > 0.2) return read
  }
  return null
}
