/** Holds this build to the record of every release in `releases`. Additions pass; a loss or a change of type fails. */
import { afterAll, beforeAll, describe, expect, it } from 'vitest'
import { root, scratchFolder } from '../support/environment'
import { declaredSurface } from './declared'
import { fieldsLost, surprisesIn } from './fields'
import { records } from './records'
import { faultsOf, samplesOf } from './samples'

const folder = scratchFolder(afterAll)
let samples

beforeAll(async () => {
  samples = await samplesOf(root, folder)
})

it('runs every case, and each flag has its effect', () => {
  expect(faultsOf(samples)).toEqual([])
})

describe.each(records)('the surface of release $release', ({ declared, documents }) => {
  it('keeps every command, flag, choice, setting, API method, bridge function and variable', async () => {
    const flagTraits = Object.values(declared['command line']).flat()
    const values = flagTraits.filter((trait) => trait.startsWith('=')).map((trait) => trait.slice(1))
    const present = await declaredSurface(root, folder, values)
    const lost = Object.entries(declared).flatMap(([section, entries]) =>
      Object.entries(entries).flatMap(([name, traits]) => {
        const kept = present[section]?.[name]
        if (!kept) return [`${section}: ${name}`]
        const isKept = (trait) => kept.includes(trait) || (trait.startsWith('=') && kept.includes('=any text'))
        return traits.filter((trait) => !isKept(trait)).map((trait) => `${section}: ${name}: ${trait}`)
      }),
    )
    expect(lost).toEqual([])
  })

  it('keeps every field of every result, answer, event and route, and every saved kind', () => {
    const lost = Object.entries(documents).flatMap(([name, fields]) => {
      const given = samples.filter(({ document, pinned, error }) => document === name && pinned && !error)
      const jsons = given.map(({ json }) => json)
      return fieldsLost(jsons, fields).map((field) => `${name}: ${field}`)
    })
    expect(lost).toEqual([])
  })

  it('gives each document the fields that it always had, with their types, whoever chooses the server', () => {
    const surprises = samples
      .filter(({ document, error }) => document in documents && !error)
      .flatMap(({ document, source, json, pinned }) =>
        surprisesIn(json, documents[document], { nullNumbers: !pinned }).map(
          (surprise) => `${source}: ${document}: ${surprise}`,
        ),
      )
    expect([...new Set(surprises)]).toEqual([])
  })
})
