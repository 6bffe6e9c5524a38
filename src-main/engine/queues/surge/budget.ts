import { Refusal } from '@shared/refusal'

/** The model is valid, but too large for this method; the caller may try a cheaper one. */
export class TooLarge extends Refusal {}

/** Limits on a solver's work, in units of about a nanosecond. */
export interface WorkLimit {
  /** Work that is known beforehand to pass this is refused. */
  planned: number
  /** Work under way is stopped at this. */
  max: number
}

/** A projection is only a guess, so it must pass the planned limit by this factor to be refused. */
const projectionMargin = 1.5

/**
 * Keeps a solver within a `WorkLimit`. It counts arithmetic, not time, so the same queues are too large on every
 * machine.
 */
export class Budget {
  spent = 0

  constructor(
    private readonly limit: WorkLimit,
    private readonly remedy: string,
    private readonly onSpend: () => void = () => {},
  ) {}

  refuse(cause = 'Solving this queue over time would take too long'): never {
    throw new TooLarge(`${cause}; ${this.remedy}.`)
  }

  /** Refuses if `work`, which is sure to come, is too much. */
  plan(work: number): void {
    if (work > this.limit.planned) this.refuse()
  }

  /** Refuses if `work`, which is likely to come, is clearly too much. */
  project(work: number): void {
    this.plan(work / projectionMargin)
  }

  spend(work: number): void {
    this.plan(work)
    if ((this.spent += work) > this.limit.max) this.refuse()
    this.onSpend()
  }
}

/** The state probabilities `p` of a chain, and the expected numbers of requests that have arrived and been rejected. */
export interface ChainState {
  p: Float64Array
  arrived: number
  rejected: number
}

/** Advances the state by `duration` seconds. The same chain will run for `remaining` seconds after that. */
export type Stepper = (state: ChainState, duration: number, remaining: number) => ChainState
