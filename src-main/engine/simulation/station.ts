/** A station is one queue with its workers, advanced event by event. Each order of service implements this. */
export interface Station {
  /** When the next request will finish if no other arrives; Infinity when the station is empty. */
  readonly nextFinish: number
  /** Takes a request in. `now` may not be later than `nextFinish`. */
  arrive(request: number, now: number): void
  /** Advances to `nextFinish`, and returns the request that finishes then. */
  finish(): number
  /** Takes out a request that is here, waiting or in service. What was done for it is lost. */
  cancel(request: number, now: number): void
  /** Changes the number of workers, to 1 or more. No request is lost. */
  resize(workers: number, now: number): void
  /** The requests that are being served. */
  inService(): number[]
}

/** Where a station finds out about its requests, and records their waiting. */
export interface Ledger {
  /**
   * `start` plus the request's work: when it would end if nothing held it up. It is asked once for each visit, and
   * first come, first served asks when service starts, so the work may be drawn then.
   */
  endOf(request: number, start: number): number
  /** A station adds each request's wait to its entry. */
  waits: Float64Array
  classes?: Uint8Array
}
