/** An incident is a surge with time-outs, retries, a lost node or a starting backlog. See docs/surge.md. */
import { z } from 'zod'
import { instant } from '../../scenario/surges'

export const incidentLimits = { retries: 100, startBacklog: 1_000_000 } as const

export const incidentFields = {
  /** Seconds after which a client gives up on an attempt. */
  timeout: z.number().min(1e-6).max(1e9).optional(),
  /** Further attempts after one that timed out, was rejected, or was lost with its node. */
  retries: z.int().min(0).max(incidentLimits.retries).optional(),
  /** Seconds before the first retry. Each later retry waits twice as long, up to `backoffDoublings` times. */
  backoff: z.number().min(0).max(1e9).optional(),
  /** Whether each back-off is drawn evenly between 0 and its full length. */
  jitter: z.boolean().optional(),
  /** The retries that all clients together may send, as a share of the new requests. */
  retryBudget: z.number().min(0).max(1).optional(),
  /** Whether the server drops an attempt, waiting or in service, when its client gives up. */
  cancelAbandoned: z.boolean().optional(),
  /** Nodes that crash together. With a null duration they never come back. */
  lostNodes: z
    .object({
      count: z.int().min(1).max(10_000).default(1),
      from: instant,
      duration: z.number().positive().max(1e12).nullable(),
    })
    .optional(),
  /** For a server of shared cores: the requests that each node works on at once. The rest wait in order. */
  threads: z.int().min(1).max(1_000_000).optional(),
  /** Jobs that are in the queue at time 0. They do not time out. */
  startBacklog: z.int().min(0).max(incidentLimits.startBacklog).optional(),
}

export type IncidentSettings = z.output<z.ZodObject<typeof incidentFields>>

export const isIncident = ({ timeout, retries, lostNodes, startBacklog }: IncidentSettings): boolean =>
  timeout !== undefined || lostNodes !== undefined || Boolean(retries) || Boolean(startBacklog)

/** A calm log cannot show how many threads share the cores. Unless it saw more in flight, this many are assumed. */
export const defaultThreadsPerCore = 32

export const backoffDoublings = 6

/** An unused retry budget is saved up for this many seconds of everyday traffic, and for at least this many retries. */
export const budgetSavings = { seconds: 10, retries: 10 } as const

/** A setup counts as recovering if it does so in at least this share of the runs. */
export const reliably = 0.9

/** How one setup fared over several runs. */
export interface Fate {
  runs: number
  /** The share of the runs that recover. */
  recoveryProbability: number
  failureShare: number
}

export type RemedyKind = 'queue-limit' | 'fewer-retries' | 'retry-budget' | 'more-workers' | 'cancel' | 'backoff'

export interface Remedy extends Fate {
  kind: RemedyKind
  /** The queue limit, retries, budget, workers of each node, or seconds of back-off. Null for `cancel`. */
  value: number | null
}

export interface TippingPoint {
  /** The highest everyday requests a second from which the server recovers `reliably`. */
  rate: number
  /** Each rate that was tried, in rising order. Empty without retries, where the rate is the max throughput. */
  tried: { rate: number; runs: number; recoveryProbability: number }[]
}

/** Requests a second in equal steps of time, as means over the runs. */
export interface Flows {
  /** The middle of each step. */
  times: number[]
  /** New requests. */
  sent: number[]
  /** New requests and retries. */
  attempts: number[]
  /** Answers that reached a client in time. */
  succeeded: number[]
}

export interface IncidentAnswer extends Fate {
  /** From the start of the first thing that goes wrong to the end of the last, or to its start if it never ends. */
  period: { from: number; until: number; lasts: boolean }
  /** The failure share of the lowest and the highest twentieth of the runs. */
  failureRange: [low: number, high: number]
  /** The expected numbers of requests whose last attempt ended in each way. */
  failures: { timedOut: number; rejected: number; lost: number }
  /** Seconds from `period.until` until requests stop failing, in the median run that recovers. Null if not seen. */
  failuresEndAfter: number | null
  /** When the last request that succeeds is answered, in the median run that does not recover; null if some go on. */
  lastSuccess: number | null
  /** The share of attempts that fail at the lasting traffic with no surge and no retries. */
  calmFailureShare: number
  /** The mean rate of the baseline traffic up to the horizon. */
  everydayRate: number
  /** The max throughput of the nodes that are there in the end. */
  lastingThroughput: number
  /** The attempts for each request when all of them fail. */
  amplification: number
  /** The time up to which a run is given the chance to recover. */
  followedUntil: number
  flows: Flows
  /** Null without a time-out or retries, without everyday traffic, or when the surge is too large for the search. */
  tippingPoint: TippingPoint | null
  /** The same clients with nothing going wrong. Null if the server recovers reliably. */
  undisturbed: Fate | null
  /** Each by itself, the best first. Empty if there is nothing to cure. */
  remedies: Remedy[]
  /** When the starting backlog is done, in the median run and in 90% of the runs. Null if not by `followedUntil`. */
  backlogDone: { time: number; range: [low: number, high: number] } | null
}
