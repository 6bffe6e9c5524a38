import { Refusal } from '@shared/refusal'

/** The model is valid, but too large for this method; the caller may try a cheaper one. */
export class TooLarge extends Refusal {}

/**
 * A limit on a solver's work, in units of about a nanosecond. It counts arithmetic, not time, so that the same queues
 * are too large on every machine.
 */
export class Budget {
  spent = 0

  constructor(
    private readonly limit: number,
    private readonly remedy: string,
    private readonly onSpend: () => void = () => {},
  ) {}

  refuse(cause = 'Solving this queue over time would take too long'): never {
    throw new TooLarge(`${cause}; ${this.remedy}.`)
  }

  covers(work: number): boolean {
    return this.spent + work <= this.limit
  }

  spend(work: number): void {
    if ((this.spent += work) > this.limit) this.refuse()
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
