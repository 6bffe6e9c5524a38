/** No message names a setting by its key, and none tells a user of the window or a reader of the report about a flag. */
import { globSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import ts from 'typescript'
import { describe, expect, it } from 'vitest'
import { z } from 'zod'
import { withoutFlags } from '@shared/flag-wording'
import { settingRows } from '@shared/provenance'
import { parseOrRefuse } from '@shared/refusal'
import { settingLabel } from '@shared/setting-labels'
import { settingsSchemas } from '@shared/studies'
import { root } from '../support/environment'

/** The path of every setting in a JSON Schema. */
function pathsIn(schema, path = []) {
  const variants = [...(schema.anyOf ?? []), ...(schema.oneOf ?? []), ...(schema.allOf ?? [])]
  return [
    ...(path.length > 0 ? [path] : []),
    ...variants.flatMap((variant) => pathsIn(variant, path)),
    ...(schema.items ? pathsIn(schema.items, [...path, 0]) : []),
    ...Object.entries(schema.properties ?? {}).flatMap(([key, inner]) => pathsIn(inner, [...path, key])),
  ]
}

const pathsOf = (schema) => pathsIn(z.toJSONSchema(schema, { io: 'input', unrepresentable: 'any' }))
const camelOrDotted = /\b[a-z]+[A-Z][a-z]|[a-z]\.[a-z]/
const privateWord = /\b(room|backlog|laws?|servers|load|specs?|stamp|gaps?|ids?|[Ss]cv)\b/

describe.each(Object.entries(settingsSchemas))('the settings of %s', (_kind, schema) => {
  it('have plain labels', () => {
    const labels = pathsOf(schema).map(settingLabel)
    expect(labels.length).toBeGreaterThan(0)
    const isPlain = (label) => !camelOrDotted.test(label) && !privateWord.test(label[0].toLowerCase() + label.slice(1))
    expect(labels.filter((label) => !isPlain(label))).toEqual([])
  })

  it('are refused without naming a key', () => {
    const places = pathsOf(schema).flatMap((path) =>
      [-1, 1e300, 'text'].flatMap((wrong) => {
        const data = path.reduceRight((inner, key) => (key === 0 ? [inner] : { [key]: inner }), wrong)
        try {
          parseOrRefuse(schema, data, 'A setting')
          return []
        } catch ({ message }) {
          return [/^A setting is not valid: (?:for )?"([^"]+)"/.exec(message)?.[1] ?? message]
        }
      }),
    )
    expect(places.length).toBeGreaterThan(0)
    expect(places.filter((place) => camelOrDotted.test(place))).toEqual([])
  })
})

it('gives a bound in the unit of its setting', () => {
  const settings = { workload: {}, spec: 'Poisson', options: { slotWidth: 0 } }
  expect(() => parseOrRefuse(settingsSchemas.model, settings, 'A setting')).toThrow(
    /^A setting is not valid: "Slot width" must be (above|at least) [\d.]+ [nµm]?s; correct it and try again\.$/,
  )
})

it('lists saved settings by label, with their units', () => {
  const settings = {
    workload: { window: { start: 5400, end: 7200 }, node: 0 },
    room: 20,
    target: { metric: 'quantile', level: 0.99 },
    changes: [{ from: 0.2 }],
  }
  expect(settingRows(settings)).toEqual([
    ['Window: start', '1 h 30 min'],
    ['Window: end', '2 h'],
    ['Node', '1'],
    ['Queue limit', '20'],
    ['Target: measure', 'percentile'],
    ['Target: percentile', '99%'],
    ['Change 1: from', '200 ms'],
  ])
})

/** Every string and template of several words in a file, with "X" for each value that is put in. */
function sentencesIn(file) {
  const found = []
  function visit(node) {
    if (ts.isStringLiteralLike(node)) found.push(node.text)
    if (ts.isTemplateExpression(node))
      found.push([node.head, ...node.templateSpans.map((span) => span.literal)].map(({ text }) => text).join('X'))
    ts.forEachChild(node, visit)
  }
  visit(ts.createSourceFile(file, readFileSync(join(root, file), 'utf8'), ts.ScriptTarget.Latest))
  return found.filter((text) => /[a-z]+ [a-z(-]/.test(text)).map((text) => `${file}: ${text}`)
}

describe("the source's sentences", () => {
  const sentences = globSync('src-{main,shared}/**/*.ts', { cwd: root }).flatMap(sentencesIn)
  /** Hosts speak to a terminal, and an exported file tells how to run another program. */
  const forWindow = sentences.filter((text) => !/^src-main.(hosts|export.formats)/.test(text))

  it('name no flag in the window or the report', () => {
    const namesFlag = (text) => /[ (]--[a-z]/.test(text)
    expect(forWindow.filter(namesFlag).length).toBeGreaterThan(20)
    expect(forWindow.map(withoutFlags).filter(namesFlag)).toEqual([])
  })

  it("name no setting by its key, unless it is a Scenario's or a model file's", () => {
    const { queue, ...others } = settingsSchemas
    const keys = (schemas) => schemas.flatMap(pathsOf).flatMap((path) => [path.at(-1), path.slice(-2).join('.')])
    const usersOwn = new Set(keys([queue]))
    const internal = new Set(keys(Object.values(others)).filter((key) => camelOrDotted.test(key) && !usersOwn.has(key)))
    expect(internal).toContain('options.slotWidth')
    const prose = sentences.filter((text) => !/^src-main.(store|export.formats)/.test(text))
    expect(prose.filter((text) => text.match(/\w+(\.\w+)?/g).some((word) => internal.has(word)))).toEqual([])
  })
})
