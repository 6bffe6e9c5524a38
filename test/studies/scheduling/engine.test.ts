import { describe, expect, it } from 'vitest'
import { Random } from '@main/engine/simulation/random'
import { exactPriorities } from '@main/engine/studies/scheduling/exact-priorities'
import { studyScheduling } from '@main/engine/studies/scheduling/scheduling'
import { classify, fastestBoundaries } from '@main/engine/workload/priority-classes'
import { schedulingSettingsSchema } from '@shared/studies/scheduling/schema'
import { expectClose } from '../../support/expect'
import { exponential } from '../../support/queues'
import { drawnWorkload, measuredWorkload } from '../../support/workloads'

/** Poisson arrivals, and three constant sizes whose mean is 1. */
const [sizes, shares] = [
  [0.4, 1.2, 4],
  [0.6, 0.3, 0.1],
]
const random = new Random(4)
const { gaps } = drawnWorkload(exponential(0.6), exponential(1), 150_000)
const workload = measuredWorkload(
  gaps,
  gaps.map(() => random.uniform()).map((draw) => sizes[+(draw > 0.6) + +(draw > 0.9)]),
)

const upTo = (k, power) => sizes.slice(0, k).reduce((total, size, i) => total + 0.6 * shares[i] * size ** power, 0)

function compared(settings) {
  const answer = studyScheduling({
    workload,
    settings: schedulingSettingsSchema.parse({ load: 0.6, classes: [1, 2], ...settings }),
  })
  const at = answer.loads.find(({ load }) => load === 0.6)
  return { ...at, means: at.policies.priority.classes.map(({ mean }) => mean.value) }
}

describe('priority classes under Poisson arrivals', () => {
  it('with pre-emption, meet the M/G/1 formula both by simulation and by merged classes', () => {
    const { means, mergedClasses, reducedCapacity, policies } = compared({})
    const exact = sizes.map((size, k) => (size + upTo(k + 1, 2) / 2 / (1 - upTo(k + 1, 1))) / (1 - upTo(k, 1)))
    expectClose(means, exact, 0.03)
    expectClose(mergedClasses.classes, exact, 0.03)
    // Each class alone is M/D/1 at the capacity left to it, with loads taken against the full capacity.
    const alone = sizes.map((size, k) => {
      const left = 1 - upTo(k, 1)
      const load = (0.6 * shares[k] * size) / left
      return (size / left) * (1 + load / 2 / (1 - load))
    })
    expectClose(reducedCapacity.classes, alone, 0.02)
    expectClose(policies.ps.overall.mean.value, 1 / 0.4, 0.03)
    expectClose(policies.fcfs.overall.mean.value, 1 + upTo(3, 2) / 2 / 0.4, 0.03)
  })

  it("without pre-emption, meet Cobham's formula", () => {
    const { means, mergedClasses, reducedCapacity } = compared({ preemptive: false })
    const exact = sizes.map((size, k) => size + upTo(3, 2) / 2 / (1 - upTo(k + 1, 1)) / (1 - upTo(k, 1)))
    expectClose(means, exact, 0.03)
    expectClose(mergedClasses.classes, exact, 0.03)
    expect(reducedCapacity).toBeNull()
  })
})

describe('the classes', () => {
  it('are drawn between the sizes that occur', () => {
    expectClose(fastestBoundaries(workload.service, 4, 0.6, true), [0.8, 2.6], 1e-12)
  })

  it('by label put the shortest first, and need labels', () => {
    const settings = { classes: 'labels', classCount: 4, preemptive: true }
    const labelled = {
      ...workload,
      classes: Uint8Array.from(workload.service, (size) => +(size < 1)),
      info: { ...workload.info, classNames: ['long', 'short'] },
    }
    expect(classify(labelled, settings, 0.6).classes.map(({ label }) => label)).toEqual(['short', 'long'])
    expect(() => classify(workload, settings, 0.6)).toThrow(/no class labels/)
  })
})

it("solves the classes on a model, with Cobham's waits for Poisson arrivals", () => {
  const exponentialSizes = workload.service.map((size) => size * random.exponential())
  const classes = Uint8Array.from(workload.service, (size) => sizes.findIndex((each) => Math.abs(each - size) < 1e-6))
  const requests = { service: exponentialSizes, classOf: classes, classCount: 3 }
  const solved = exactPriorities(exponential(5), requests, { load: 0.6, preemptive: false })
  // An exponential time has twice the squared mean as its second moment.
  const expected = sizes.map((size, k) => size + upTo(3, 2) / (1 - upTo(k, 1)) / (1 - upTo(k + 1, 1)))
  expectClose(solved.classes, expected, 0.04)
})
