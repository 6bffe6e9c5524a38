/**
 * Counts a calibration's work, for its progress and its budget. The unit is one solve of the search's queue with 32 arrival
 * phases and one service phase. Time is not used, so that a fit is the same on every machine.
 */
export class Effort {
  private done = 0

  constructor(
    /** The progress reaches 80% here, and then slows down. */
    private readonly typical: number,
    private readonly budget: number,
    private readonly report: (fraction: number) => void,
  ) {}

  add(work: number): void {
    this.done += work
    const share = this.done / this.typical
    this.report(share < 1 ? 0.8 * share : 1 - 0.2 / share ** 2)
  }

  /** Whether the work so far, with `more`, stays within this share of the budget. */
  allows(share: number, more = 0): boolean {
    return this.done + more <= share * this.budget
  }
}
