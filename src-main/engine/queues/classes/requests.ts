/** The arrivals and service times of each class of a scenario, in the one form that the solver and the simulator take. */
import type { Distribution, MapProcess, Process } from '@shared/distributions'
import { Refusal } from '@shared/refusal'
import type { FullScenario } from '@shared/scenario/classes'
import { counted } from '@shared/wording'
import { add, fromRows, rowSums, scale, type Matrix } from '../../linalg/matrix'
import { dot, normalized, sum, vectorOf, type Vector } from '../../linalg/vector'
import { distributionMoments, processRate, refuseSilence, toMap } from '../../models/convert'
import { mapOf, phaseShares } from '../../models/map'

export interface RequestClasses {
  D0: Matrix
  /** For each class, the highest priority first. `rate` counts requests, and not batches. */
  classes: { D: Matrix; service: Distribution | MapProcess; rate: number; meanService: number }[]
  /** The probabilities of batches of 1, 2, 3 and so on. */
  batch: Vector
}

/** The distributions and processes that a scenario holds, to ask which of them phases can only approximate. */
export const partsOf = ({ arrival, service }: FullScenario): Process[] => [
  ...(arrival.kind === 'mmap' ? [] : [arrival]),
  ...(service.kind === 'by-class' ? service.classes : [service]),
]

function marksOf({ arrival, classes }: FullScenario): { D0: Matrix; D: Matrix[] } {
  if (arrival.kind === 'mmap') {
    if (classes) throw new Refusal('An "mmap" gives each request its class already; leave out "classes".')
    const D = arrival.D.map(fromRows)
    return {
      D0: mapOf(
        fromRows(arrival.D0),
        D.reduce((a, b) => add(a, b)),
      ).D0,
      D,
    }
  }
  refuseSilence(arrival)
  const { D0, D1 } = toMap(arrival)
  const shares = normalized(Float64Array.from(classes && 'shares' in classes ? classes.shares : [1]))
  return { D0, D: Array.from(shares, (share) => scale(D1, share)) }
}

export function requestClassesOf(scenario: FullScenario): RequestClasses {
  const { service, batchSizes = [1] } = scenario
  const { D0, D } = marksOf(scenario)
  if (service.kind === 'by-class' && service.classes.length !== D.length)
    throw new Refusal(
      `The service has ${counted(service.classes.length, 'distribution')} and the arrivals have ${D.length === 1 ? 'one class' : `${D.length} classes`}; give as many "shares" under "classes", or matrices in an "mmap".`,
    )
  const batch = normalized(Float64Array.from(batchSizes.slice(0, 1 + batchSizes.findLastIndex((weight) => weight > 0))))
  const meanBatch = sum(vectorOf(batch.length, (k) => (k + 1) * batch[k]))
  const shares = phaseShares({ D0, D1: D.reduce((a, b) => add(a, b)) })
  const classes = D.map((own, k) => {
    const rate = meanBatch * dot(shares, rowSums(own))
    if (rate === 0) throw new Refusal(`No request of class ${k + 1} arrives in the long run; remove its matrix from D.`)
    const served = service.kind === 'by-class' ? service.classes[k] : service
    const meanService = served.kind === 'map' ? 1 / processRate(served) : distributionMoments(served).mean
    return { D: own, service: served, rate, meanService }
  })
  return { D0, classes, batch }
}

export const utilizationOf = (classes: RequestClasses['classes']): number =>
  sum(classes.map(({ rate, meanService }) => rate * meanService))
