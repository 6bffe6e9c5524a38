import { expect, it } from 'vitest'
import { Random } from '@main/engine/simulation/random'
import { simulateTrace } from '@main/engine/studies/simulate/simulate'
import { simulateSettingsSchema } from '@shared/studies/simulate/schema'
import { expectClose } from '../../support/expect'
import { erlangB, exponential } from '../../support/queues'
import { drawnWorkload, measuredWorkload } from '../../support/workloads'

/** Poisson arrivals, and three constant sizes whose mean is 1. */
const sizes = [0.4, 1.2, 4]
const random = new Random(4)
const { gaps } = drawnWorkload(exponential(0.6), exponential(1), 150_000)
const workload = measuredWorkload(
  gaps,
  gaps.map(() => random.uniform()).map((draw) => sizes[+(draw > 0.6) + +(draw > 0.9)]),
)

it("a trace with a queue limit of 0 rejects Erlang's share, and overload needs a queue limit", () => {
  const run = (settings) => simulateTrace({ workload, settings: simulateSettingsSchema.parse(settings) })
  expectClose(run({ servers: 4, room: 0, load: 1.2 }).lossProbability, erlangB(4, 4.8), 0.02)
  expect(() => run({ load: 1.2 })).toThrow(/unstable/)
})
