/** A few of the kills that `npm run kills` makes a thousand of. */
import { afterAll, expect, it } from 'vitest'
import { scratchFolder } from '../support/environment'
import { killStore, stories } from './store-kills'

const folder = scratchFolder(afterAll)

it.each(Object.keys(stories))('kills during %s leave each project old or new, and whole', async (story) => {
  const { undone, done } = await killStore(folder, story, 4)
  expect(undone + done).toBe(4)
})
