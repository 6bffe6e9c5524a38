/** `npm run screenshots` draws the README's pictures into docs/images, from the generated sample in the real window. */
import { mkdirSync } from 'node:fs'
import { join } from 'node:path'
import { openWindow } from '../e2e/app'
import { root, scratchFolder } from '../support/environment'
import { plainWeeks, writeWeeks } from '../support/growing-log'
import { windowWorkbench } from '../support/workbench'
import { fillWithEveryKind, withCleanup } from './sample-project'

const images = join(root, 'docs/images')
const pictures = [
  ['analysis', 'comparison', 'light'],
  ['trace', 'trace', 'light'],
  ['capacity', 'capacity', 'light'],
  ['why-slow', 'delay', 'light'],
  ['surge-dark', 'surge', 'dark'],
  ['forecast', 'forecast', 'light'],
  ['autoscale', 'autoscale', 'light'],
]

await withCleanup(async (after) => {
  const folder = scratchFolder(after)
  const workbench = windowWorkbench(folder, after)
  const app = await openWindow(workbench, after, { width: 1360, height: 850, folded: true })
  const { page } = app
  async function shoot(name) {
    await page.mouse.move(0, 0)
    // A page may draw its charts from previews, one after another.
    do await page.waitForTimeout(1000)
    while ((await workbench.jobs()).some(({ state }) => state === 'running'))
    await page.screenshot({ path: join(images, `${name}.png`) })
  }

  mkdirSync(images, { recursive: true })
  await page.getByRole('region', { name: 'Drop zone' }).waitFor()
  await shoot('start')
  await workbench.newProject(join(folder, 'sample.caudal'))
  await fillWithEveryKind(workbench, folder, 30_000)
  const weeks = join(folder, 'four-weeks.csv')
  writeWeeks(weeks, { ...plainWeeks, noise: 0.03, events: [{ from: 10, to: 11, factor: 1.8 }] })
  const workload = { traceId: (await workbench.run({ kind: 'trace', settings: { files: [weeks] } })).id }
  const target = { metric: 'quantile', level: 0.99, limit: 25 }
  await workbench.run({ kind: 'forecast', settings: { workload, target } })
  const lastWeek = { ...workload, window: { start: 21 * 86_400, end: 28 * 86_400 } }
  await workbench.run({ kind: 'autoscale', settings: { workload: lastWeek, target, traffic: 8 } })
  // The tray would list every job, since no page was there to see them end.
  await page.reload()
  const { items } = await workbench.project()
  for (const [name, kind, colorScheme] of pictures) {
    await page.emulateMedia({ colorScheme })
    const ofKind = items.filter((item) => item.kind === kind)
    await app.open(ofKind.at(kind === 'trace' ? 0 : -1).name)
    await page.getByText('How this was made').waitFor()
    await shoot(name)
  }
  if (app.errors.length > 0) throw new Error(app.errors.join('\n'))
})
console.log(`Wrote the pictures to ${images}`)
