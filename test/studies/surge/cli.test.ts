import { describe, test } from 'vitest'
import { caudal, caudalJson } from '../../support/cli'
import { expectClose, expectRefusal } from '../../support/expect'
import { words } from '../../support/study-commands'

describe('caudal surge', () => {
  test('reads every kind of change', async () => {
    const changes = ['x3@1min+2min', '4/s@200', 'copy@4min+10s', '6/s:1s:2s@5min+30s'].flatMap((change) => [
      '--change',
      change,
    ])
    const { offered } = await caudalJson([...words('surge --rate 2 --mean-service 100ms --backlog 9'), ...changes])
    expectClose(
      offered.map(({ rate }) => rate),
      [2, 6, 2, 4, 6, 4, 6, 4],
      1e-12,
    )
    expectClose(
      offered.map(({ from }) => from),
      [0, 60, 180, 200, 240, 250, 300, 330],
      1e-12,
    )
  })

  test.each([
    ['surge', /no traffic/],
    ['surge --rate 1 --mean-service 1 --change soon', /such as x3@1min\+5min/],
    ['surge --preset triple --returns 100%', /returns/],
  ])('refuses "%s"', async (line, pattern) => expectRefusal(await caudal(words(line)), pattern))
})
