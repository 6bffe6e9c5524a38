import { afterAll, describe, expect, it } from 'vitest'
import { caudal, caudalJson } from '../../support/cli'
import { fileIn, scratchFolder } from '../../support/environment'
import { expectClose } from '../../support/expect'
import { drawGaps, kriegeMap, logLikelihoodOf, modulated } from '../../support/models'
import { withoutTimes } from '../../support/study-commands'

const folder = scratchFolder(afterAll)
const file = (name, content) => fileIn(folder, name, content)
const gaps = drawGaps(kriegeMap, 3000)
const gapFile = file('gaps.txt', gaps.join('\n'))

describe('caudal fit', () => {
  it('prints a model that solve takes unchanged, and its likelihood on the gaps in seconds', async () => {
    const { model, iterations, converged, logLikelihood } = await caudalJson(['fit', gapFile, '--model', 'map(3)'])
    expect([iterations > 0, converged]).toEqual([true, true])
    expectClose(logLikelihood, logLikelihoodOf(model, gaps), 0, 1e-3)
    const input = JSON.stringify({ arrival: model, service: { kind: 'exponential', rate: 2 } })
    const { utilization } = await caudalJson(['solve', '-'], { input })
    expectClose(utilization, gaps.length / gaps.reduce((a, b) => a + b) / 2, 1e-9)
  })

  it('gives the same numbers with and without its second thread', async () => {
    const long = file('long.txt', drawGaps(kriegeMap, 150_000).join('\n'))
    const args = ['fit', long, '--model', 'MAP(5)', '--starts', '1', '--iterations', '120']
    const [one, two] = await Promise.all(
      ['1', '2'].map((count) => caudalJson(args, { env: { CAUDAL_PROCESSES: count } })),
    )
    expect(withoutTimes(two)).toBe(withoutTimes(one))
  })

  it('finds the rates of an MMPP from counts for each interval alone', async () => {
    const source = modulated(
      [
        [-0.02, 0.02],
        [0.05, -0.05],
      ],
      [5, 40],
    )
    const counts = new Uint32Array(6000)
    let clock = 0
    for (const gap of drawGaps(source, 150_000)) if ((clock += gap) < counts.length) counts[Math.floor(clock)]++
    const args = [file('counts.txt', counts.join('\n')), '--numbers', 'counts', '--interval', '1s']
    const { control, logLikelihood } = await caudalJson([
      'fit',
      ...args,
      '--model',
      'MMPP(2,Exp)',
      '--slot-width',
      '1s',
    ])
    expectClose(control.states, [{ rate: 5 }, { rate: 40 }], 0.05)
    expectClose(control.states, [{ meanSojourn: 50 }, { meanSojourn: 20 }], 0.25)
    expect(logLikelihood).toBeNull()
  })

  it('prints a table without --json', async () => {
    const { stdout } = await caudal(['fit', gapFile, '--model', 'Cox(2)'])
    expect(stdout).toMatch(/Converged +yes/)
  })
})
