import { expect, it } from 'vitest'
import { withoutFlags } from '@shared/flag-wording'
import { withTerms } from '@shared/glossary'

it.each([
  ['Times are in seconds (--numbers, --time-unit).', 'Times are in seconds.'],
  ['If so, name the zone with --zone.', 'If so, name the zone with "Time zone".'],
  ['Run again with --date-order mdy.', 'Run again with "Order in dates: mdy".'],
  ['Name it with --column time=NAME, or not.', 'Name it with the column fields, or not.'],
  ['"a--format.log" needs --constructor.', '"a--format.log" needs --constructor.'],
])('the window rewords %s', (text, expected) => expect(withoutFlags(text)).toBe(expected))

it('a term is explained once, the longest reading wins, and no text is lost', () => {
  const text = 'Replay and MAP/PH/1 agree with replay at this utilisation.'
  const pieces = withTerms(text, 'At a high utilisation')
  expect(pieces.map((piece) => piece.text).join('')).toBe(text)
  expect(pieces.flatMap(({ term }) => term?.name ?? [])).toEqual(['Replay', 'Queue notation'])
})
