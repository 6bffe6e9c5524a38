/** Checks played requests against the target, corrected by what the server misses of the latency that the log measured. */
import type { Compliance } from '@shared/compliance'
import { complianceOf, type TimedSample } from '../../simulation/compliance'
import type { Outcome } from '../../simulation/requests'
import { isCounted, statisticOf, type Selected } from '../../simulation/statistic'
import type { Played } from './traffic'

export const samplesOf = ({ requests, labels, bypassed }: Played, { waits, latencies }: Outcome): TimedSample[] => [
  { arrivals: requests.arrivals, waits, latencies, ...labels },
  bypassed,
]

export class Judge {
  /** `today` is the statistic as measured, and as the learned server plays the same requests. */
  constructor(
    private readonly statistic: Selected,
    private readonly limit: number,
    private readonly today?: { measured: number; played: number },
  ) {}

  /** Null when no request counts. */
  valueOf(samples: TimedSample[]): number | null {
    if (!isCounted(samples, this.statistic)) return null
    const played = statisticOf(samples, this.statistic)
    return Math.max(0, played + this.correction(played))
  }

  meets(samples: TimedSample[]): boolean {
    return (this.valueOf(samples) ?? 0) <= this.limit
  }

  compliance(samples: TimedSample[]): Compliance {
    return complianceOf(samples, this.statistic, this.limit - this.correction(statisticOf(samples, this.statistic)))
  }

  private correction(played: number): number {
    const { today } = this
    if (!today) return 0
    return (today.measured - today.played) * (today.played > 0 ? Math.min(1, played / today.played) : 1)
  }
}
