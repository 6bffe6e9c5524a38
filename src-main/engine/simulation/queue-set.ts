/** The queues of a running server: one for each node, or one for all behind a shared queue. */
import { StationTree } from './heaps'
import type { Station } from './station'

export class QueueSet {
  /** Each station's next finish. */
  finishes: StationTree
  /** For each queue, the requests sent to it and not yet answered. */
  connections: Int32Array
  /** For each queue, the requests that wait for a worker or hold one. */
  admitted: Int32Array
  readonly stations: Station[]

  /** `sizes` has the workers behind each queue. */
  constructor(
    readonly sizes: number[],
    private readonly makeStation: (size: number) => Station,
  ) {
    this.stations = sizes.map(makeStation)
    this.finishes = new StationTree(sizes.length, Infinity)
    this.connections = new Int32Array(sizes.length)
    this.admitted = new Int32Array(sizes.length)
  }

  /** To be called after each change to a station. */
  reschedule(queue: number): void {
    this.finishes.set(queue, this.stations[queue].nextFinish)
  }

  resize(queue: number, size: number, now: number): void {
    this.sizes[queue] = size
    this.stations[queue].resize(size, now)
    this.reschedule(queue)
  }

  /** Appends an empty queue. */
  add(size: number): void {
    this.sizes.push(size)
    this.stations.push(this.makeStation(size))
    this.connections = Int32Array.of(...this.connections, 0)
    this.admitted = Int32Array.of(...this.admitted, 0)
    this.finishes = new StationTree(this.sizes.length, Infinity)
    this.stations.forEach((_, queue) => this.reschedule(queue))
  }
}
