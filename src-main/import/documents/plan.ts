/** Finds, in the start of a JSON document, the arrays that hold its records. */

/** Where a document is cut into lines. A path is the keys that lead to an array, joined with dots. */
export interface Plan {
  /** The elements of these arrays get lines of their own. What held them follows, with the array left empty. */
  paths: string[]
  /** Whether what is left of an outermost object gets a line too. */
  keepsRest: boolean
  /** Whether each array is one field of all the records. An element is then written as `{"path[]":element}`. */
  areColumns?: boolean
  /** Whether the records are the values of the outermost object, under their ids. */
  areKeyed?: boolean
}

export const wholeObjects: Plan = { paths: [], keepsRest: true }

/** Keys under which a log shipper or a paged API puts a batch of records. */
export const batchKeys = 'records|Records|logEvents|events|entries|hits|items|logs|results|requests|value|data'

/** The fields of vLLM's benchmark that have a value for each request. */
const benchmarkColumns = 'start_times latencies e2els ttfts itls input_lens output_lens errors generated_texts'

/** The outermost objects, or all the arrays at one path. */
interface Place {
  path: string
  /** The array that it is inside. */
  parent: Place | null
  objects: number
  /** The keys of its objects and of the objects in them, but not of those in further arrays. */
  keys: Set<string>
}

/** An object whose first key is a UUID, a hash or a number, as in Flower's list of Celery's tasks. */
const keyedById = /^\{\s*"([\da-f-]{16,64}|\d+)"\s*:\s*\{/i

const maxDepth = 40
const token = /"((?:[^"\\]+|\\.)*)(?:"(\s*:)?|\\?$)|[[\]{}]/gs

function survey(text: string): { top: Place; arrays: Place[] } {
  const top: Place = { path: '', parent: null, objects: 0, keys: new Set() }
  const arrays = new Map<string, Place>()
  const open: { path: string; place: Place; isArray: boolean }[] = []
  let key = ''
  for (const [mark, name, colon] of text.matchAll(token)) {
    const within = open.at(-1)
    if (name !== undefined) {
      if (colon) within?.place.keys.add((key = name.slice(0, 100)))
    } else if (mark === '}' || mark === ']') open.pop()
    else if (open.length >= maxDepth) break
    else if (within || mark === '{') {
      const path = !within ? '' : within.isArray ? within.path : within.path ? `${within.path}.${key}` : key
      let place = within?.place ?? top
      if (mark === '{' && (!within || within.isArray)) place.objects++
      if (mark === '[')
        arrays.set(path, (place = arrays.get(path) ?? { path, parent: place, objects: 0, keys: new Set() }))
      open.push({ path, place, isArray: mark === '[' })
    }
  }
  return { top, arrays: [...arrays.values()] }
}

const hasKey = ({ keys }: Place, pattern: RegExp): boolean => [...keys].some((key) => pattern.test(key))
const hasTime = (place: Place): boolean => hasKey(place, /[Tt]ime|[Dd]ate|[Ss]tart|[Ee]poch|^(ts|t|at|when)$|_at$|At$/)
const hasDuration = (place: Place): boolean => hasKey(place, /duration|latency|elapsed|(response|request).?time/i)
const outermost = (place: Place): Place => (place.parent?.parent ? outermost(place.parent) : place)

/** Of the arrays of objects with a time: one with durations, then one that is inside no other, then the longest. */
function likeliest(arrays: Place[]): Place | undefined {
  const timed = arrays.filter((place) => place.objects > 0 && hasTime(place))
  const isInner = ({ parent }: Place): boolean => parent !== null && parent.objects > 1 && timed.includes(parent)
  const rank = (place: Place): number => (hasDuration(place) ? 2e9 : 0) + (isInner(place) ? 0 : 1e9) + place.objects
  return timed.slice(0, 200).sort((a, b) => rank(b) - rank(a))[0]
}

/** Null if the outermost objects are themselves the records. */
export function planFor(text: string): Plan | null {
  const { top, arrays } = survey(text)
  const at = (path: string): Place | undefined => arrays.find((place) => place.path === path)
  // A trace's spans may be too many for a line. Their service is named by the object that holds them.
  const spans = arrays.filter((place) => /(^|\.)spans$/.test(place.path) && hasKey(place, /^startTime(UnixNano)?$/))
  if (spans.length > 0) return { paths: spans.flatMap((place) => [place.path, outermost(place).path]), keepsRest: true }
  if (at('log.entries') ?? at('log.pages')) return { paths: ['log.entries'], keepsRest: false }
  if (at('data.result')?.keys.has('metric')) return { paths: ['data.result'], keepsRest: false }
  if (keyedById.test(text)) return { paths: [''], keepsRest: false, areKeyed: true }
  if (at('input_lens')) return { paths: benchmarkColumns.split(' '), keepsRest: true, areColumns: true }
  const records = likeliest(arrays)
  if (!records) return null
  const isBatch =
    top.objects === 1
      ? records.objects > 1 || !hasTime(top)
      : !hasTime(top) && new RegExp(`(^|\\.)(${batchKeys})$`).test(records.path)
  return isBatch ? { paths: [records.path], keepsRest: false } : null
}
