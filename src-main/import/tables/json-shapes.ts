/**
 * A quick way to read JSON Lines. A program writes the same keys in the same order on every line, so one regular
 * expression can check a line and take out the few values that are asked for, several times faster than JSON.parse.
 */
import { isRecord } from '../is-record'

type JsonObject = Record<string, unknown>

/** JSON's grammar (RFC 8259) for a value that is not an object, with arrays only of such values. */
const plainText = String.raw`[^"\\\0-\x1f]*`
const text = String.raw`"${plainText}(?:\\(?:["\\/bfnrt]|u[\da-fA-F]{4})${plainText})*"`
const number = String.raw`-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?`
const scalar = `(?:${text}|${number}|true|false|null)`
const array = String.raw`\[(?:${scalar}(?:, ?${scalar})*)?\]`

const maxShapes = 4
/** A shape must be that of this share of the first lines. */
const minShare = 0.1
const maxValues = 100
const maxDepth = 8
const maxLineLength = 10_000

const literal = (key: string): string => JSON.stringify(key).replace(/[$()*+.?[\\\]^{|}]/g, '\\$&')

/** One of a shape's values that is not an object. */
interface Leaf {
  pattern: string
  /** Its first group in the shape's expression; 0 until it is asked for. */
  group: number
}

/** Lines with the keys of one example. */
class Shape {
  /** Stands for the last line that matched. Its values are getters, and are taken out only once they are asked for. */
  readonly object: JsonObject
  private readonly pieces: (string | Leaf)[] = []
  private expression: RegExp
  private line = ''
  private groups: string[] = []

  constructor(example: JsonObject) {
    this.object = this.standInFor(example)
    this.expression = this.compile()
  }

  matches(line: string): boolean {
    const groups = this.expression.exec(line)
    if (!groups) return false
    this.line = line
    this.groups = groups
    return true
  }

  private standInFor(example: JsonObject): JsonObject {
    const object = {}
    this.pieces.push('\\{')
    for (const [index, [key, value]] of Object.entries(example).entries()) {
      this.pieces.push(`${index > 0 ? ', ?' : ''}${literal(key)}: ?`)
      const leaf = { pattern: Array.isArray(value) ? array : scalar, group: 0 }
      const isNested = isRecord(value) && !Array.isArray(value)
      const access = isNested ? { value: this.standInFor(value) } : { get: () => this.valueOf(leaf) }
      if (!isNested) this.pieces.push(leaf)
      Object.defineProperty(object, key, { ...access, enumerable: true })
    }
    this.pieces.push('\\}')
    return object
  }

  /** A value that is asked for has two groups: one for a text without escapes, and one for anything else. */
  private compile(): RegExp {
    let group = -1
    const source = this.pieces.map((piece) => {
      if (typeof piece === 'string') return piece
      if (piece.group === 0) return piece.pattern
      piece.group = group += 2
      return `(?:"(${plainText})"|(${piece.pattern}))`
    })
    return new RegExp(`^${source.join('')}$`)
  }

  private valueOf(leaf: Leaf): unknown {
    if (leaf.group === 0) {
      leaf.group = 1
      this.expression = this.compile()
      this.matches(this.line)
    }
    const plain = this.groups[leaf.group]
    if (plain !== undefined) return plain
    const written = this.groups[leaf.group + 1]
    const first = written.charCodeAt(0)
    return first >= 48 && first <= 57 ? Number(written) : JSON.parse(written)
  }
}

/** Equal for objects with the same keys in the same order; null for one that is too large to be worth a shape. */
function outlineOf(object: JsonObject): string | null {
  let values = 0
  function outline(value: unknown, depth: number): string {
    values += depth > maxDepth ? maxValues : 1
    if (values > maxValues) return ''
    if (Array.isArray(value)) return '[]'
    if (!isRecord(value)) return ''
    return `{${Object.entries(value)
      .map(([key, inner]) => `${JSON.stringify(key)}${outline(inner, depth + 1)}`)
      .join()}}`
  }
  const result = outline(object, 0)
  return values > maxValues || result.length > maxLineLength ? null : result
}

/**
 * Gives what `parse` gives, sooner for lines that are shaped like many of `head`. The object is valid only until the
 * next call, and must not be changed.
 */
export function quickParser(
  head: string[],
  parse: (line: string) => JsonObject | null,
): (line: string) => JsonObject | null {
  const lines = head.slice(-100)
  const kinds = new Map<string, { line: string; example: JsonObject; count: number }>()
  for (const line of lines) {
    const example = parse(line)
    const outline = example && outlineOf(example)
    if (example && outline) kinds.set(outline, { line, example, count: (kinds.get(outline)?.count ?? 0) + 1 })
  }
  const shapes = [...kinds.values()]
    .filter(({ count }) => count >= Math.max(2, minShare * lines.length))
    .sort((a, b) => b.count - a.count)
    .slice(0, maxShapes)
    .flatMap(({ line, example }) => [new Shape(example)].filter((shape) => shape.matches(line)))
  return (line) => {
    if (line.length < maxLineLength) for (const shape of shapes) if (shape.matches(line)) return shape.object
    return parse(line)
  }
}
