/** What is known of the users of a closed load test, who each wait for an answer before they send again. */

/** What was measured while about this many users were active. */
export interface UserLevel {
  users: number
  requests: number
  /** Requests a second. */
  throughput: number
  meanLatency: number
}

/** What a test with this many users is predicted to measure. */
export interface UsersPoint extends Omit<UserLevel, 'requests'> {
  /** A high percentile of the latency: p99 unless a study says otherwise. */
  quantile: number
}

export interface ClosedLoad {
  /** The max users active at once. */
  users: number
  /** The mean pause between an answer and the same user's next request, in seconds. */
  thinkTime: number
  /** The standard error of `thinkTime`, in seconds. */
  thinkTimeError: number
  /** The squared coefficient of variation of the pauses: 0 if fixed, 1 if exponential. Null if it cannot be told. */
  thinkScv: number | null
  /** The users past which throughput stops growing and latency grows instead. Null when the limit is unknown. */
  kneeUsers: number | null
  kneeUsersRange: [number, number] | null
  ramping: boolean
  /** Where `users` is from: the user, the log, or a number of requests in flight that never changed. */
  source: 'given' | 'logged' | 'concurrency'
  /** By rising users; a single level for fixed users. */
  levels: UserLevel[]
  warnings: string[]
}

/**
 * Why a log is taken as open traffic. 'open': nothing shows users who wait. 'paced': there are users, but a timer sets
 * their rate. 'unclear': it is a load test, but its users or their think time cannot be learned.
 */
export interface NotClosed {
  kind: 'open' | 'paced' | 'unclear'
  reason: string
}
