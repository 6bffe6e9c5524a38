import type { Distribution, MarkedProcess } from '@shared/distributions'
import { distributionMoments, fromPh, spedUpProcess, toPh } from '../../models/convert'
import { phWithMean } from '../../models/ph'

export interface MarkedScenario {
  arrival: { kind: 'mmap'; D0: number[][]; D: number[][][] }
  service: { kind: 'by-class'; classes: Distribution[] }
}

/** A marked process as a Scenario writes it: a class of request for each service scale, the quickest first. */
export function markedScenario(
  { D0, D1, serviceScale, serviceShape }: MarkedProcess,
  given: Distribution,
): MarkedScenario {
  const service = serviceShape ? fromPh(phWithMean(toPh(serviceShape), distributionMoments(given).mean)) : given
  const entered = serviceScale.filter((_, j) => D1.some((row) => row[j] > 0))
  const scales = [...new Set(entered)].sort((a, b) => a - b)
  const D = scales.map((scale) => D1.map((row) => row.map((rate, j) => (serviceScale[j] === scale ? rate : 0))))
  return {
    arrival: { kind: 'mmap', D0, D },
    service: { kind: 'by-class', classes: scales.map((scale) => spedUpProcess(service, 1 / scale) as Distribution) },
  }
}
