/** A model has one stream of arrivals and one distribution of service times. This finds them in a richer Scenario. */
import type { Distribution, Process } from '@shared/distributions'
import { fullScenarioSchema } from '@shared/scenario/classes'
import type { KeptScenario } from '@shared/scenario/kept'
import { add } from '../engine/linalg/matrix'
import { sum } from '../engine/linalg/vector'
import { fromMap, fromPh, toMap, toPh } from '../engine/models/convert'
import { interarrivalDistribution } from '../engine/models/map'
import { requestClassesOf } from '../engine/queues/classes/requests'

/** The distribution that is `parts[k]` with probability `shares[k]`: their phases side by side. */
function mixtureOf(parts: Distribution[], shares: number[]): Distribution {
  const phs = parts.map((part) => fromPh(toPh(part)))
  const zeros = phs.map(({ alpha }) => alpha.map(() => 0))
  return {
    kind: 'ph',
    alpha: phs.flatMap(({ alpha }, k) => alpha.map((weight) => weight * shares[k])),
    S: phs.flatMap(({ S }, k) => S.map((row) => zeros.with(k, row).flat())),
  }
}

/** Stands in for the service times of a file that has none, where only the arrivals are asked about. */
const anyService: Distribution = { kind: 'exponential', rate: 1 }

export interface ScenarioAsModel {
  arrival?: Process
  service?: Distribution
  /** All that the two above leave out. */
  kept: KeptScenario
}

export function scenarioAsModel(scenario: KeptScenario): ScenarioAsModel {
  const { arrival, service, ...rest } = scenario
  const model: ScenarioAsModel = { kept: rest }
  const classesOf = (): ReturnType<typeof requestClassesOf> =>
    requestClassesOf(fullScenarioSchema.parse({ ...scenario, service: service ?? anyService }))
  if (arrival?.kind === 'mmap') {
    const { D0, classes } = classesOf()
    model.arrival = fromMap({ D0, D1: classes.map(({ D }) => D).reduce((a, b) => add(a, b)) })
    model.kept.arrival = arrival
  } else model.arrival = arrival
  if (!arrival || !service) return model
  if (service.kind === 'by-class') {
    const rates = classesOf().classes.map(({ rate }) => rate)
    model.service = mixtureOf(
      service.classes,
      rates.map((rate) => rate / sum(rates)),
    )
    model.kept.service = service
  } else if (service.kind === 'map') {
    model.service = fromPh(interarrivalDistribution(toMap(service)))
    model.kept.service = service
  } else model.service = service
  return model
}
