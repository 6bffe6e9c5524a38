import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, beforeAll, describe, expect, it } from 'vitest'
import { Random } from '@main/engine/simulation/random'
import { caudal, caudalJson } from '../../support/cli'
import { fileIn, scratchFolder } from '../../support/environment'
import { expectRefusal } from '../../support/expect'
import { drawGaps, kriegeMap } from '../../support/models'

const folder = scratchFolder(afterAll)
const file = (name, content) => fileIn(folder, name, content)
const gaps = drawGaps(kriegeMap, 3000)
const gapFile = file('gaps.txt', gaps.join('\n'))

describe('bad input gets one sentence and leaves the project unchanged', () => {
  const project = join(folder, 'kept.caudal')
  beforeAll(() => caudalJson(['fit', gapFile, '--model', 'Poisson', '--project', project]))

  const random = new Random(1)
  const service = { kind: 'exponential', rate: 1 }
  const scenario = (name, arrival) => file(name, JSON.stringify({ arrival, service }))
  it.each([
    ['an empty file', ['analyze', file('empty.log', '')], /empty|no requests/],
    [
      'a binary file',
      [
        'analyze',
        file(
          'noise.bin',
          new Uint8Array(5000).map(() => random.below(256)),
        ),
      ],
      /binary|no requests/,
    ],
    ['five requests', ['analyze', file('five.txt', '0.5\n0.1\n0.9\n0.2\n0.4\n')], /at least 3[01]/],
    ['a missing file', ['analyze', join(folder, 'absent.log')], /absent\.log/],
    ['an unknown model', ['fit', gapFile, '--model', 'Weibull(2)'], /not a model/],
    ['a model past the limit', ['fit', gapFile, '--model', 'MAP(100000)'], /from 1 to 32/],
    [
      'an invalid generator',
      [
        'solve',
        scenario('invalid.json', {
          kind: 'map',
          D0: [
            [-1, 2],
            [1, -2],
          ],
          D1: [
            [1, 0],
            [0, 1],
          ],
        }),
      ],
      /sum/,
    ],
    ['an unstable queue', ['solve', scenario('unstable.json', { kind: 'exponential', rate: 2 })], /unstable/],
  ])('%s', async (_, args, pattern) => {
    const before = readFileSync(project)
    const fresh = join(folder, 'fresh.caudal')
    for (const outcome of await Promise.all(
      [project, fresh].map((path) => caudal([...args, '--project', path, '--json'])),
    ))
      expectRefusal(outcome, pattern)
    expect(readFileSync(project).equals(before)).toBe(true)
    expect(existsSync(fresh)).toBe(false)
  })
})
