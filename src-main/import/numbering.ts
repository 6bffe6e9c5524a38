/** A copy of a piece of a line. The piece itself would keep the whole block of text that it was cut from in memory. */
export const detached = (text: string): string => Buffer.from(text).toString()

/** Gives names the numbers 0, 1, 2 and so on, in the order in which they are first seen. */
export class Numbering {
  private readonly numbers = new Map<string, number>()
  /** Whether a name was turned away because there were `maxNames` already. */
  overflowed = false

  constructor(private readonly maxNames: number) {}

  /** NaN for a new name when there is no room for it. */
  numberOf(name: string): number {
    const known = this.numbers.get(name)
    if (known !== undefined) return known
    if ((this.overflowed ||= this.numbers.size >= this.maxNames)) return NaN
    this.numbers.set(detached(name), this.numbers.size)
    return this.numbers.size - 1
  }

  names(): string[] {
    return [...this.numbers.keys()]
  }
}
