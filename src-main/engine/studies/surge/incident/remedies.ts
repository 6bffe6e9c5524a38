/** What would help against a retry storm, each remedy tried by itself on the same requests. */
import { sizeOf } from '@shared/server'
import { reliably, type Remedy, type RemedyKind } from '@shared/studies/surge/incident'
import type { SurgeSettings } from '@shared/studies/surge/schema'
import { queueSizes } from '../../../simulation/stations'
import type { Setup } from './setup'
import type { Trials } from './trials'

interface Candidate {
  kind: RemedyKind
  /** From the mildest to the strongest. The first that recovers reliably is taken, or else the last. */
  values: number[]
  change(value: number): Partial<SurgeSettings>
}

const twoDigits = (value: number): number => Number(value.toPrecision(2))

/** Queue limits at which a full queue is served in a half and a quarter of the time that a request can spare. */
function queueLimits({ server, policy: { timeout, startBacklog }, ownTime, lastingThroughput }: Setup): number[] {
  if (timeout === undefined || startBacklog) return []
  const servedInTime = (Math.max(0, timeout - ownTime) * lastingThroughput) / queueSizes(server).length
  return [0.5, 0.25]
    .map((share) => twoDigits(Math.floor(share * servedInTime)))
    .filter((limit) => limit < (server.queueLimit ?? Infinity))
}

function candidatesFor(setup: Setup): Candidate[] {
  const { timeout, retries = 0, retryBudget = Infinity, cancelAbandoned, backoff = 0, threads } = setup.policy
  const workers = sizeOf(setup.server.limit)
  const wait = twoDigits(timeout ?? 20 * setup.ownTime)
  const ifRetried = (values: number[]): number[] => (retries > 0 ? values : [])
  return [
    { kind: 'queue-limit', values: queueLimits(setup), change: (backlog) => ({ backlog }) },
    {
      kind: 'fewer-retries',
      values: [Math.ceil(retries / 2), 1, 0].filter((fewer) => fewer < retries),
      change: (fewer) => ({ retries: fewer }),
    },
    {
      kind: 'retry-budget',
      values: ifRetried([0.1].filter((share) => share < retryBudget)),
      change: (share) => ({ retryBudget: share }),
    },
    {
      kind: 'cancel',
      values: timeout === undefined || cancelAbandoned ? [] : [1],
      change: () => ({ cancelAbandoned: true }),
    },
    {
      kind: 'backoff',
      values: ifRetried(backoff < wait ? [wait] : []),
      change: (seconds) => ({ backoff: seconds, jitter: true }),
    },
    {
      kind: 'more-workers',
      values: [1.25, 1.5, 2, 3, 4].map((multiple) => Math.ceil(multiple * workers)),
      change: (more) => ({ workers: more, threads: threads && Math.max(threads, more) }),
    },
  ]
}

/** Those that recover reliably come first, by their failure share; then the others, by their chance of recovering. */
function byEffect(a: Remedy, b: Remedy): number {
  const chance = ({ recoveryProbability }: Remedy): number => Math.min(recoveryProbability, reliably)
  return chance(b) - chance(a) || a.failureShare - b.failureShare
}

/** `isComplete` is false if the limit on work left some remedies untried. */
export function remediesFor(
  setup: Setup,
  changed: (change: Partial<SurgeSettings>) => Setup,
  trials: Trials,
): { remedies: Remedy[]; isComplete: boolean } {
  const remedies: Remedy[] = []
  for (const { kind, values, change } of candidatesFor(setup))
    for (const value of new Set(values)) {
      const isLast = value === values[values.length - 1]
      const fate = trials.fateOf(changed(change(value)), !isLast)
      if (!fate) return { remedies: remedies.sort(byEffect), isComplete: false }
      if (!isLast && fate.recoveryProbability < reliably) continue
      remedies.push({ kind, value: kind === 'cancel' ? null : value, ...fate })
      break
    }
  return { remedies: remedies.sort(byEffect), isComplete: true }
}
