/** Clients that time out and retry, and the attempts that they send to a running server. */
import { backoffDoublings, budgetSavings, type IncidentSettings } from '@shared/studies/surge/incident'
import { formatCount } from '@shared/units'
import type { Server } from '@shared/server'
import { TooLarge } from '../../../queues/surge/budget'
import { RequestHeap } from '../../../simulation/heaps'
import { Random } from '../../../simulation/random'
import { emptyOutcome, rejected, type Demands, type Outcome } from '../../../simulation/requests'
import { noRequest, RunningServer } from '../../../simulation/running-server'

/** The max number of attempts in one run. Each takes about 50 bytes. */
export const maxAttempts = 4e6

/** How a request ended. A failed one ended as its last attempt did. */
export const ends = { pending: 0, succeeded: 1, timedOut: 2, rejected: 3, lost: 4 } as const

/** The first `jobs` requests are a backlog: they have no client, and are sent again if their node is lost. */
export interface RunRequests extends Demands {
  arrivals: Float64Array
  jobs: number
}

export interface ClientPolicy extends IncidentSettings {
  /** Sets how many retries a budget can save up. */
  everydayRate: number
}

/** The full back-off before retry number `retry`, from 1. */
export const backoffBefore = ({ backoff = 0 }: IncidentSettings, retry: number): number =>
  backoff * 2 ** Math.min(retry - 1, backoffDoublings)

/** The longest time from a request's first attempt to its last time-out. */
export function retrySpan(policy: IncidentSettings): number {
  const { timeout = 0, retries = 0 } = policy
  let span = timeout
  for (let retry = 1; retry <= retries; retry++) span += backoffBefore(policy, retry) + timeout
  return span
}

/** The attempts for each request, in the long run, when all of them fail. */
export const amplificationOf = ({ retries = 0, retryBudget = Infinity }: IncidentSettings): number =>
  1 + Math.min(retries, retryBudget)

/** Arrays with an entry for each attempt. They are kept from run to run. */
export class AttemptBuffers {
  work = new Float64Array(0)
  outside = new Float64Array(0)
  sentAt = new Float64Array(0)
  /** The request whose client waits for the attempt, or `noRequest` once none does. */
  awaitedBy = new Int32Array(0)
  outcome: Outcome = emptyOutcome(0)

  reserve(wanted: number): void {
    if (wanted <= this.work.length) return
    const count = Math.min(maxAttempts, Math.ceil(1.2 * wanted))
    this.work = new Float64Array(count)
    this.outside = new Float64Array(count)
    this.sentAt = new Float64Array(count)
    this.awaitedBy = new Int32Array(count)
    this.outcome = emptyOutcome(count)
  }
}

/** Attempts are numbered in the order sent, which is also the order in which they time out. A retry has the same work. */
export class Clients {
  readonly server: RunningServer
  /** One of `ends` for each request, and the time of that end. */
  readonly endings: Uint8Array
  readonly endedAt: Float64Array
  /** The number sent so far. */
  attempts = 0
  /** The attempts in the server, abandoned ones included. */
  inFlight = 0
  jobsLeft: number
  lastSuccess = -Infinity
  private readonly retriesSent: Uint8Array
  private readonly backingOff = new RequestHeap()
  private readonly timeout: number
  private readonly maxTokens: number
  /** The retries that the budget allows now. */
  private tokens: number
  /** No attempt before this one can still time out. */
  private oldest = 0
  private readonly capacity: number
  private readonly random: Random

  constructor(
    server: Server,
    private readonly policy: ClientPolicy,
    private readonly requests: RunRequests,
    private readonly buffers: AttemptBuffers,
    seed: number,
  ) {
    const { retries = 0, retryBudget, timeout = Infinity, everydayRate, lostNodes } = policy
    const { arrivals, jobs, outside } = requests
    const count = Math.min(maxAttempts, (arrivals.length - jobs) * (1 + retries) + jobs * (lostNodes ? 2 : 1))
    buffers.reserve(count)
    const demands = { work: buffers.work.subarray(0, count), outside: outside && buffers.outside }
    const outcome = { ...buffers.outcome, waits: buffers.outcome.waits.subarray(0, count) }
    this.server = new RunningServer(server, demands, outcome, seed)
    this.capacity = count
    this.endings = new Uint8Array(arrivals.length)
    this.endedAt = new Float64Array(arrivals.length)
    this.retriesSent = new Uint8Array(arrivals.length)
    this.jobsLeft = jobs
    this.timeout = timeout
    this.tokens = this.maxTokens =
      retryBudget === undefined
        ? Infinity
        : retryBudget && Math.max(budgetSavings.retries, retryBudget * everydayRate * budgetSavings.seconds)
    this.random = new Random(seed, 42)
  }

