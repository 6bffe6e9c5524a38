/** The runs of the incident as the user described it, and what they show. */
import type { OnProgress } from '@shared/progress'
import type { IncidentAnswer } from '@shared/studies/surge/incident'
import { largest, sum } from '../../../linalg/vector'
import { sampleQuantile } from '../../../statistics/quantiles'
import { ends, retrySpan } from './clients'
import type { Run } from './run'
import type { Setup } from './setup'
import { Tally } from './tally'
import type { Calm, Trials } from './trials'

/** Runs are added until there are this many, or until this many attempts have been simulated. */
const effort = {
  always: { runs: 3, attempts: Infinity },
  least: { runs: 20, attempts: 3e6 },
  default: { runs: 400, attempts: 4e5 },
  /** When some runs recover and some do not. */
  nearTipping: { runs: 400, attempts: 1e6 },
}

type Found = Pick<
  IncidentAnswer,
  'runs' | 'recoveryProbability' | 'failureShare' | 'failureRange' | 'failuresEndAfter' | 'lastSuccess' | 'backlogDone'
>

export interface MainRuns extends Found {
  tally: Tally
  timeToRecover: number | null
}

/** What is kept of a run. A time is Infinity for what was not seen to happen. */
interface Summary {
  recovers: boolean
  sent: number
  failed: number
  calmAfter: number
  failuresEndAfter: number
  lastSuccess: number
  backlogDone: number
}

function summaryOf({ period, followedUntil, judgedFrom, policy }: Setup, run: Run): Summary {
  const { requests, endings, endedAt, counted, calmAt, recovers, failed, lastSuccess, stuckFrom } = run
  const { arrivals, jobs } = requests
  const lastFailed = endings.findLastIndex((ending, k) => ending > ends.succeeded && arrivals[k] <= (calmAt ?? 0))
  const backlogDone = largest(endedAt.subarray(0, jobs))
  const stoppedSucceeding = stuckFrom !== null || lastSuccess < judgedFrom - retrySpan(policy)
  return {
    recovers,
    sent: counted.end - counted.first,
    failed,
    calmAfter: (calmAt ?? Infinity) - period.until,
    failuresEndAfter: calmAt === null ? Infinity : Math.max(0, (arrivals[lastFailed] ?? 0) - period.until),
    lastSuccess: stoppedSucceeding ? Math.max(0, lastSuccess) : Infinity,
    // After `followedUntil` no more requests are sent, which would flatter a backlog that they compete with.
    backlogDone: jobs > 0 && (backlogDone <= followedUntil || arrivals.length === jobs) ? backlogDone : Infinity,
  }
}

/** The value that this share of the runs stay within; null if that is not finite, or there are no runs. */
function quantileOver(runs: Summary[], field: Exclude<keyof Summary, 'recovers'>, level = 0.5): number | null {
  const value = Float64Array.from(runs, (run) => run[field]).sort()[Math.floor(level * runs.length)]
  return Number.isFinite(value) ? value : null
}

export function playMainRuns(
  setup: Setup,
  calm: Calm,
  times: readonly number[],
  trials: Trials,
  report: OnProgress,
): MainRuns {
  const tally = new Tally(setup)
  const all: Summary[] = []
  const isShort = ({ runs, attempts }: typeof effort.default): boolean => all.length < runs && trials.spent < attempts
  const isMixed = (): boolean => all.some(({ recovers }) => recovers !== all[0].recovers)
  while ([effort.always, effort.least, isMixed() ? effort.nearTipping : effort.default].some(isShort)) {
    report({ stage: 'Simulating', fraction: Math.min(all.length / effort.least.runs, 1) })
    const run = trials.play(setup, calm, all.length, times)
    tally.add(run)
    all.push(summaryOf(setup, run))
  }
  const recovering = all.filter(({ recovers }) => recovers)
  const stuck = all.filter(({ recovers }) => !recovers)
  const sent = sum(all.map((run) => run.sent))
  const shares = Float64Array.from(all, (run) => run.sent && run.failed / run.sent)
  const [low, time, high] = [0.05, 0.5, 0.95].map((level) => quantileOver(all, 'backlogDone', level))
  return {
    tally,
    runs: all.length,
    recoveryProbability: recovering.length / all.length,
    failureShare: sent && sum(all.map((run) => run.failed)) / sent,
    failureRange: [sampleQuantile(shares, 0.05), sampleQuantile(shares, 0.95)],
    timeToRecover: quantileOver(recovering, 'calmAfter'),
    failuresEndAfter: quantileOver(recovering, 'failuresEndAfter'),
    lastSuccess: quantileOver(stuck, 'lastSuccess'),
    backlogDone: low === null || time === null || high === null ? null : { time, range: [low, high] },
  }
}
