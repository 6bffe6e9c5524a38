/**
 * Turns a log's tree of paths into route templates such as "GET /items/{id}". Words that vary too much to be parts of
 * a route (titles, user names, files) are merged into a placeholder, and rare templates are pooled.
 */
import { sum } from '../../engine/linalg/vector'
import { noLeaf, type Branch } from './path-tree'
import { extensionOf, isStaticFile, namesAccount } from './segments'

export interface Endpoint {
  name: string
  records: number
  other: boolean
}

/** One or more branches that are taken as the same place in a route. */
interface Group {
  kind: Branch['kind']
  text: string
  members: number[]
  requests: number
}

/** With the pooled one, a hundred. */
const maxEndpoints = 99
/** The busiest templates are listed however few requests they have; the others need `minRequests`. */
const alwaysListed = 20
const minRequests = 5

function groupBy<Item>(items: Item[], keyOf: (item: Item) => string): Map<string, Item[]> {
  const groups = new Map<string, Item[]>()
  for (const item of items) {
    const key = keyOf(item)
    if (!groups.get(key)?.push(item)) groups.set(key, [item])
  }
  return groups
}

const requestsIn = (groups: Group[]): number => sum(groups.map(({ requests }) => requests))
const isTitle = ({ text }: Group): boolean => text.split(/[-+]|%20/).length > 3

/**
 * Of the words that follow one prefix and have one file extension, those that are values and not parts of a route.
 * `overflow` is the number of requests whose words the tree had no room for.
 */
function variableWords(words: Group[], extension: string, overflow: number, isTopLevel: boolean): Group[] {
  if (isStaticFile(extension)) return words.length >= 4 ? words : []
  const titles = words.filter(isTitle)
  if (!isTopLevel && titles.length >= 8 && 2 * titles.length > words.length) return words
  // A fixed set of routes is soon seen whole, where an open set keeps showing words for the first time.
  const rare = words.filter(({ requests }) => requests <= 2).length
  const isOpenSet = words.length > 150 || (words.length > 30 && rare > 0.4 * words.length)
  if (!isOpenSet) return []
  const total = requestsIn(words) + overflow
  const frequent = words.filter(({ requests }) => requests >= Math.max(minRequests, 0.005 * total))
  // Routes among a scanner's guesses hold most of the requests; popular values in a long tail do not.
  const areRoutes = isTopLevel || requestsIn(frequent) > 0.8 * total
  const kept = new Set(frequent.filter((word) => (areRoutes ? !isTitle(word) : word.requests > 0.2 * total)))
  return words.filter((word) => !kept.has(word))
}

/** The places that can follow one prefix, with the variable words merged. Each one's `text` is as it is shown. */
function mergeSiblings(siblings: Group[], previousSegment?: string): Group[] {
  const merged = siblings.filter(({ kind }) => kind === 'date').map((group) => ({ ...group, text: '{date}' }))
  const byExtension = groupBy(
    siblings.filter(({ kind }) => kind !== 'date'),
    ({ kind, text }) => (kind === 'word' ? extensionOf(text, 0, text.length) : text),
  )
  for (const [extension, groups] of byExtension) {
    const [words, ids, overflow] = ['word', 'id', 'name'].map((kind) => groups.filter((group) => group.kind === kind))
    const variable = new Set(variableWords(words, extension, requestsIn(overflow), previousSegment === undefined))
    for (const word of words) if (namesAccount(word.text, previousSegment ?? '')) variable.add(word)
    // Among random tokens, a few have too few digits to be known by their spelling.
    const tokens = words.filter(({ text, requests }) => requests <= 2 && text.length >= 16 && !/[-_].*[-_]/.test(text))
    if (requestsIn(ids) > requestsIn(tokens)) for (const token of tokens) variable.add(token)
    for (const word of words) if (!variable.has(word)) merged.push(word)
    const values = [...variable, ...overflow, ...ids]
    if (values.length === 0) continue
    const requests = requestsIn(values)
    const text = `${2 * requestsIn(ids) >= requests ? '{id}' : '{name}'}${extension}`
    merged.push({ kind: 'name', text, members: values.flatMap(({ members }) => members), requests })
  }
  return merged
}

/** Every template with the leaves that it stands for. `requests` counts each leaf's requests. */
function templatesOf(branches: Branch[], requests: Float64Array): Group[] {
  const below = requests.slice()
  const children = branches.map((): number[] => [])
  for (let branch = branches.length - 1; branch > noLeaf; branch--) {
    below[branches[branch].parent] += below[branch]
    if (below[branch] > 0) children[branches[branch].parent].push(branch)
  }
  const templates: Group[] = []

  function visit(members: number[], prefix: string, segments: string[]): void {
    const alike = groupBy(
      members.flatMap((member) => children[member]),
      (child) => `${branches[child].kind} ${branches[child].text}`,
    )
    const groups = [...alike.values()].map((same): Group => {
      const { kind, text } = branches[same[0]]
      return { kind, text, members: same, requests: sum(same.map((child) => below[child])) }
    })
    for (const leaf of groups.filter(({ kind }) => kind === 'method'))
      templates.push({ ...leaf, text: `${leaf.text} ${prefix}${segments.join('/')}`.trim() })
    const steps = groups.filter(({ kind }) => kind !== 'method')
    for (const step of mergeSiblings(steps, segments.at(-1))) visit(step.members, prefix, [...segments, step.text])
  }

  for (const root of children[noLeaf]) visit([root], branches[root].kind === 'root' ? '/' : '', [])
  return templates
}

/**
 * Numbers the endpoints by falling count, and gives each row's number in place of its leaf. Rows before `firstRow` are
 * not counted. Null if no request had a path or a name.
 */
export function numberEndpoints(
  branches: Branch[],
  leaves: Uint16Array,
  firstRow: number,
): { column: Uint8Array; endpoints: Endpoint[] } | null {
  const requests = new Float64Array(branches.length)
  for (let row = firstRow; row < leaves.length; row++) requests[leaves[row]]++
  const listed = templatesOf(branches, requests)
    .sort((a, b) => b.requests - a.requests || (a.text < b.text ? -1 : 1))
    .filter((template, rank) => rank < alwaysListed || template.requests >= minRequests)
    .slice(0, maxEndpoints)
  if (listed.length === 0) return null
  const endpoints = listed.map(({ text, requests: records }) => ({ name: text, records, other: false }))
  const pooled = leaves.length - firstRow - requestsIn(listed)
  if (pooled > 0) endpoints.push({ name: 'other', records: pooled, other: true })
  const numbers = new Uint8Array(branches.length).fill(listed.length)
  listed.forEach(({ members }, number) => members.forEach((leaf) => (numbers[leaf] = number)))
  const column = new Uint8Array(leaves.length)
  for (let row = 0; row < leaves.length; row++) column[row] = numbers[leaves[row]]
  return { column, endpoints }
}