  /** The attempts in the server, and the retries that are about to be sent. */
  get outstanding(): number {
    return this.inFlight + this.backingOff.size
  }

  get nextTimeout(): number {
    const { awaitedBy, sentAt } = this.buffers
    while (this.oldest < this.attempts && awaitedBy[this.oldest] < this.requests.jobs) this.oldest++
    return this.oldest < this.attempts ? sentAt[this.oldest] + this.timeout : Infinity
  }

  get nextRetry(): number {
    return this.backingOff.size > 0 ? this.backingOff.minKey : Infinity
  }

  sendNew(request: number, now: number): void {
    this.tokens = Math.min(this.maxTokens, this.tokens + (this.policy.retryBudget ?? 0))
    this.send(request, now)
  }

  sendRetry(now: number): void {
    this.send(this.backingOff.pop(), now)
  }

  /** Plays the time-out at `nextTimeout`. */
  timeOut(now: number): void {
    const attempt = this.oldest
    if (this.policy.cancelAbandoned && this.server.cancel(attempt, now)) this.inFlight--
    this.settle(attempt, ends.timedOut, now)
  }

  /** Plays the server's next event. */
  step(now: number): void {
    const attempt = this.server.step()
    if (attempt === noRequest) return
    this.inFlight--
    this.settle(attempt, this.buffers.outcome.latencies[attempt] === rejected ? ends.rejected : ends.succeeded, now)
  }

  /** The retries of what was lost are sent only once all of these nodes are out of the balancer. */
  loseNodes(count: number, now: number): void {
    for (let node = 0; node < count; node++)
      for (const attempt of this.server.loseNode(node, now)) {
        this.inFlight--
        this.settle(attempt, ends.lost, now)
      }
  }

  private send(request: number, now: number): void {
    const { buffers, requests } = this
    if (this.attempts === this.capacity)
      throw new TooLarge(
        `With its retries this surge has over ${formatCount(maxAttempts)} attempts, too many to simulate; shorten the time, or divide both the traffic and the workers by ten.`,
      )
    const attempt = this.attempts++
    buffers.work[attempt] = requests.work[request]
    if (requests.outside) buffers.outside[attempt] = requests.outside[request]
    buffers.sentAt[attempt] = now
    buffers.awaitedBy[attempt] = request
    if (this.server.send(attempt, now) === noRequest) this.inFlight++
    else this.settle(attempt, ends.rejected, now)
  }

  /** Tells the attempt's client, if it still waits, how the attempt ended. */
  private settle(attempt: number, how: number, now: number): void {
    const request = this.buffers.awaitedBy[attempt]
    if (request === noRequest) return
    this.buffers.awaitedBy[attempt] = noRequest
    if (request < this.requests.jobs) {
      if (how === ends.lost) return this.backingOff.push(request, now)
      this.jobsLeft--
    } else if (how === ends.succeeded) this.lastSuccess = now
    else if (this.mayRetry(request, now)) {
      this.tokens--
      const wait = backoffBefore(this.policy, ++this.retriesSent[request])
      return this.backingOff.push(request, now + (this.policy.jitter ? wait * this.random.uniform() : wait))
    }
    this.endings[request] = how
    this.endedAt[request] = now
  }

  /** Nothing is retried before time 0, so that a run starts calm however long its warm-up is. */
  private mayRetry(request: number, now: number): boolean {
    return now >= 0 && this.retriesSent[request] < (this.policy.retries ?? 0) && this.tokens >= 1
  }
}
