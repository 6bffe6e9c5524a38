/**
 * `npm run fixture` writes test/fixtures/format-N.caudal for the present format, with a list of what it holds.
 * The fixture of a released format is never made again: later versions must open it as it is.
 */
import { existsSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { migrations } from '@main/store/migrations'
import { root, scratchFolder } from '../support/environment'
import { contentsOf, savedItems } from '../support/saved-items'
import { testWorkbench } from '../support/workbench'
import { fillWithEveryKind, withCleanup } from './sample-project'

const stem = join(root, `test/fixtures/format-${migrations.length}`)
if (existsSync(`${stem}.caudal`)) {
  console.error(
    `Format ${migrations.length} has its fixture already, and a released one never changes; add a migration first, or delete ${stem}.caudal if no release has that format.`,
  )
  process.exit(1)
}

await withCleanup(async (after) => {
  const workbench = testWorkbench(after)
  await fillWithEveryKind(workbench, scratchFolder(after), 5000)
  await workbench.saveProjectAs(`${stem}.caudal`)
})
writeFileSync(`${stem}.txt`, contentsOf(savedItems(`${stem}.caudal`)))
console.log(`Wrote ${stem}.caudal and ${stem}.txt`)
