/** Reduces queue-length distributions over time to the `transient` field of a Result. */
import { clamp } from '@shared/clamp'
import type { Scenario } from '@shared/scenario'
import type { Transient } from '@shared/scenario/surges'
import { range, sum, type Vector } from '../../linalg/vector'
import { searchSorted } from '../../statistics/sort-order'
import { sortedTimes } from './timeline'
import type { Snapshot } from './transient-solver'

const probability = (value: number): number => clamp(value, 0, 1)

/** P(Q > x), summed from the top so that small tails keep their digits. */
export function tailOf(pmf: Vector): (x: number) => number {
  const tail = new Float64Array(pmf.length)
  for (let x = pmf.length - 2; x >= 0; x--) tail[x] = tail[x + 1] + pmf[x + 1]
  return (x) => probability(tail[x] ?? 0)
}

function quantile(pmf: Vector, level: number): number {
  let below = 0
  const length = pmf.findIndex((mass) => (below += mass) >= level - 1e-12)
  return length < 0 ? pmf.length - 1 : length
}

/** Given that the queue is not full: the chance that every worker is busy, and the mean number waiting. */
function foundByAdmitted(pmf: Vector, workers: number, capacity: number): [busy: number, waiting: number] {
  let total = 0
  let busy = 0
  let waiting = 0
  for (let length = 0; length < Math.min(pmf.length, capacity); length++) {
    const mass = Math.max(0, pmf[length])
    total += mass
    if (length < workers) continue
    busy += mass
    waiting += mass * (length - workers)
  }
  // A queue that is always full admits a request only to its last place.
  return total > 0 ? [busy / total, waiting / total] : [+(capacity > workers), Math.max(0, capacity - workers - 1)]
}

/** Takes one entry for each of the scenario's times in ascending order, and keeps only its summary figures. */
export interface TransientCollector {
  add(snapshot: Snapshot): void
  /** For simulated runs, with the queue length in each. */
  addSample(lengths: ArrayLike<number>, counts: Omit<Snapshot, 'pmf' | 'mean'>): void
  result(): Transient
}

export function transientCollector(scenario: Scenario): TransientCollector {
  const { at, capacity, servers } = scenario
  const figuresOf = ({ pmf, ...rest }: Snapshot): Omit<Snapshot, 'pmf'> & { tail: number[]; of: number[] } => ({
    ...rest,
    tail: at.queueLengths.map(tailOf(pmf)),
    of: [
      ...[0.5, 0.95, 0.99].map((level) => quantile(pmf, level)),
      ...[0, capacity ?? Infinity].map((x) => probability(pmf[x] ?? 0)),
      ...foundByAdmitted(pmf, servers, capacity ?? Infinity),
    ],
  })
  const taken: ReturnType<typeof figuresOf>[] = []
  return {
    add: (snapshot) => void taken.push(figuresOf(snapshot)),
    addSample(lengths, counts) {
      const sorted = Float64Array.from(lengths).sort()
      const shareOver = (x: number): number => 1 - searchSorted(sorted, x, true) / sorted.length
      const admitted = sorted.filter((length) => length < (capacity ?? Infinity))
      const queued = admitted.filter((length) => length >= servers).map((length) => length - servers)
      taken.push({
        ...counts,
        mean: sum(sorted) / sorted.length,
        tail: at.queueLengths.map(shareOver),
        of: [
          ...[0.5, 0.95, 0.99].map((level) => sorted[Math.ceil(level * sorted.length - 1e-9) - 1]),
          1 - shareOver(0),
          1 - admitted.length / sorted.length,
          ...[queued.length, sum(queued)].map((total) => total / Math.max(1, admitted.length)),
        ],
      })
    },
    result() {
      const places = new Map(sortedTimes(scenario).map((time, i) => [time, i]))
      const rows = at.times.map((time) => taken[places.get(time) ?? 0])
      const [p50, p95, p99, emptyProbability, fullProbability, waitProbability, meanWaiting] = range(0, 7).map((k) =>
        rows.map(({ of }) => of[k]),
      )
      return {
        meanQueueLength: rows.map(({ mean }) => mean),
        queueQuantiles: { p50, p95, p99 },
        queueTail: rows.map(({ tail }) => tail),
        emptyProbability,
        fullProbability,
        waitProbability,
        meanWaiting,
        lossProbability: rows.map(({ loss }) => loss),
        arrived: rows.map(({ arrived }) => arrived),
        refused: rows.map(({ rejected }) => rejected),
      }
    },
  }
}
