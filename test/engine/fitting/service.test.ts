import { describe, expect, it } from 'vitest'
import { fitService } from '@main/engine/fitting/service'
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

  it('takes few phases where few will do', () => {
    expect(fitted(new Float64Array(count).map(() => random.exponential())).order).toBeLessThanOrEqual(2)
  })
})
