/** The key figures of a learned server: today's latency, and what is known of its limit. */
import type { KeyFigure } from '../../presentation'
import { formatCount, formatNumber, formatSeconds } from '../../units'
import { basisOn } from '../figures'
import type { ServerAnswer } from './schema'
import { rangeText } from './wording'

/** The rate of the knee; null unless the limit is known and the server gives back today's latency. */
export const kneeRateOf = ({ learned, curve }: ServerAnswer): number | null =>
  (learned.replay.agrees && !learned.bound && curve?.kneeRate) || null

/** Where the server runs out: in users for a closed load test, and else in requests a second. */
export function limitFigure(answer: ServerAnswer, at: 'knee' | 'saturation'): KeyFigure {
  const { learned, known, closed } = answer
  const { bound, maxRate, maxRateRange, measured } = learned
  const basis = basisOn({ server: learned, known })
  if (closed?.kneeUsers) {
    const [low, high] = closed.kneeUsersRange?.map(formatCount) ?? []
    const detail = low === high ? undefined : `${low} to ${high}`
    return { label: 'Users at the knee', value: { value: Math.max(1, closed.kneeUsers), unit: 'count' }, detail, basis }
  }
  if (maxRate === null)
    return {
      label: 'Highest throughput carried',
      value: { value: Math.max(bound?.rate ?? 0, measured.rate), unit: 'rate' },
      detail: `${formatNumber(measured.rate)}/s on average`,
      basis: 'measured',
    }
  const knee = at === 'knee' ? kneeRateOf(answer) : null
  return knee === null
    ? {
        label: 'Saturates at',
        value: { value: maxRate, unit: 'rate' },
        detail: maxRateRange ? rangeText(maxRateRange, 'rate') : undefined,
        basis,
      }
    : {
        label: 'The knee',
        value: { value: knee, unit: 'rate' },
        detail: `saturates at ${formatNumber(maxRate)}/s`,
        basis,
      }
}

export function serverFigures(answer: ServerAnswer, at: 'knee' | 'saturation' = 'saturation'): KeyFigure[] {
  const { learned, known } = answer
  const { measured, utilization } = learned
  const p99 = { label: 'p99 latency', value: { value: measured.p99, unit: 'seconds' }, basis: 'measured' } as const
  if (utilization === null)
    return [
      { label: 'Mean latency', value: { value: measured.meanResponse, unit: 'seconds' }, basis: 'measured' },
      p99,
      limitFigure(answer, at),
    ]
  return [
    { ...p99, detail: `mean ${formatSeconds(measured.meanResponse)}` },
    {
      label: 'Utilisation',
      value: { value: Math.min(1, utilization), unit: 'percent' },
      detail: `at ${formatNumber(measured.rate)} requests a second`,
      basis: basisOn({ server: learned, known }),
    },
    limitFigure(answer, at),
  ]
}
