/** Small pieces of text and axes that the presenters of queues share. */
import type { Axis } from '../charts/chart'
import type { Estimate } from '../scenario/simulation'
import { formatValue, type Unit } from '../units'
import type { WorkloadInfo } from '../workload'

export const loadAxis: Axis = { label: 'Utilisation', unit: 'percent', min: 0, max: 1 }

export const intervalText = ({ interval }: Estimate, unit: Unit = 'number'): string =>
  interval ? `${formatValue(interval[0], unit)} to ${formatValue(interval[1], unit)}` : 'too few requests'

export const scaledEstimate = ({ value, interval }: Estimate, factor: number): Estimate => ({
  value: value * factor,
  interval: interval && [interval[0] * factor, interval[1] * factor],
})

export const solvedAs = ({ solver, approximate }: { solver: string; approximate: boolean }): string =>
  `Solved as ${solver}${approximate ? '; the figures are approximate' : ''}.`

/** Of a study's results at many utilisations ("loads"), the one at the utilisation that was asked for. */
export const atStudyLoad = <Entry extends { load: number }>(answer: { load: number; loads: Entry[] }): Entry =>
  answer.loads.find(({ load }) => load === answer.load) ?? answer.loads[0]

/** The workload's own notes, and how its utilisation was changed. */
export const workloadNotes = ({ notes, service }: WorkloadInfo): string[] => [
  service.scaleKnown
    ? 'Each utilisation is reached by running the same traffic faster or slower.'
    : 'The log does not say how fast the server is, so the traffic is kept as measured and each utilisation is reached by a slower or faster server.',
  ...notes,
]
