/**
 * Collects the requests of a log into a tree of path segments, in bounded memory and in one pass over each path.
 * Segments that are spelled like identifiers share one branch. A request's method is its last step, and is a leaf.
 */
import { detached } from '../numbering'
import { endOfDate, extensionOf, isId, kindOfCharacter, kinds, kindsShowId, onlyLooksLikeId } from './segments'

export interface Branch {
  parent: number
  /** `name` stands for all the words that came after the parent was full; `label` starts a request that has no path. */
  kind: 'root' | 'label' | 'word' | 'id' | 'name' | 'date' | 'method'
  /** The word or the method; for an `id` or a `name`, its file extension. */
  text: string
}

/** The leaf of requests with no readable target, and of those that come when the tree is full. */
export const noLeaf = 0
const [pathRoot, labelRoot] = [1, 2]

/** So that a leaf's number fits in 16 bits. */
const maxBranches = 0xffff
/** Past either of these, a new word gets a branch of its own only when it proves frequent. */
const crowded = { branches: 30_000, wordsInBranch: 1000 }
/** How far a word must lead the vote in its slot to prove frequent. */
const votesNeeded = 8
const maxDepth = 12
const slotBits = 17
const voteBits = 12

const [space, slash] = [32, 47]
const fnvPrime = 0x01000193
/** Starting values that keep the hashes of different kinds of branch apart. */
const seeds = { word: 0x1505, id: 0x2b01, name: 0x3d07, date: 0x4f0d, method: 0x5113 }

/** FNV-1a. Words are told apart by hash alone: two of a thousand siblings share one about once in 10,000 logs. */
function hashOf(seed: number, text: string, from = 0, to = text.length): number {
  let hash = seed
  for (let at = from; at < to; at++) hash = Math.imul(hash ^ text.charCodeAt(at), fnvPrime)
  return hash
}

const mixed = (parent: number, hash: number): number => Math.imul(hash ^ Math.imul(parent, 0x85ebca6b), 0x9e3779b1)

/** Where the method of "GET /path" ends; `from` if the text does not start with one. */
function endOfMethod(text: string, from: number, to: number): number {
  let at = from
  for (let code = text.charCodeAt(at); code >= 65 && code <= 90 && at < to; code = text.charCodeAt(at)) at++
  return at - from >= 3 && at - from <= 20 && at < to && text.charCodeAt(at) === space ? at : from
}

