import { describe, expect, test } from 'vitest'
import { complex } from '@main/engine/linalg/complex'
import { rowSums } from '@main/engine/linalg/matrix'
import { boxmaCohenTail, residualTransform } from '@main/engine/models/boxma-cohen'
import { distributionMoments, toMap, toPh } from '@main/engine/models/convert'
import { arrivalRate, dispersionLimit, phaseShares } from '@main/engine/models/map'
import { waitSeries } from '@main/engine/queues/heavy/series'
import { boxmaCohenMean } from '@shared/distributions'
import { expectClose } from '../../support/expect'
import { boxmaCohen, heavyReference as reference } from '../../support/references'
import { exponential, solve } from '../../support/queues'

describe('the reference values for heavy tails', () => {
  test.each(reference.truncatedPowerTail.cases)('truncated power tail %#', ({ input, expected }) => {
    const distribution = { kind: 'truncated-power-tail', ...input }
    const { alpha, exits } = toPh(distribution)
    const tail = input.x.map((x) => alpha.reduce((total, p, i) => total + p * Math.exp(-exits[i] * x), 0))
    const { gamma, ...figures } = expected
    expectClose(
      { mu: exits[0], range: 1 / exits.at(-1), scv: distributionMoments(distribution).scv, tail },
      figures,
      1e-10,
    )
    if (input.phases > 1) expectClose(exits[0] / exits[1], gamma, 1e-10)
  })

  test.each(reference.boxmaCohen.cases)('Boxma-Cohen distribution %#', ({ input, expected }) => {
    const mean = boxmaCohenMean(input)
    const h = input.rhoOverS.map((z) => residualTransform(input.nu, complex(z)).h.re)
    const lst = input.rhoOverS.map((z, k) => 1 - mean * input.s * z * h[k])
    const { tail, ...figures } = expected
    expectClose({ mean, h, lst }, figures, 1e-9)
    expectClose(
      input.t.map((t) => boxmaCohenTail(input, t)),
      tail,
      2e-6,
    )
  })

  test.each(reference.mg1WaitingTail.cases)(
    'M/G/1 wait %#',
    ({ input: { nu, s, delta, arrivalRate, load, t }, expected }) => {
      const service = { kind: 'boxma-cohen', nu, s, delta }
      const result = solve({ arrival: exponential(arrivalRate), service, at: { waits: t } })
      expectClose(result, { ...expected, utilization: load }, 1e-6)
      for (const field of ['meanWait', 'meanResponse', 'meanQueueLength']) {
        expect(result[field]).toBeNull()
        expect(result.reasons[field]).toMatch(/infinite/)
      }
    },
  )

  test.each(reference.mg1Series.cases)('M/G/1 series %#', ({ input, expected }) => {
    const { series, trueTail, ...figures } = expected
    expectClose(waitSeries(input, input.load, input.t), { ...figures, value: series }, 1e-8)
    const service = { kind: 'boxma-cohen', nu: input.nu, s: input.s, delta: 1 }
    const result = solve({
      arrival: exponential(input.load / boxmaCohenMean(service)),
      service,
      at: { waits: [input.t] },
    })
    expectClose(result.waitTail, [trueTail], 1e-6)
    if (expected.kappa > 0.1) expect(result.heavyTail.asymptote).toEqual([null])
    else expectClose(result.heavyTail.asymptote, [series], 1e-8)
  })

  test.each(reference.nBurstMmpp.cases)('N-Burst source %#', ({ input, expected }) => {
    const map = toMap({ kind: 'n-burst', ...input })
    const [shares, rates] = [phaseShares(map), rowSums(map.D1)]
    const sourcesOnPmf = new Array(input.sources + 1).fill(0)
    rates.forEach((rate, state) => (sourcesOnPmf[Math.round(rate / input.peakRate)] += shares[state]))
    const found = { states: map.D0.rows, meanRate: arrivalRate(map), idcLimit: dispersionLimit(map), sourcesOnPmf }
    expectClose(found, expected, 1e-8, 1e-12)
  })

  test.each(reference.nBurstWaitingTail.cases)('N-Burst/G/1 wait %#', ({ input, expected }) => {
    const { nu, delta, meanService, t, ...source } = input
    const queue = {
      arrival: { kind: 'n-burst', ...source },
      service: boxmaCohen(nu, meanService, delta),
      at: { waits: t },
    }
    const [exact, mixture] = [solve(queue), solve({ ...queue, heavyTail: 'mixture' })]
    expectClose(exact.waitTail, expected.exactWaitTail, 0, 1e-6)
    expectClose(mixture.waitTail, expected.mixtureWaitTail, 0, 1e-6)
    expect([exact.approximate, mixture.approximate]).toEqual([false, true])
    expectClose(exact.heavyTail.bursts.levelLoads, expected.levelLoads, 0, 1e-6)
    expect(exact.heavyTail.bursts.blowUpIndex).toBe(expected.blowUpIndex)
  })
})
