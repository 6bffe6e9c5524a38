import { Refusal } from '@shared/refusal'

/** The model is valid, but too large for this way of solving it; a cheaper way may be tried. */
export class TooLarge extends Refusal {}

/** Counts arithmetic, not time, so that what is refused does not depend on the machine. A unit is about a nanosecond. */
export class Budget {
  constructor(
    private left: number,
    private readonly remedy: string,
    private readonly onSpend: () => void = () => {},
  ) {}

  refuse(cause = 'Following this queue would take too long'): never {
    throw new TooLarge(`${cause}; ${this.remedy}.`)
  }

  covers(work: number): boolean {
    return work <= this.left
  }

  spend(work: number): void {
    if ((this.left -= work) < 0) this.refuse()
    this.onSpend()
  }
}

/** A law on a chain's states, with the expected numbers of requests that have arrived and been refused so far. */
export interface ChainState {
  p: Float64Array
  arrived: number
  refused: number
}

/** Carries a course forward by `duration`; the same chain will go on for `remaining` after that. */
export type Stepper = (course: ChainState, duration: number, remaining: number) => ChainState
