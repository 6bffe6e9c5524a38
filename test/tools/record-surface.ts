/**
 * `npx tsx test/tools/record-surface.ts CHECKOUT` records what the release built in that git checkout offers to
 * programs, as test/surface/releases/COMMIT.json. A record is never made again.
 */
import { execFileSync } from 'node:child_process'
import { existsSync, writeFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { root, scratchFolder } from '../support/environment'
import { declaredSurface, launcherOf } from '../surface/declared'
import { fieldsOf } from '../surface/fields'
import { faultsOf, samplesOf } from '../surface/samples'

function refuse(sentence) {
  console.error(sentence)
  process.exit(1)
}

/** Sorted JSON with one line for each field. */
function recordText(value, indent = '') {
  if (Array.isArray(value)) return JSON.stringify(value)
  const lines = Object.keys(value)
    .sort()
    .map((key) => `${indent} ${JSON.stringify(key)}: ${recordText(value[key], `${indent} `)}`)
  return `{\n${lines.join(',\n')}\n${indent}}`
}

const checkout = resolve(process.argv[2] ?? refuse('No release was named; give the path of a built checkout of it.'))
if (!existsSync(launcherOf(checkout)) || !existsSync(join(checkout, 'out/main')))
  refuse(`"${checkout}" holds no built Caudal; check the release out there and run "npm ci".`)
const commit = execFileSync('git', ['-C', checkout, 'rev-parse', 'HEAD'], { encoding: 'utf8' }).slice(0, 7)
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
