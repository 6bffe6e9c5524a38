import { describe, expect, it } from 'vitest'
import { toMap } from '@main/engine/models/convert'
import { exponential } from '@main/engine/models/ph'
import { responseAtLoad } from '@main/engine/queues/model-curves'
import { describeActivity } from '@main/engine/statistics/activity'
import { arrivalTimes } from '@main/engine/simulation/requests'
import { fitForServer } from '@main/engine/studies/analyze/fit-for-server'
import { parseModelSpec } from '@shared/model-spec'
import { fitOptionsSchema } from '@shared/studies/fit/schema'
import { expectClose } from '../../support/expect'
import { drawGaps, fit, total, workloadOf } from '../../support/models'

const year = 365 * 86_400
const gaps = drawGaps({ kind: 'exponential', rate: 10 }, 300, 5).with(140, year)

describe('two short runs a year apart', () => {
  it('are planned for by the larger run', () => {
    const times = arrivalTimes(gaps, 1)
    const { proposed } = describeActivity(times, times[299], 0)
    expect(proposed).toEqual({ start: times[140], end: times[299], requests: 160 })
  })

  it('keep their queueing in a calibrated model of the whole', () => {
    const model = toMap(fit(workloadOf(gaps), 'Calibrated').model)
    const active = total(gaps) - year
    // At this utilisation of the mean rate, the worker is half busy during a run: M/M/1 then takes two service times.
    expectClose(responseAtLoad(model, exponential(1), (0.5 * active) / year).mean, 2, 0.2)
  })

  it('keep it in the equivalent traffic for several workers', () => {
    const uneven = gaps.map((_, k) => (k % 30 === 0 ? 1 : 0.02))
    const options = fitOptionsSchema.parse({ workers: 4, iterations: 2 })
    const request = { workload: workloadOf(gaps, uneven), spec: parseModelSpec('Calibrated'), options }
    const { arrival } = fitForServer(request, () => {}).equivalent!
    // At 1% utilisation a whole run comes at once, so a request waits for much of it.
    expect(responseAtLoad(toMap(arrival), exponential(1), 0.01).mean).toBeGreaterThan(50)
  })
})
