/**
 * Collects the requests of a log into a tree of path segments, in bounded memory and in one pass over each path.
 * Segments that are spelled like identifiers share one branch. A request's method is its last step, and is a leaf.
 */
import { notAscii, type LineBytes } from '../line-bytes'
import { detached } from '../numbering'
import { isAbsent } from '../values/numbers'
import { endOfDate, extensionOf, isId, kindOfCharacter, kinds, kindsShowId, onlyLooksLikeId } from './segments'

export interface Branch {
  parent: number
  /** `name` stands for all the words that came after the parent was full; `label` starts a request that has no path. */
  kind: 'root' | 'label' | 'word' | 'id' | 'name' | 'date' | 'method'
  /** The word or the method; for an `id` or a `name`, its file extension. */
  text: string
}

/** A tree as plain data: its branches, and the hash that each is found by. */
export interface TreeOutline {
  branches: Branch[]
  hashes: Int32Array
}

/** The leaf of requests with no readable target, and of those that come when the tree is full. */
export const noLeaf = 0
const [pathRoot, labelRoot] = [1, 2]

/** So that a leaf's number fits in 16 bits. */
const maxBranches = 0xffff
/** Past either of these, a new word gets a branch of its own only when it proves frequent. */
const crowded = { branches: 30_000, wordsInBranch: 1000 }
/** Past this many branches, the new words of another tree are taken as names. */
const maxGrafted = 55_000
/** How far a word must lead the vote in its slot to prove frequent. */
const votesNeeded = 8
const maxDepth = 12
const maxMethodLength = 20
const maxLabelLength = 200
const maxTargetLength = 2000
const slotBits = 17
const voteBits = 12

const [space, slash] = [32, 47]
const fnvPrime = 0x01000193
/** Starting values that keep the hashes of different kinds of branch apart. */
const seeds = { word: 0x1505, id: 0x2b01, name: 0x3d07, date: 0x4f0d, method: 0x5113 }

/** FNV-1a. Words are told apart by hash alone: two of a thousand siblings share one about once in 10,000 logs. */
function hashOf(seed: number, text: string): number {
  let hash = seed
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), fnvPrime)
  return hash
}

