import { describe, expect, it } from 'vitest'
import { Random } from '@main/engine/simulation/random'
import { autocorrelationsOf } from '@main/engine/studies/why/autocorrelations'
import { emptyPresentation } from '@shared/presentation'
import { withAutocorrelations } from '@shared/studies/why/autocorrelation'
import { drawGaps, workloadOf } from '../../support/models'

describe('the autocorrelation of a workload', () => {
  const gaps = drawGaps({ kind: 'exponential', rate: 1 }, 40_000)
  const random = new Random(5)

  /** Each value repeats the one before with this probability, so its autocorrelation at lag k is repeat^k. */
  function sticky(repeat) {
    let value = 1
    return gaps.map(() => (value = random.uniform() < repeat ? value : 1 + random.uniform()))
  }
  const sentenceOn = (found) => withAutocorrelations(emptyPresentation(), found).findings.join()

  it('is found for service times and for sizes, each by itself', () => {
    const found = autocorrelationsOf({ workload: workloadOf(gaps, sticky(0.6)), columns: { sizes: sticky(0.3) } })
    for (const [name, repeat] of Object.entries({ interarrival: 0, service: 0.6, size: 0.3 }))
      for (const [lag, value] of found[name].points) expect(Math.abs(value - repeat ** lag)).toBeLessThan(0.03)
    expect(sentenceOn(found)).toMatch(/^Service times are autocorrelated: by 0\.(59|6|61) at a lag of 1,/)
  })

  it('is not given for what was drawn, made up or constant', () => {
    const drawn = workloadOf(gaps)
    const workload = { ...drawn, info: { ...drawn.info, countInterval: 1 } }
    const found = autocorrelationsOf({ workload, columns: { sizes: gaps.map(() => 512) } })
    expect(found).toEqual({ interarrival: null, service: null, size: null })
    expect(sentenceOn(found)).toBe('')
  })
})
