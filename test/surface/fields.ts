/**
 * Describes JSON documents and zod schemas as tables of field paths, such as `models[].name`, each with its traits:
 * the types that it takes, `=value` for each value of an enumeration, and `always` or `optional`.
 */
import { z } from 'zod'

export type Traits = Record<string, string[]>

export function addTraits(table: Traits, name: string, ...traits: string[]) {
  table[name] = [...new Set([...(table[name] ?? []), ...traits])].sort()
}

const typeOf = (value) => (value === null ? 'null' : Array.isArray(value) ? 'array' : typeof value)

/** Objects whose keys are data, and so are no field names. */
const dictionaries = /\.(reasons|specs)$/
/** Fields whose strings are identifiers that a program compares, where other strings are wording. */
const enumerations = /\.(kind|metric|growth|addedTraffic|discipline|format|stamp|ties|family|form|role|choice)$/

/** Calls `visit` with the path and value of a document and of everything in it. The document itself is `$`. */
function walk(value, visit, path = '$') {
  visit(path, value)
  if (Array.isArray(value)) for (const entry of value) walk(entry, visit, `${path}[]`)
  else if (typeOf(value) === 'object')
    for (const [key, entry] of Object.entries(value))
      walk(entry, visit, `${path}.${dictionaries.test(path) ? '*' : key}`)
}

const splitLastKey = (path) => /^(.+)\.(\w[\w-]*)$/.exec(path)?.slice(1) ?? []

/** A field is `always` there if every object at its parent's path has it. */
export function fieldsOf(documents): Traits {
  const fields = {}
  const seen = new Map()
  const objects = new Map()
  const count = (counts, path) => counts.set(path, (counts.get(path) ?? 0) + 1)
  for (const document of documents)
    walk(document, (path, value) => {
      addTraits(fields, path, typeOf(value))
      if (typeof value === 'string' && enumerations.test(path)) addTraits(fields, path, `=${value}`)
      count(seen, path)
      if (typeOf(value) === 'object') count(objects, path)
    })
  for (const [path, times] of seen) if (times === objects.get(splitLastKey(path)[0])) addTraits(fields, path, 'always')
  return fields
}

const typesIn = (traits) => traits.filter((trait) => trait !== 'always' && !trait.startsWith('='))

/**
 * What would surprise a program that knows the `released` fields: a field that was always there and is not, or one of
 * another type. A field that was only ever null may be anything. With `nullNumbers`, a number may be null.
 */
export function surprisesIn(document, released: Traits, { nullNumbers = false } = {}): string[] {
  const required = Object.keys(released).filter((path) => released[path].includes('always'))
  const keysByParent = Map.groupBy(required.map(splitLastKey), ([parent]) => parent)
  const surprises = new Set<string>()
  walk(document, (path, value) => {
    const type = typeOf(value)
    const types = typesIn(released[path] ?? [])
    const isExcused =
      types.every((each) => each === 'null') || (nullNumbers && type === 'null' && types.includes('number'))
    if (!types.includes(type) && !isExcused) surprises.add(`${path} is ${type}, and was ${types.join(' or ')}`)
    if (type === 'object')
      for (const [, key] of keysByParent.get(path) ?? [])
        if (!(key in value)) surprises.add(`${path}.${key} is missing`)
  })
  return [...surprises]
}

/** Lists of sentences, which may be empty whenever there is nothing to say. */
const remarks = /\.(warnings|notes|advice|assumptions|approximations)\[\]$|\.reasons\.\*$/

/** The released fields, types and enumerated values that none of the documents has. */
export function fieldsLost(documents, released: Traits): string[] {
  const present = fieldsOf(documents)
  return Object.entries(released).flatMap(([path, traits]) => {
    if (remarks.test(path)) return []
    if (!present[path]) return [path]
    const kept = (trait) => trait === 'always' || trait === 'null' || present[path].includes(trait)
    return traits.filter((trait) => !kept(trait)).map((trait) => `${path}: ${trait}`)
  })
}

/** What a schema accepts. Each variant of a tagged union has paths of its own, as in `$.traffic(steady).rate`. */
export function fieldsOfSchema(schema): Traits {
  const fields = {}
  const root = z.toJSONSchema(schema, { io: 'input', unrepresentable: 'any' })
  function visit(node, path) {
    addTraits(fields, path)
    for (const variant of node.anyOf ?? node.oneOf ?? []) {
      const tag = (variant.properties?.kind ?? variant.properties?.metric)?.const
      visit(variant, tag === undefined ? path : `${path}(${tag})`)
    }
    // Whatever takes any number takes a whole one.
    for (const type of [node.type ?? []].flat())
      addTraits(fields, path, type, ...(type === 'number' ? ['integer'] : []))
    for (const value of node.enum ?? ('const' in node ? [node.const] : [])) addTraits(fields, path, `=${value}`)
    for (const key of node.propertyNames?.enum ?? []) addTraits(fields, `${path}.${key}`)
    for (const [key, property] of Object.entries(node.properties ?? {})) {
      visit(property, `${path}.${key}`)
      if (!node.required?.includes(key)) addTraits(fields, `${path}.${key}`, 'optional')
    }
    node.prefixItems?.forEach((item, index) => visit(item, `${path}[${index}]`))
    if (node.items) visit(node.items, `${path}[]`)
  }
  visit(root, '$')
  return fields
}