const mixed = (parent: number, hash: number): number => Math.imul(hash ^ Math.imul(parent, 0x85ebca6b), 0x9e3779b1)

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
  /** Each branch's child for an identifier with no extension, once it has been looked up. */
  private readonly idBranches = new Uint16Array(maxBranches)
  private readonly candidates = new Int32Array(1 << voteBits)
  private readonly votes = new Uint8Array(1 << voteBits)

  private lastMethod = { written: '', name: '', hash: seeds.method }

  /** The text being read, whose character k is `bytes[offset + k]`. */
  private text = ''
  private bytes: Uint8Array = Buffer.alloc(0)
  private offset = 0
  private readonly scratch = Buffer.alloc(maxTargetLength + 1)

  /** The leaf for the request line ("GET /path HTTP/1.1") in a range of an access log's line. */
  leafInLine(line: string, { bytes, offset }: LineBytes, from: number, to: number): number {
    this.text = line
    this.bytes = bytes
    this.offset = offset
    return this.requestLeaf(from, to, '') ?? noLeaf
  }

  /**
   * The leaf for a request line, a URL, a path, or a name such as a load test gives its steps. `method` is used if
   * the target has none.
   */
  leafOf(target: string, method: string): number {
    const leaf = this.requestLeaf(0, this.load(target), method)
    if (leaf !== null) return leaf
    const label = target.slice(0, maxLabelLength).replace(idInLabel, '{id}').replace(/\?.*/s, '')
    if (isAbsent(label)) return noLeaf
    const branch = this.walk(labelRoot, 0, this.load(label), kinds.slash)
    return this.methodLeaf(branch, label.startsWith(`${method} `) ? '' : method)
  }

  outline(): TreeOutline {
    return { branches: this.branches, hashes: this.hashes }
  }

  /** Adds the branches of another tree, and gives the number here of each. */
  graft({ branches, hashes }: TreeOutline): number[] {
    const numbers = [noLeaf, pathRoot, labelRoot]
    for (let branch = numbers.length; branch < branches.length; branch++) {
      const { kind, text } = branches[branch]
      const parent = numbers[branches[branch].parent]
      const known = parent === noLeaf ? noLeaf : this.find(parent, hashes[branch])
      if (known !== noLeaf || parent === noLeaf) numbers.push(known)
      else if (kind === 'word' && this.branches.length >= maxGrafted)
        numbers.push(this.placeholder(parent, 'name', extensionOf(text, 0, text.length)))
      else numbers.push(this.grow(parent, hashes[branch], kind, text))
    }
    return numbers
  }

  /** Makes `text` the text being read, and returns how much of it is looked at. */
  private load(text: string): number {
    const length = Math.min(text.length, maxTargetLength)
    const { scratch } = this
    for (let at = 0; at < length; at++) {
      const code = text.charCodeAt(at)
      scratch[at] = code < notAscii ? code : notAscii
    }
    scratch[length] = 0
    this.text = text
    this.bytes = scratch
    this.offset = 0
    return length
  }

  /** Null if the range holds no path. */
  private requestLeaf(from: number, to: number, method: string): number | null {
    const { bytes, offset } = this
    let methodEnd = from
    let methodHash = seeds.method
    for (let code = bytes[offset + from]; code >= 65 && code <= 90; code = bytes[offset + ++methodEnd])
      methodHash = Math.imul(methodHash ^ code, fnvPrime)
    const methodLength = methodEnd - from
    const hasMethod = methodLength >= 3 && methodLength <= maxMethodLength && bytes[offset + methodEnd] === space
    let start = hasMethod ? methodEnd + 1 : from
    if (bytes[offset + start] === slash) start++
    else {
      origin.lastIndex = start
      if (!origin.test(this.text)) return null
      start = origin.lastIndex
    }
    const branch = this.walk(pathRoot, start, to, kinds.slash | kinds.space | kinds.endOfPath)
    if (!hasMethod || branch === noLeaf) return this.methodLeaf(branch, method)
    return this.find(branch, methodHash) || this.grow(branch, methodHash, 'method', this.text.slice(from, methodEnd))
  }

  private methodLeaf(parent: number, method: string): number {
    if (parent === noLeaf) return noLeaf
    if (method !== this.lastMethod.written) {
      const name = method.length > maxMethodLength || method === '-' ? '' : method.toUpperCase()
      this.lastMethod = { written: method, name, hash: hashOf(seeds.method, name) }
    }
    const { name, hash } = this.lastMethod
    return this.find(parent, hash) || this.grow(parent, hash, 'method', name)
  }

  /**
   * Follows the segments from `root`; `enders` are the kinds of character that end one. Empty segments are passed
   * over, so "/a/" and "//a" are both "/a".
   */
  private walk(root: number, start: number, to: number, enders: number): number {
    const { text, bytes, offset } = this
    const end = offset + to
    let branch = root
    for (let at = offset + start, depth = 0; at < end && depth < maxDepth && branch !== noLeaf; at++) {
      const from = at
      let hash = seeds.word
      let seen = 0
      for (; at < end; at++) {
        const code = bytes[at]
        const kind = kindOfCharacter[code]
        if (kind & enders) break
        hash = Math.imul(hash ^ (code < notAscii ? code : text.charCodeAt(at - offset)), fnvPrime)
        seen |= kind
      }
      if (at > from) {
        const dateEnd =
          seen === kinds.digit && at - from === 4 && bytes[at] === slash ? endOfDate(text, from - offset) : -1
        // A number is by far the commonest identifier. A single digit may be a version.
        if (dateEnd < 0 && seen === kinds.digit && at - from > 1)
          branch = this.idBranches[branch] ||= this.placeholder(branch, 'id', '')
        else if (dateEnd < 0)
          branch = this.find(branch, hash) || this.branchFor(branch, hash, seen, from - offset, at - offset)
        else {
          branch = this.placeholder(branch, 'date', '')
          at = offset + dateEnd
        }
        depth++
      }
      if (bytes[at] !== slash) break
    }
    return branch
  }

  /** The branch for a segment that is no known word of its parent. */
  private branchFor(parent: number, hash: number, seen: number, from: number, to: number): number {
    const { text } = this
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
    const hash = hashOf(kind === 'id' ? seeds.id : kind === 'name' ? seeds.name : seeds.date, extension)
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
