/** A weighted histogram of times, in bins about 1% wide. A time's bin is read from the leading bits of its float. */
import { indicesOfPositive } from '../../linalg/vector'

const float = new Float32Array(1)
const bits = new Int32Array(float.buffer)

/** Dropping this many bits of a float's fraction leaves 64 bins from one power of two to the next. */
const dropped = 17
/** The bins reach from 2^-16 units to 2^32. Whatever lies outside goes into the first or the last. */
const firstBin = (127 - 16) << (23 - dropped)
const binCount = 48 << (23 - dropped)

function lowerEdge(bin: number): number {
  bits[0] = (bin + firstBin) << dropped
  return float[0]
}

export class Histogram {
  readonly weights = new Float64Array(binCount)
  private readonly perUnit: number

  /** `unit` is a typical time. */
  constructor(unit: number) {
    this.perUnit = 1 / unit
  }

  add(time: number, weight: number): void {
    float[0] = time * this.perUnit
    const bin = (bits[0] >> dropped) - firstBin
    this.weights[bin < 0 ? 0 : bin < binCount ? bin : binCount - 1] += weight
  }

  /** Adds a histogram of the same unit. */
  merge({ weights }: Histogram, factor = 1): void {
    for (let bin = 0; bin < binCount; bin++) this.weights[bin] += factor * weights[bin]
  }

  /** The middles of the bins that hold any weight, in rising order, with their weights. */
  entries(): { times: number[]; weights: number[] } {
    const held = indicesOfPositive(this.weights)
    return {
      times: held.map((bin) => (lowerEdge(bin) + lowerEdge(bin + 1)) / 2 / this.perUnit),
      weights: held.map((bin) => this.weights[bin]),
    }
  }

  /** The time with the weight `above` over it, by interpolation within its bin; 0 if that is the first. */
  timeUnder(above: number): number {
    const { weights } = this
    for (let bin = binCount - 1, tail = 0; bin > 0; tail += weights[bin--]) {
      if (tail + weights[bin] <= above) continue
      const [low, high] = [lowerEdge(bin), lowerEdge(bin + 1)]
      return (high - ((high - low) * (above - tail)) / weights[bin]) / this.perUnit
    }
    return 0
  }
}
