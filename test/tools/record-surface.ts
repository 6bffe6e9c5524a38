/**
 * `npx tsx test/tools/record-surface.ts CHECKOUT` records what the release built in that git checkout offers to
 * programs, as test/surface/releases/COMMIT.json. A record is never made again.
 */
import { existsSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { root, scratchFolder } from '../support/environment'
import { declaredSurface } from '../surface/declared'
import { fieldsOf } from '../surface/fields'
import { faultsOf, samplesOf } from '../surface/samples'
import { namedRelease, refuse } from './release'

/** Sorted JSON with one line for each field. */
function recordText(value, indent = '') {
  if (Array.isArray(value)) return JSON.stringify(value)
  const lines = Object.keys(value)
    .sort()
    .map((key) => `${indent} ${JSON.stringify(key)}: ${recordText(value[key], `${indent} `)}`)
  return `{\n${lines.join(',\n')}\n${indent}}`
}

const { checkout, commit } = namedRelease()
const file = join(root, `test/surface/releases/${commit}.json`)
if (existsSync(file)) refuse(`Release ${commit} is recorded already, and a record never changes; name a new release.`)

const folder = scratchFolder((remove) => process.once('exit', remove))
const declared = await declaredSurface(checkout, folder)
const samples = await samplesOf(checkout, folder)
const faults = faultsOf(samples)
if (faults.length > 0) refuse(`Nothing was recorded, because these cases failed:\n${faults.join('\n')}`)

const documents = {}
const pinned = samples.filter((sample) => sample.pinned)
for (const [name, group] of Map.groupBy(pinned, ({ document }) => document))
  documents[name] = fieldsOf(group.map(({ json }) => json))
writeFileSync(file, `${recordText({ declared, documents })}\n`, { flag: 'wx' })
console.log(`Wrote ${file}`)
