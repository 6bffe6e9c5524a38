import { describe, expect, test } from 'vitest'
import { burstDispersion } from '@main/engine/fitting/heavy/burst-fit'
import { Random } from '@main/engine/simulation/random'
import { distributionSampler, drawn, gapSampler } from '@main/engine/simulation/sampling'
import { mean, variance } from '@main/engine/statistics/moments'
import { onOffSampler } from '@main/engine/studies/heavy-tails/on-off'
import { expectClose } from '../../support/expect'
import { heavyReference as reference } from '../../support/references'

const draws = 300_000

/** Each share lies within 4.5 standard errors of its chance. */
function expectTail(law, at, tail) {
  const values = drawn(distributionSampler(law, new Random(5)), draws)
  at.forEach((x, i) => {
    const share = values.filter((value) => value > x).length / draws
    expectClose(share, tail[i], 0, 4.5 * Math.sqrt((tail[i] * (1 - tail[i])) / draws) + 1 / draws)
  })
}

describe('sampling', () => {
  test.each(reference.boxmaCohen.cases)('a Boxma-Cohen distribution %#', ({ input, expected }) =>
    expectTail({ kind: 'boxma-cohen', ...input }, input.t, expected.tail),
  )

  test.each(reference.truncatedPowerTail.cases)('a truncated power tail %#', ({ input, expected }) =>
    expectTail({ kind: 'truncated-power-tail', ...input }, input.x, expected.tail),
  )

  test('a Pareto distribution', () =>
    expectTail({ kind: 'pareto', shape: 0.5, location: 2 }, [2, 8, 200, 2e6], [1, 0.5, 0.1, 1e-3]))

  test('an N-Burst source has its rate, and its dispersion at each time scale', () => {
    const { input, expected } = reference.nBurstMmpp.cases[3]
    const law = { kind: 'n-burst', ...input }
    const gaps = drawn(gapSampler(law, new Random(5)), 1e6)
    expectClose(1 / mean(gaps), expected.meanRate, 0.015)
    for (const t of [0.5, 5, 50]) {
      const counts = new Float64Array(Math.floor((gaps.length * mean(gaps)) / t))
      let time = 0
      for (const gap of gaps) counts[Math.floor((time += gap) / t)]++
      expectClose(variance(counts) / mean(counts), burstDispersion(law)(t), 0.05)
    }
    expectClose(burstDispersion(law)(1e9), expected.idcLimit, 1e-6)
  })

  test('Pareto ON/OFF sources send one request for each mean gap of their time ON', () => {
    const period = (location) => ({ location, shape: 3 })
    const gaps = drawn(
      onOffSampler({ sources: 4, on: period(2), off: period(6), gap: period(0.5) }, new Random(5)),
      draws,
    )
    expectClose(1 / mean(gaps), (4 * 0.25) / 0.75, 0.01)
    expect(gaps.every((gap) => gap >= 0)).toBe(true)
  })
})
