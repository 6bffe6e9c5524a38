/** Guesses which columns of a table hold the node, the route and the number of users, from names and values. */
import { shareOf } from '../format'
import { lastTry } from '../upstreams'
import { isNumeric } from '../values/numbers'

/** A column that no other role has taken. */
export interface FreeColumn {
  index: number
  /** Its name as lower-case words. */
  words: string
  /** Its first values, without the absent ones. */
  values: string[]
}

/** Names of a column of machines, the surest first: what a proxy passed the request to, then what wrote the line. */
const machineNames = [
  /(^| )(upstream|backend|target) (addr|address|host|ip|server|instance|port)$|server routed$/,
  /(^| )(upstream|backend)$|^target$/,
  /(^| )(pod|node|instance|replica|machine|computer|dyno)( ?(name|id))?$/,
  /(^| )(host ?name|s ip|server( (addr|address|ip|id))?)$/,
]
/** A name with one of these words tells of the client, or of what the client asked for. */
const clientWords = /\b(client|remote|peer|source|src|user|req|request|http|url|headers?|referr?er|forwarded)\b/
const siteName = /^(www|api|app|m|static|cdn)\.|^[\w-]+\.(com|org|net|io)(:\d+)?$/i

/** Machines are few, so their names come again and again. */
function couldBeMachines(values: string[]): boolean {
  const isOther = (text: string): boolean => /^\/|^https?:\/\/[^/]+\/./.test(text) || /^\d+\.\d+$/.test(text)
  const distinct = new Set(values.map(lastTry)).size
  return values.length > 0 && distinct <= Math.max(8, values.length / 3) && shareOf(values, isOther) < 0.1
}

/** Whether the names differ only in their numbers, as web-01 and web-02 do. Addresses do not count: clients have them. */
function areNumberedMachines(values: string[]): boolean {
  const names = [...new Set(values)]
  const stems = new Set(names.map((name) => name.replace(/\d+/g, '0')))
  return names.length >= 2 && names.length <= 64 && stems.size === 1 && /^[a-z][\w-]*\d[\w-]*(\.|$)/i.test(names[0])
}

/** A column called just "host" is most often the site that was asked for, so its values must show it to be machines. */
export function guessNode(columns: FreeColumn[]): number | undefined {
  const candidates = columns.filter(({ words, values }) => !clientWords.test(words) && couldBeMachines(values))
  const machines = candidates.filter(({ values }) => shareOf(values, (text) => siteName.test(text)) < 0.5)
  const named = machineNames.flatMap((pattern) => machines.filter(({ words }) => pattern.test(words)))
  const hosts = machines.filter(({ words, values }) => words === 'host' && areNumberedMachines(values))
  return [...named, ...hosts].at(0)?.index
}

/** A route that the application logged is better than a template made from the path. */
export const guessEndpoint = (columns: FreeColumn[]): number | undefined =>
  columns.find(
    ({ words, values }) =>
      /(^| )(route|endpoint|(route|path|url|uri) (template|pattern))$/.test(words) &&
      shareOf(values, (text) => /^([A-Z]+ )?\//.test(text)) > 0.7,
  )?.index

export const guessUsers = (columns: FreeColumn[]): number | undefined =>
  columns.find(
    ({ words, values }) =>
      /^(vus|all threads|(active|concurrent|virtual) (users|threads))$/.test(words) && shareOf(values, isNumeric) > 0.7,
  )?.index
