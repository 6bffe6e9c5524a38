/** The two priority queues that the simulator needs, on typed arrays so that a run allocates nothing for each request. */

/** A binary heap of requests, smallest key first. */
export class RequestHeap {
  size = 0
  private keys: Float64Array = new Float64Array(256)
  private requests: Int32Array = new Int32Array(256)

  get minKey(): number {
    return this.keys[0]
  }

  push(request: number, key: number): void {
    if (this.size === this.keys.length) this.grow()
    const { keys, requests } = this
    let at = this.size++
    while (at > 0) {
      const parent = (at - 1) >> 1
      if (keys[parent] <= key) break
      keys[at] = keys[parent]
      requests[at] = requests[parent]
      at = parent
    }
    keys[at] = key
    requests[at] = request
  }

  /** Removes and returns the request with the smallest key. */
  pop(): number {
    const { keys, requests } = this
    const first = requests[0]
    const size = --this.size
    const key = keys[size]
    let at = 0
    for (let child = 1; child < size; child = 2 * at + 1) {
      // Without a branch that would be mispredicted half of the time. The place after the last still holds `key`.
      child += +(keys[child + 1] < keys[child])
      if (keys[child] >= key) break
      keys[at] = keys[child]
      requests[at] = requests[child]
      at = child
    }
    keys[at] = key
    requests[at] = requests[size]
    return first
  }

  /** Takes a request out, if it is there. It is searched for, so that `push` and `pop` need keep no index. */
  remove(request: number): boolean {
    const { keys, requests } = this
    let at = requests.indexOf(request)
    if (at < 0 || at >= this.size) return false
    // Each ancestor moves down one place, which keeps the order and leaves the root to be popped.
    for (; at > 0; at = (at - 1) >> 1) {
      keys[at] = keys[(at - 1) >> 1]
      requests[at] = requests[(at - 1) >> 1]
    }
    this.pop()
    return true
  }

  /** The requests, in no order. */
  list(): number[] {
    return Array.from(this.requests.subarray(0, this.size))
  }

  /** A copy with `offset` added to every key. */
  shifted(offset: number): RequestHeap {
    const copy = new RequestHeap()
    for (let at = 0; at < this.size; at++) copy.push(this.requests[at], this.keys[at] + offset)
    return copy
  }

  private grow(): void {
    const [keys, requests] = [new Float64Array(2 * this.size), new Int32Array(2 * this.size)]
    keys.set(this.keys)
    requests.set(this.requests)
    this.keys = keys
    this.requests = requests
  }
}

/** A tournament tree: one key for each station, any of which may change, and the station whose key is smallest. */
export class StationTree {
  readonly keys: Float64Array
  private readonly winners: Int32Array

  constructor(stations: number, key: number) {
    this.keys = new Float64Array(stations).fill(key)
    this.winners = new Int32Array(2 * stations)
    for (let node = 2 * stations - 1; node > 0; node--)
      this.winners[node] = node >= stations ? node - stations : this.winners[2 * node]
  }

  /** The station with the smallest key. */
  get first(): number {
    return this.winners[1]
  }

  get minKey(): number {
    return this.keys[this.winners[1]]
  }

  set(station: number, key: number): void {
    const { keys, winners } = this
    keys[station] = key
    for (let node = (station + keys.length) >> 1; node > 0; node >>= 1) {
      const left = winners[2 * node]
      const right = winners[2 * node + 1]
      // The one with the smaller key, without a branch.
      winners[node] = left ^ ((left ^ right) & -(keys[right] < keys[left]))
    }
  }
}
