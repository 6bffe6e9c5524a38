import { inverse, Matrix, solve as solveSystem } from 'ml-matrix'
import { gamma } from 'simple-statistics'
import { describe, expect, test } from 'vitest'
import { toRows } from '@main/engine/linalg/matrix'
import { toMap } from '@main/engine/models/convert'
import { phaseShares } from '@main/engine/models/map'
import { expectClose } from '../../support/expect'
import { boxmaCohen } from '../../support/references'
import { exponential, hyperexponential, mmpp, solve } from '../../support/queues'

const bursts = { kind: 'n-burst', sources: 3, phases: 2, alpha: 1.2, theta: 0.4, meanOn: 3, meanOff: 9, peakRate: 1.1 }

/** exp(y^2) erfc(y), by quadrature of its integral on a logarithmic scale. */
function scaledErfc(y) {
  let total = 0
  for (let x = -60; x < 3; x += 0.05) total += 0.05 * Math.exp(x - Math.exp(2 * x) - 2 * y * Math.exp(x))
  return (2 / Math.sqrt(Math.PI)) * total
}

/** MAP/G/1 the classical way: the fixed point of G, the distribution as a sum of exponentials, and Abate and Whitt's nodes. */
function byIteration(arrival, { nu, s, delta }, waits) {
  const map = toMap(arrival)
  const [D0, D1] = [map.D0, map.D1].map((matrix) => new Matrix(toRows(matrix)))
  const [n, pi] = [D0.rows, Matrix.rowVector([...phaseShares(map)])]
  const I = Matrix.eye(n)
  const terms = Array.from({ length: 400 }, (_, k) => Math.exp((k - 200) / 2)).map((u) => ({
    rate: s * u,
    weight: (delta * u ** nu) / (2 * (1 + u) ** 2 * gamma(nu) * gamma(2 - nu)),
  }))
  let G = Matrix.ones(n, 1).mmul(pi)
  for (let change = 1; change > 1e-11;) {
    const U = D0.clone().add(D1.mmul(G))
    const next = I.clone()
    for (const { rate, weight } of terms.slice(150, 260))
      next.add(U.mmul(inverse(I.clone().mul(rate).sub(U))).mul(weight))
    next.divColumnVector(next.sum('row'))
    change = next.clone().sub(G).abs().max()
    G = next
  }
  let y = pi
  for (let k = 0; k < 2000; k++) y = y.mmul(G)
  const rates = D1.sum('row')
  const rate = pi.mmul(Matrix.columnVector(rates)).get(0, 0)
  const load = (rate * delta * (2 - nu)) / ((nu - 1) * s)
  // The real part of the tail's transform at a + ib, with the complex system written as a real one of twice the size.
  function transform(a, b) {
    let [re, im] = [1, 0]
    for (const { rate: r, weight } of terms) {
      const size = (r + a) ** 2 + b * b
      re -= (weight * (a * (r + a) + b * b)) / size
      im -= (weight * b * r) / size
    }
    const [real, imaginary] = [
      I.clone().mul(a).add(D0).add(D1.clone().mul(re)),
      I.clone().mul(b).add(D1.clone().mul(im)),
    ]
    const system = new Matrix(2 * n, 2 * n).setSubMatrix(real, 0, 0).setSubMatrix(real, n, n)
    system.setSubMatrix(imaginary, n, 0).setSubMatrix(imaginary.clone().neg(), 0, n)
    const x = solveSystem(system, Matrix.columnVector([...rates, ...rates.map(() => 0)]))
    return a / (a * a + b * b) - ((1 - load) * y.mmul(x.subMatrix(0, n - 1, 0, 0)).get(0, 0)) / rate
  }
  return waits.map((t) => {
    let sums = [transform(9.2 / t, 0) / 2]
    for (let k = 1; k <= 26; k++) sums.push(sums[k - 1] + (-1) ** k * transform(9.2 / t, (k * Math.PI) / t))
    for (sums = sums.slice(15); sums.length > 1;) sums = sums.slice(1).map((value, i) => (value + sums[i]) / 2)
    return (Math.exp(9.2) / t) * sums[0]
  })
}

