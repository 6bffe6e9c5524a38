import { expect, it } from 'vitest'
import { distinctNames } from '@shared/item-names'

const header = (id, kind, name, inputs, time = '04T09:00:00') => ({
  id,
  kind,
  name,
  inputs,
  createdAt: `2025-03-${time}Z`,
})
const items = [
  header(1, 'trace', 'a.log', []),
  header(2, 'trace', 'b.log', []),
  header(3, 'model', 'Poisson', [1]),
  header(4, 'model', 'Poisson', [2]),
  header(5, 'comparison', 'Morning', [2, 4]),
  header(6, 'model', 'Poisson', [2], '04T09:05:00'),
  header(7, 'model', 'Poisson', [2], '04T09:07:00'),
  header(8, 'model', 'Poisson', []),
  header(9, 'trace', 'c.log', []),
  header(10, 'trace', 'c.log', [], '05T10:00:00'),
]

it('items of one name are told apart by trace, analysis and time, and others keep their names', () => {
  expect(items.map(distinctNames(items, { timeZone: 'UTC' }))).toEqual([
    'a.log',
    'b.log',
    'Poisson (a.log)',
    'Poisson (b.log, Morning)',
    'Morning',
    'Poisson (b.log, 09:05)',
    'Poisson (b.log, 09:07)',
    'Poisson (no trace)',
    'c.log (4 Mar, 09:00)',
    'c.log (5 Mar, 10:00)',
  ])
})

it('items made in the same second are told apart by number', () => {
  const twins = [header(1, 'queue', 'Q', []), header(2, 'queue', 'Q', [])]
  expect(twins.map(distinctNames(twins))).toEqual(['Q (item 1)', 'Q (item 2)'])
})
