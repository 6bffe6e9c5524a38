/** A seeded generator, xoshiro128** (Blackman and Vigna 2021): the same numbers on every machine. */
export class Random {
  private readonly state = new Int32Array(4)

  /** Different `stream`s of one seed are independent, so each use of randomness can have its own. */
  constructor(seed: number, stream = 0) {
    let counter = mix(mix(seed | 0) + Math.floor(seed / 2 ** 32)) ^ mix(stream + 0x632be5ab)
    for (let i = 0; i < 4; i++) this.state[i] = mix((counter = (counter + 0x9e3779b9) | 0))
  }

  private next(): number {
    const s = this.state
    const scrambled = Math.imul(s[1], 5)
    const shifted = s[1] << 9
    s[2] ^= s[0]
    s[3] ^= s[1]
    s[1] ^= s[2]
    s[0] ^= s[3]
    s[2] ^= shifted
    s[3] = (s[3] << 11) | (s[3] >>> 21)
    return Math.imul((scrambled << 7) | (scrambled >>> 25), 9)
  }

  /** Uniform on the open interval (0, 1). */
  uniform(): number {
    return ((this.next() >>> 6) * 67108864 + (this.next() >>> 6) + 0.5) / 4503599627370496
  }

  /** An integer from 0 up to, but not including, `count`. */
  below(count: number): number {
    return Math.floor(this.uniform() * count)
  }

  /** Exponential with mean 1. */
  exponential(): number {
    return -Math.log(this.uniform())
  }

  /** Standard normal, by Box and Muller. */
  normal(): number {
    return Math.sqrt(2 * this.exponential()) * Math.cos(2 * Math.PI * this.uniform())
  }

  /** One step of a shuffle in place: swaps a random item from `place` onwards into `place`, and returns it. */
  shuffleStep<Item>(items: Item[], place: number): Item {
    const chosen = place + this.below(items.length - place)
    const item = items[chosen]
    items[chosen] = items[place]
    items[place] = item
    return item
  }

  /** A copy in random order (Fisher and Yates). */
  shuffled(values: Float64Array): Float64Array {
    const result = values.slice()
    for (let i = result.length - 1; i > 0; i--) {
      const j = this.below(i + 1)
      const held = result[i]
      result[i] = result[j]
      result[j] = held
    }
    return result
  }
}

function mix(value: number): number {
  value = Math.imul(value ^ (value >>> 16), 0x85ebca6b)
  value = Math.imul(value ^ (value >>> 13), 0xc2b2ae35)
  return value ^ (value >>> 16)
}
