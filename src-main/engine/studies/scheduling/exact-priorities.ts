/** The priority classes of a log, solved exactly on a model of its traffic. */
import type { FittedProcess } from '@shared/distributions'
import { fullScenarioSchema } from '@shared/scenario/classes'
import { dot, range } from '../../linalg/vector'
import { fromPh, processRate, spedUpProcess } from '../../models/convert'
import { matchTwoMoments } from '../../models/moment-match'
import { priorityTimes } from '../../queues/classes/class-times'
import { requestClassesOf } from '../../queues/classes/requests'
import { mean, scv } from '../../statistics/moments'

/** The most phases of a class's service time, which is matched to its mean and variance. */
const maxPhases = 6

/**
 * Each class's mean latency at one worker, in mean service times. Requests fall into the classes at random, so it
 * leaves out any tie between a request's class and the traffic round it.
 */
export function exactPriorities(
  model: FittedProcess,
  requests: { service: Float64Array; classOf: Uint8Array; classCount: number },
  { load, preemptive }: { load: number; preemptive: boolean },
): { classes: number[]; overall: number } {
  const { service, classOf, classCount } = requests
  const unit = mean(service)
  const own = range(0, classCount).map((only) => service.filter((_, k) => classOf[k] === only))
  const shares = own.map(({ length }) => length / service.length)
  const scenario = fullScenarioSchema.parse({
    arrival: spedUpProcess(model, load / processRate(model)),
    classes: { shares },
    service: {
      kind: 'by-class',
      classes: own.map((times) =>
        fromPh(matchTwoMoments(Math.max(1e-6, mean(times) / unit), scv(times) || 0, maxPhases)),
      ),
    },
  })
  const classes = priorityTimes(requestClassesOf(scenario), preemptive).map(
    ({ meanWait }, k) => meanWait + mean(own[k]) / unit,
  )
  return { classes, overall: dot(shares, classes) }
}
