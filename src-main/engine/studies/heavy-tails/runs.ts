/** Finite simulated runs of one FCFS worker, measured as in Nossenson and Attiya's section 5. */
import { clamp } from '@shared/clamp'
import type { HeavyQueue, OverRuns } from '@shared/studies/heavy-tails/schema'
import { range, sum } from '../../linalg/vector'
import { singleWorkerLatencies } from '../../simulation/first-come'
import type { ReplayInput } from '../../simulation/replay'
import { quantileSelector } from '../../statistics/quantiles'

export interface RunFigures {
  maxClients: number
  averageResponse: number
  p99Wait: number
  /** How many requests waited for between 2^(k/2) and 2^((k+1)/2) seconds, at k + `zeroBin`. */
  waitCounts: Float64Array
  clients: HeavyQueue['clients']
}

/** The number of equal time slots in a run's chart of requests in the system. */
const slotCount = 240
/** The bin of a wait of one second, in a histogram with two bins to an octave. */
const zeroBin = 512
const binOf = (wait: number): number => clamp(Math.floor(2 * Math.log2(wait)) + zeroBin, 0, 2 * zeroBin - 1)

/** Measures one run; times are in seconds. The number in the system peaks at arrivals. */
export function runFigures({ gaps, service }: ReplayInput): RunFigures {
  const n = gaps.length
  const waits = new Float64Array(n)
  const departures = new Float64Array(n)
  const waitCounts = new Float64Array(2 * zeroBin)
  const width = sum(gaps) / slotCount
  const counts = new Array<number>(slotCount).fill(0)
  const latencies = new Float64Array(n)
  singleWorkerLatencies(gaps, 1, service.subarray(0, n), latencies)
  let total = 0
  let time = 0
  let departed = 0
  let slot = 0
  for (let k = 0; k < n; k++) {
    time += gaps[k]
    for (; slot < slotCount - 1 && (slot + 1) * width <= time; counts[++slot] = k - departed)
      while (departed < k && departures[departed] <= (slot + 1) * width) departed++
    while (departed < k && departures[departed] <= time) departed++
    counts[slot] = Math.max(counts[slot], k + 1 - departed)
    waits[k] = k > 0 ? Math.max(0, latencies[k - 1] - gaps[k]) : 0
    if (waits[k] > 0) waitCounts[binOf(waits[k])]++
    total += latencies[k]
    departures[k] = time + latencies[k]
  }
  return {
    maxClients: Math.max(...counts),
    averageResponse: total / n,
    p99Wait: quantileSelector(waits)(0.99),
    waitCounts,
    clients: { times: counts.map((_, i) => i * width), counts },
  }
}

/**
 * At most 40 waits (seconds, on bin edges), from `shortest` to just past the longest wait of any queue's median run.
 */
export function waitGrid(queues: RunFigures[][], shortest: number): number[] {
  const first = binOf(shortest)
  const longest = queues
    .filter((runs) => runs.length > 0)
    .map((runs) => overRuns(runs.map(({ waitCounts }) => waitCounts.findLastIndex((count) => count > 0))).median)
  const last = Math.max(first + 8, ...longest) + 4
  const stride = Math.ceil((last - first) / 39)
  return range(0, Math.ceil((last - first) / stride) + 1).map((i) => 2 ** ((first + i * stride - zeroBin) / 2))
}

/** The median and the 5th and 95th percentiles of one figure across runs. */
export function overRuns(values: number[]): OverRuns {
  const [low, median, high] = [0.05, 0.5, 0.95].map(quantileSelector(Float64Array.from(values)))
  return { median, low, high }
}

export type RunSummary = Pick<
  HeavyQueue,
  'runs' | 'maxClients' | 'averageResponse' | 'p99Wait' | 'waitTail' | 'clients'
>

export function summaryOf(runs: RunFigures[], requests: number, waits: number[]): RunSummary {
  const maxClients = overRuns(runs.map((run) => run.maxClients))
  const above = (bin: number): number[] => runs.map(({ waitCounts }) => sum(waitCounts.subarray(bin)))
  return {
    runs: runs.length,
    maxClients,
    averageResponse: overRuns(runs.map((run) => run.averageResponse)),
    p99Wait: overRuns(runs.map((run) => run.p99Wait)),
    waitTail: waits.map((wait) => overRuns(above(binOf(1.01 * wait))).median / requests),
    clients: (runs.find((run) => run.maxClients === maxClients.median) ?? runs[0]).clients,
  }
}
