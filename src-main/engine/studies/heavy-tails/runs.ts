/** Finite runs of one first-come-first-served server, measured as in Nossenson and Attiya's section 5. */
import { clamp } from '@shared/clamp'
import type { HeavyQueue, OverRuns } from '@shared/studies/heavy-tails/schema'
import { range, sum } from '../../linalg/vector'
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

const stretches = 240
const zeroBin = 512
const binOf = (wait: number): number => clamp(Math.floor(2 * Math.log2(wait)) + zeroBin, 0, 2 * zeroBin - 1)

/** Lindley's recursion, on gaps and service times in seconds. The count of clients peaks at arrivals. */
export function runFigures({ gaps, service }: ReplayInput): RunFigures {
  const n = gaps.length
  const [waits, departures] = [new Float64Array(n), new Float64Array(n)]
  const waitCounts = new Float64Array(2 * zeroBin)
  const width = sum(gaps) / stretches
  const counts = new Array<number>(stretches).fill(0)
  let [response, total, time, gone, stretch] = [0, 0, 0, 0, 0]
  for (let k = 0; k < n; k++) {
    time += gaps[k]
    for (; stretch < stretches - 1 && (stretch + 1) * width <= time; counts[++stretch] = k - gone)
      while (gone < k && departures[gone] <= (stretch + 1) * width) gone++
    while (gone < k && departures[gone] <= time) gone++
    counts[stretch] = Math.max(counts[stretch], k + 1 - gone)
    waits[k] = Math.max(0, response - gaps[k])
    if (waits[k] > 0) waitCounts[binOf(waits[k])]++
    total += response = waits[k] + service[k]
    departures[k] = time + response
  }
  return {
    maxClients: Math.max(...counts),
    averageResponse: total / n,
    p99Wait: quantileSelector(waits)(0.99),
    waitCounts,
    clients: { times: counts.map((_, i) => i * width), counts },
  }
}

/** At most 40 edges of the bins, from `shortest` to a little past the longest wait of any queue's median run. */
export function waitGrid(queues: RunFigures[][], shortest: number): number[] {
  const first = binOf(shortest)
  const longest = queues
    .filter((runs) => runs.length > 0)
    .map((runs) => overRuns(runs.map(({ waitCounts }) => waitCounts.findLastIndex((count) => count > 0))).median)
  const last = Math.max(first + 8, ...longest) + 4
  const stride = Math.ceil((last - first) / 39)
  return range(0, Math.ceil((last - first) / stride) + 1).map((i) => 2 ** ((first + i * stride - zeroBin) / 2))
}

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
