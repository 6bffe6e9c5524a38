import { describe, expect, it } from 'vitest'
import { poissonP99 } from '@main/engine/fitting/poisson-latency'
import { fitService } from '@main/engine/fitting/service'
import { toPh } from '@main/engine/models/convert'
import { phCurves } from '@main/engine/models/ph'
import { Random } from '@main/engine/simulation/random'
import { expectClose } from '../../support/expect'
import { momentOf, total, workloadOf } from '../../support/models'

const count = 20_000
const fitted = (service) => fitService(workloadOf(new Float64Array(count).fill(1), service))

describe('the service-time distribution', () => {
  const random = new Random(9)
  const draws = {
    'Pareto sizes of infinite variance': () => 1e-3 * random.uniform() ** (-1 / 1.2),
    lognormal: () => Math.exp(2 * random.normal()),
    uniform: () => random.uniform(),
    'mostly zero': () => (random.uniform() < 0.8 ? 0 : random.exponential()),
    'two values': () => (random.uniform() < 0.99 ? 0.001 : 1),
  }

  it.each(Object.keys(draws))('keeps the mean and variance of %s', (name) => {
    const service = new Float64Array(count).map(draws[name])
    const { law } = fitted(service)
    for (const power of [1, 2])
      expectClose(momentOf(law, power), total(service.map((time) => time ** power)) / count, 1e-3)
  })

  it('keeps the mean of constant times, and says that it cannot keep their variance', () => {
    const { law, scv, warnings } = fitted(new Float64Array(count).fill(0.02))
    expectClose([momentOf(law, 1), scv], [0.02, 1 / 20], 1e-9)
    expect(warnings.join()).toMatch(/nearly constant/)
  })

  it('gives a few large files no tail beyond twice their size', () => {
    const service = new Float64Array(count).map((_, k) => (k % 125 === 0 ? 100 : random.exponential()))
    // An exponential branch with their first two moments has the weight 0.016 and the mean 50, so 2.9e-4 of all lies there.
    expect(phCurves(toPh(fitted(service).law)).tail(200)).toBeLessThan(1.5e-4)
  })

  it("is checked against a p99 that is M/M/1's for exponential times", () => {
    const slices = new Float64Array(count).map((_, k) => -Math.log((k + 0.5) / count))
    for (const load of [0.04, 0.4, 0.9]) expectClose(poissonP99(slices, load), Math.log(100) / (1 - load), 0.01)
  })

  it('takes few phases where few will do', () => {
    expect(fitted(new Float64Array(count).map(() => random.exponential())).order).toBeLessThanOrEqual(2)
  })
})
