import type { Column } from '@shared/trace'

/** A column that is made when it is first written, and grows as it fills. Memory that is never written costs nothing. */
export class GrowingColumn<Values extends Column> {
  private values: Values
  private written = 0

  constructor(
    private readonly type: new (length: number) => Values,
    private readonly absent = 0,
  ) {
    this.values = new type(0)
  }

  set(index: number, value: number): void {
    if (index >= this.values.length) this.grow(Math.max(4096, (index < 1 << 20 ? 8 : 2) * index))
    while (this.written < index) this.values[this.written++] = this.absent
    this.values[index] = value
    this.written = index + 1
  }

  /** Hands the values over; null if none was ever written. */
  take(length: number): Values | null {
    if (this.values.length === 0) return null
    if (this.values.length < length) this.grow(length)
    const values = this.values.fill(this.absent, this.written, length).subarray(0, length) as Values
    this.values = new this.type(0)
    return values
  }

  private grow(length: number): void {
    const larger = new this.type(length)
    larger.set(this.values)
    this.values = larger
  }
}
