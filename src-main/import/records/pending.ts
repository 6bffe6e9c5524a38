import { detached } from '../numbering'

/** More requests than this are never in flight at once, so the oldest of them has been lost. */
const maxPending = 100_000

/** Holds the first lines of requests until their last lines come, in bounded memory. */
export class Pending<Value> {
  private readonly values = new Map<string, Value>()

  /** `abandon` is given each value that is replaced, pushed out, or still held at the end. */
  constructor(private readonly abandon: (value: Value) => void) {}

  get(key: string): Value | undefined {
    return this.values.get(key)
  }

  set(key: string, value: Value): void {
    const replaced = this.take(key)
    if (replaced !== undefined) this.abandon(replaced)
    if (this.values.size >= maxPending) this.abandonOldest(maxPending / 10)
    this.values.set(detached(key), value)
  }

  take(key: string): Value | undefined {
    const value = this.values.get(key)
    this.values.delete(key)
    return value
  }

  end(): void {
    this.abandonOldest(this.values.size)
  }

  private abandonOldest(count: number): void {
    for (const [key, value] of this.values) {
      if (count-- === 0) return
      this.values.delete(key)
      this.abandon(value)
    }
  }
}

/** A piece of a line, made fit to be held: short, and apart from the block of text that it was cut from. */
export const held = (text = '', maxLength = 500): string => detached(text.slice(0, maxLength))