const origin = /[a-z]{2,8}:\/\/[^/?\s"]*/iy
const idInLabel = /[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}|\b[\da-f]{16,}\b|\d{4,}|\S+@\S+/gi

export class PathTree {
  /** A parent comes before its children. */
  readonly branches: Branch[] = [
    { parent: 0, kind: 'root', text: '' },
    { parent: 0, kind: 'root', text: '' },
    { parent: 0, kind: 'label', text: '' },
  ]
  /** An open-addressed table from a parent and a hash to the child's number. */
  private readonly slots = new Uint16Array(1 << slotBits)
  private readonly parents = new Uint16Array(maxBranches)
  private readonly hashes = new Int32Array(maxBranches)
  private readonly wordCounts = new Uint16Array(maxBranches)
  private readonly candidates = new Int32Array(1 << voteBits)
  private readonly votes = new Uint8Array(1 << voteBits)

  /**
   * The leaf for a range of `text` that holds a request line, a URL or a path or, if `mayBeLabel`, a name such as a
   * load test gives its steps. `method` is used if the text has none.
   */
  leafOf(text: string, from: number, to: number, method: string, mayBeLabel: boolean): number {
    const methodEnd = endOfMethod(text, from, to)
    const hasMethod = methodEnd > from
    let start = hasMethod ? methodEnd + 1 : from
    if (text.charCodeAt(start) !== slash) {
      origin.lastIndex = start
      if (!origin.test(text)) return mayBeLabel ? this.labelLeaf(text.slice(from, to), hasMethod ? '' : method) : noLeaf
      start = origin.lastIndex
    }
    const branch = this.walk(pathRoot, text, start, to, true)
    return hasMethod
      ? this.methodLeaf(branch, text, from, methodEnd)
      : this.methodLeaf(branch, method, 0, method.length)
  }

  private labelLeaf(label: string, method: string): number {
    if (label === '' || label === '-') return noLeaf
    const text = label.slice(0, 200).replace(idInLabel, '{id}')
    return this.methodLeaf(this.walk(labelRoot, text, 0, text.length, false), method, 0, method.length)
  }

  private methodLeaf(parent: number, text: string, from: number, to: number): number {
    if (parent === noLeaf || to - from > 20) return noLeaf
    const hash = hashOf(seeds.method, text, from, to)
    return this.find(parent, hash) || this.grow(parent, hash, 'method', text.slice(from, to))
  }

  /** Follows the segments from `root`. Empty ones are passed over, so "/a/" and "//a" are both "/a". */
  private walk(root: number, text: string, start: number, to: number, isPath: boolean): number {
    const lastInPath = isPath ? space : -1
    let branch = root
    for (let at = start, depth = 0; at < to && depth < maxDepth && branch !== noLeaf; at++) {
      const from = at
      let hash = seeds.word
      let seen = 0
      let kind = 0
      for (; at < to; at++) {
        const code = text.charCodeAt(at)
        kind = code <= lastInPath ? kinds.endOfPath : code < 128 ? kindOfCharacter[code] : kinds.letter
        if (kind === kinds.slash || (kind === kinds.endOfPath && (isPath || code === 63))) break
        hash = Math.imul(hash ^ code, fnvPrime)
        seen |= kind
      }
      if (at > from) {
        const mayBeDate = seen === kinds.digit && at - from === 4 && kind === kinds.slash
        const dateEnd = mayBeDate ? endOfDate(text, from) : -1
        if (dateEnd < 0) branch = this.find(branch, hash) || this.branchFor(branch, hash, seen, text, from, at)
        else {
          branch = this.placeholder(branch, 'date', '')
          at = dateEnd
          kind = text.charCodeAt(at) === slash ? kinds.slash : kinds.endOfPath
        }
        depth++
      }
      if (kind !== kinds.slash) break
    }
    return branch
  }

  /** The branch for a segment that is no known word of its parent. */
  private branchFor(parent: number, hash: number, seen: number, text: string, from: number, to: number): number {
    const isWord = onlyLooksLikeId(text, from, to, this.branches[parent].text)
    if (!isWord && kindsShowId(seen, to - from)) return this.placeholder(parent, 'id', '')
    const extension = seen & kinds.punctuation ? extensionOf(text, from, to) : ''
    const isCrowded = this.wordCounts[parent] >= crowded.wordsInBranch || this.branches.length >= crowded.branches
    if (isCrowded && !this.provesFrequent(mixed(parent, hash))) return this.placeholder(parent, 'name', extension)
    if (!isWord && seen & kinds.digit && isId(text, from, to - extension.length))
      return this.placeholder(parent, 'id', extension)
    this.wordCounts[parent]++
    return this.grow(parent, hash, 'word', text.slice(from, to))
  }

  /**
   * Boyer and Moore's majority vote, held in each of a few thousand slots. It lets a busy route have its own branch
   * even if it first appears after a scanner has filled its parent with words.
   */
  private provesFrequent(key: number): boolean {
    const slot = key >>> (32 - voteBits)
    if (this.votes[slot] === 0) this.candidates[slot] = key
    this.votes[slot] += this.candidates[slot] === key ? 1 : -1
    if (this.votes[slot] < votesNeeded) return false
    this.votes[slot] = 0
    return true
  }

  private placeholder(parent: number, kind: 'id' | 'name' | 'date', extension: string): number {
    const hash = hashOf(kind === 'id' ? seeds.id : seeds[kind], extension)
    return this.find(parent, hash) || this.grow(parent, hash, kind, extension)
  }

  /** The slot that holds this child, or else the empty slot where it belongs. */
  private slotOf(parent: number, hash: number): number {
    let slot = mixed(parent, hash) >>> (32 - slotBits)
    for (let child = this.slots[slot]; child !== 0; child = this.slots[slot]) {
      if (this.hashes[child] === hash && this.parents[child] === parent) break
      slot = (slot + 1) & ((1 << slotBits) - 1)
    }
    return slot
  }

  private find(parent: number, hash: number): number {
    return this.slots[this.slotOf(parent, hash)]
  }

  private grow(parent: number, hash: number, kind: Branch['kind'], text: string): number {
    if (this.branches.length >= maxBranches) return noLeaf
    const child = this.branches.push({ parent, kind, text: detached(text) }) - 1
    this.slots[this.slotOf(parent, hash)] = child
    this.parents[child] = parent
    this.hashes[child] = hash
    return child
  }
}
