import { join } from 'node:path'
import { afterAll, describe, expect, it } from 'vitest'
import { slotCounts } from '@main/engine/fitting/control/slot-counts'
import { workloadWithColumns } from '@main/engine/workload/workload'
import { importTrace } from '@main/import/import-trace'
import { importSettingsSchema } from '@shared/import-settings'
import { presentStates } from '@shared/studies/fit/control-states'
import { defaultSelection } from '@shared/workload'
import { scratchFolder } from '../../support/environment'
import { expectClose } from '../../support/expect'
import { levelLog, writeLevelLog } from '../../support/level-logs'
import { drawGaps, expectValidFit, fit, listOf, modulated, total, workloadOf } from '../../support/models'

const folder = scratchFolder(afterAll)

async function imported(times, clock, selection = {}) {
  const settings = importSettingsSchema.parse(writeLevelLog(join(folder, 'levels.csv'), times, clock))
  return workloadWithColumns(await importTrace(settings, () => {}), { ...defaultSelection, ...selection }).workload
}

const threeLevels = (dwell, rates) =>
  modulated(
    listOf(3, (i) => listOf(3, (j) => (i === j ? -1 : 0.5) / dwell)),
    rates,
  )

describe('the count of a slot that holds a switch', () => {
  it.each([0, 1, 7, 20, 45, 90])('agrees with quadrature over the moment of the switch, for %i arrivals', (n) => {
    const [a, b] = [4, 30]
    const logFactorial = total(listOf(n, (k) => Math.log(k + 1)))
    const moments = listOf(20_000, (k) => (k + 0.5) / 20_000)
    const meanAt = (u) => u * a + (1 - u) * b
    const average = (weight) =>
      total(moments.map((u) => weight(u) * Math.exp(n * Math.log(meanAt(u)) - meanAt(u) - logFactorial))) / 20_000
    const probability = average(() => 1)
    const { probabilities, logScales, timeAtFirst, arrivalsAtFirst } = slotCounts([n], Float64Array.of(a, b))
    expectClose(
      [probabilities[1] * Math.exp(logScales[0]), timeAtFirst[1], arrivalsAtFirst[1]],
      [probability, average((u) => u) / probability, average((u) => (n * u * a) / meanAt(u)) / probability],
      1e-5,
      1e-60,
    )
  })
})

describe('the number of control states, chosen from the data', () => {
  it('is one for Poisson traffic, with the evidence for more', () => {
    const workload = workloadOf(drawGaps({ kind: 'exponential', rate: 20 }, 10_000))
    const result = fit(workload, 'mmpp(AUTO,Hr2)')
    expect(result.spec).toBe('MMPP(auto,Hr2)')
    expectClose(result.control.states, [{ rate: 20, share: 1 }], 0.03)
    const [one, ...more] = result.control.choice.tried
    expect(more.map(({ states, bic }) => [states, bic > one.bic])).toEqual([
      [2, true],
      [3, true],
    ])
    expect(one.error).toBeLessThan(0.2)
    expect(presentStates(result).findings[0]).toMatch(/keeps one level/)
    expectValidFit(result, workload)
  })

  it.each([
    [2, 'counts'],
    [3, 'seconds'],
    [4, 'milliseconds'],
    [5, 'seconds'],
  ])('is %i on a log of that many levels, with a clock of %s', async (levels, clock) => {
    const { times, rates } = levelLog(levels, 2000, { maxRequests: 60_000 })
    const { control } = fit(await imported(times, clock), 'MMPP(auto,Exp)')
    expectClose(
      control.states.map(({ rate }) => rate),
      rates,
      0.15,
    )
  })

  it('takes neither a switch within a tick nor the bursts made up in one for a level', async () => {
    let clock = 0
    const times = Array.from(drawGaps(threeLevels(5, [20, 120, 600]), 120_000), (gap) => (clock += gap))
    const { control } = fit(await imported(times, 'seconds', { window: { start: 3.5, end: 1e4 } }), 'MMPP(auto,Exp)')
    expect(control.slotWidth).toBe(1)
    expectClose(control.states, [{ rate: 20 }, { rate: 120 }, { rate: 600 }], 0.1)
  })

  it('finds levels of hundreds of requests a slot, and how long they last', () => {
    const { control } = fit(workloadOf(drawGaps(threeLevels(10, [50, 500, 3000]), 600_000)), 'MMPP(auto,Exp)', {
      slotWidth: 1,
    })
    expectClose(control.states, [{ rate: 50 }, { rate: 500 }, { rate: 3000 }], 0.05)
    // The trace holds about 17 visits to each.
    expectClose(
      control.states,
      listOf(3, () => ({ meanSojourn: 10 })),
      0.6,
    )
  })

  it('gives the MAP the states of the MMPP', () => {
    const workload = workloadOf(drawGaps(threeLevels(30, [2, 10, 40]), 20_000))
    const [mmpp, map] = ['MMPP(auto,Hr2)', 'MAP(auto,Cox2,Hr2)'].map((spec) => fit(workload, spec))
    expectClose(mmpp.control.states, [{ rate: 2 }, { rate: 10 }, { rate: 40 }], 0.1)
    expect(map.control).toEqual(mmpp.control)
    expectValidFit(map, workload)
  })

  it('leaves a given number as it is, and does not call its states levels of the traffic', () => {
    const result = fit(workloadOf(drawGaps(threeLevels(30, [2, 10, 40]), 5000)), 'MMPP(2,Exp)', { slotWidth: 1 })
    expect(result.control.states).toHaveLength(2)
    expect(result.control.choice).toBeUndefined()
    expect(presentStates(result).findings[0]).toMatch(/^The model has 2 levels.*not chosen from the data/)
  })
})
