import { expect, it } from 'vitest'
import { selectionDifferences, startingSelection } from '@shared/selection'
import { importContent } from '../support/traces'

it('takes a window typed to the second for the window that it was read from', async () => {
  const { summary } = await importContent(Array.from({ length: 1200 }, (_, k) => `${1.7e9 + k}.25`))
  const within = ([start, end]) => ({ ...startingSelection(1), window: { start, end } })
  const differences = (a, b) => selectionDifferences(summary, within(a), within(b))
  expect(differences([599.75, 1139.75], [600, 1140])).toEqual([])
  expect(differences([600, 1300], [600, 1500])).toEqual([])
  expect(differences([598, 1140], [600, 1140])).toEqual(['window'])
  expect(differences([0, 2], [0.5, 2.5])).toEqual(['window'])
})