describe('one server with heavy-tailed service', () => {
  test.each([0.01, 0.37, 0.999])('meets the closed form for nu = 1.5 at load %f', (load) => {
    const waits = [1e-8, 1e-3, 0.7, 9.2, 1e3, 1e7, 1e12]
    const q = Math.sqrt(load)
    const expected = waits.map(
      (t) => (q / 2) * ((1 + q) * scaledErfc((1 - q) * Math.sqrt(t)) - (1 - q) * scaledErfc((1 + q) * Math.sqrt(t))),
    )
    expectClose(
      solve({ arrival: exponential(load), service: boxmaCohen(1.5, 1), at: { waits } }).waitTail,
      expected,
      1e-6,
    )
  })

  test.each([
    ['an N-Burst', bursts, boxmaCohen(1.35, 0.6, 0.7)],
    ['an MMPP', mmpp(0.1, 3, 0.05, 0.4), boxmaCohen(1.7, 1.5)],
    ['a renewal stream', hyperexponential(0.9, 3, 0.2), boxmaCohen(1.55, 0.4)],
  ])('agrees with the iteration for G, for %s', (_, arrival, service) => {
    const waits = [0.2, 2, 20, 500]
    expectClose(solve({ arrival, service, at: { waits } }).waitTail, byIteration(arrival, service, waits), 0, 1e-6)
  })

  test('becomes a mixture of M/G/1 queues as the bursts grow very long', () => {
    const [service, at] = [boxmaCohen(1.8, 1), { waits: [0, 1, 10] }]
    const [low, high] = [0.1, 0.7].map((rate) => solve({ arrival: exponential(rate), service, at }).waitTail)
    const mixed = low.map((tail, i) => (0.1 * tail + 0.7 * high[i]) / 0.8)
    expectClose(solve({ arrival: mmpp(0.1, 0.7, 1e-10, 1e-10), service, at }).waitTail, mixed, 1e-5)
  })

  test('meets the Pollaczek-Khintchine integral equation for Pareto service', () => {
    const [step, load, points] = [1 / 400, 0.6, 2000]
    const remaining = (x) => (x < 1 ? 1 - x / 3 : 2 / (3 * Math.sqrt(x)))
    const masses = Array.from({ length: points }, (_, j) => remaining(j * step) - remaining((j + 1) * step))
    const tail = [load]
    for (let i = 1; i <= points; i++) {
      let total = remaining(i * step)
      for (let j = 0; j < i; j++) total += (masses[j] * (tail[i - j - 1] + (j > 0 ? tail[i - j] : 0))) / 2
      tail.push((load * total) / (1 - (load * masses[0]) / 2))
    }
    const waits = [0, 0.25, 1, 2, 5]
    const result = solve({
      arrival: exponential(0.2),
      service: { kind: 'pareto', shape: 1.5, location: 1 },
      at: { waits },
    })
    expectClose(
      result.waitTail,
      waits.map((t) => tail[Math.round(t / step)]),
      0,
      5e-6,
    )
  })

  test.each([
    ['Poisson and Boxma-Cohen', exponential(0.8), boxmaCohen(1.8, 0.3, 0.6)],
    ['N-Burst and Pareto', bursts, { kind: 'pareto', shape: 1.8, location: 0.2 }],
  ])('agrees with a simulation near the middle of the laws, for %s', (_, arrival, service) => {
    const queue = {
      arrival,
      service,
      at: { waits: [0.05, 0.3, 1], responseTimes: [0.1, 0.25, 1], queueLengths: [0, 1, 3] },
    }
    const [exact, simulated] = [solve(queue), solve({ ...queue, method: 'simulation', simulation: { requests: 1e6 } })]
    for (const field of ['waitTail', 'responseTail', 'queueTail'].filter((name) => exact[name]))
      expectClose(simulated[field], exact[field], 0, 0.01)
    expect(simulated.meanResponse).toBeNull()
  })

  test('gives the quantiles at which the tail has their level', () => {
    const queue = { arrival: bursts, service: boxmaCohen(1.3, 0.8) }
    const { waitQuantiles, responseQuantiles } = solve(queue)
    const at = { waits: Object.values(waitQuantiles), responseTimes: Object.values(responseQuantiles) }
    const levels = [0.5, 0.05, 0.01, 0.001]
    expectClose(solve({ ...queue, at }), { waitTail: levels, responseTail: levels }, 1e-6)
  })

  test('turns to the mixture, labelled, for a source too large to build', () => {
    const waits = [0, 1, 10, 1e3, 1e9]
    const service = boxmaCohen(1.5, 0.2)
    const result = solve({ arrival: { ...bursts, sources: 10, phases: 10 }, service, at: { waits } })
    expect(result).toMatchObject({ approximate: true, heavyTail: { bursts: { states: 184_756, blowUpIndex: 3 } } })
    expect(result.warnings[0]).toMatch(/approximation/)
    expect(result.waitTail).toEqual(result.waitTail.toSorted((a, b) => b - a))
    // Far beyond the longest burst, only the load matters.
    expectClose(result.waitTail[4], solve({ arrival: exponential(2.75), service, at: { waits } }).waitTail[4], 1e-6)
  })

  test('calls the mean infinite with several servers only when too few are spare', () => {
    const queue = {
      arrival: exponential(1.5),
      service: boxmaCohen(1.4, 1),
      method: 'simulation',
      simulation: { requests: 5000 },
    }
    expect(solve({ ...queue, servers: 3 }).reasons.meanWait).toMatch(/infinite/)
    expect(solve({ ...queue, servers: 4 }).meanWait).toBeGreaterThan(0)
  })
})
