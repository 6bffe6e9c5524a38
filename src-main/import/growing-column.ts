import type { Column } from '@shared/trace'
import { release } from '../engine/linalg/release'

/** A column that is made when it is first written, and grows as it fills. Memory that is never written costs nothing. */
export class GrowingColumn<Values extends Column> {
  private values: Values
  private capacity = 0
  private written = 0

  /** `absent` is the value of a row that is never written. */
  constructor(
    private readonly type: new (length: number) => Values,
    private readonly absent = 0,
  ) {
    this.values = new type(0)
  }

  /**
   * The array in which to write row `index`, which must come after every row written so far. The caller does the
   * writing, because one statement that stores into several types of array is compiled to much slower code.
   */
  withRow(index: number): Values {
    if (index >= this.capacity) this.grow(Math.max(4096, (index < 1 << 20 ? 8 : 2) * index))
    if (this.written < index && this.absent !== 0) this.values.fill(this.absent, this.written, index)
    this.written = index + 1
    return this.values
  }

  /** The first `length` values, in place; null if none was ever written. */
  view(length: number): Values | null {
    if (this.capacity === 0) return null
    if (this.capacity < length) this.grow(length)
    this.values.fill(this.absent, this.written, length)
    this.written = length
    return this.values.subarray(0, length) as Values
  }

  /** Writes `values` as the rows from `from` on, which must come after every row written so far. */
  append(from: number, values: Column): void {
    if (this.capacity < from + values.length) this.grow(from + values.length)
    this.withRow(from).set(values, from)
    this.written = from + values.length
  }

  /** Closes up the rows that `marks` has a 1 for. */
  remove(marks: Uint8Array): void {
    const values = this.view(marks.length)
    if (!values) return
    this.written = 0
    for (let row = 0; row < marks.length; row++) if (!marks[row]) values[this.written++] = values[row]
  }

  /** Hands the values over; null if none was ever written. */
  take(length: number): Values | null {
    const values = this.view(length)
    this.values = new this.type(0)
    this.capacity = 0
    return values
  }

  private grow(length: number): void {
    const larger = new this.type(length)
    larger.set(this.values.subarray(0, this.written))
    release(this.values)
    this.values = larger
    this.capacity = length
  }
}
