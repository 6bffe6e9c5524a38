/** Summarises a simulated run as a Scenario's Result, with confidence intervals by batch means. */
import { Refusal } from '@shared/refusal'
import type { Result, Scenario } from '@shared/scenario'
import type { Estimate, SimulationSummary } from '@shared/scenario/simulation'
import { workRateOf, type Server } from '@shared/server'
import { policyName } from '@shared/studies/scheduling/schema'
import { serverText } from '@shared/studies/server/wording'
import { sum } from '../linalg/vector'
import { batchBounds, batchesOf, estimateOf, meanEstimate, summarize } from '../simulation/batch-means'
import { rejected } from '../simulation/requests'
import { classSummaries, latenciesOf, waitsOf, type Run } from '../simulation/run'
import { autocorrelation } from '../statistics/correlation'
import { mean } from '../statistics/moments'
import { sampleQuantiles } from '../statistics/quantiles'
import { searchSorted } from '../statistics/sort-order'
import { resultOf } from './solver'

type Totals = Record<'requests' | 'rejected' | 'work' | 'totalLatency' | 'time', number>

function totalsOf({ arrivals, work, own, waits }: Run, from: number, to: number): Totals {
  const time = arrivals[to - 1] - (from > 0 ? arrivals[from - 1] : 0)
  const totals = { requests: to - from, rejected: 0, work: 0, totalLatency: 0, time }
  for (let k = from; k < to; k++) {
    if (waits[k] === rejected) totals.rejected++
    else {
      totals.work += work[k]
      totals.totalLatency += waits[k] + own[k]
    }
  }
  return totals
}

const addTotals = (a: Totals, b: Totals): Totals => ({
  requests: a.requests + b.requests,
  rejected: a.rejected + b.rejected,
  work: a.work + b.work,
  totalLatency: a.totalLatency + b.totalLatency,
  time: a.time + b.time,
})

type Rates = Pick<SimulationSummary, 'utilization' | 'meanQueueLength' | 'lossProbability'>

/**
 * Utilisation, mean queue length and rejection probability. Each is a ratio of two totals, so its confidence interval
 * comes from the batches' residuals.
 */
function ratesOf(run: Run): Rates {
  const batches = batchBounds(run.to - run.from).map(([from, to]) => totalsOf(run, run.from + from, run.from + to))
  const whole = batches.length > 0 ? batches.reduce(addTotals) : totalsOf(run, run.from, run.to)
  function ratio(top: keyof Totals, bottom: keyof Totals, scale = 1): Estimate {
    const value = whole[top] / whole[bottom]
    const residual = (batch: Totals): number => ((batch[top] - value * batch[bottom]) * batches.length) / whole[bottom]
    return estimateOf(
      scale * value,
      batches.map((batch) => scale * residual(batch)),
    )
  }
  const loss = ratio('rejected', 'requests')
  // With no rejection the batches do not vary. The rule of three, 3/n, bounds the chance of independent ones.
  if (whole.rejected === 0 && run.server.queueLimit !== null) loss.interval = [0, Math.min(1, 3 / whole.requests)]
  return {
    utilization: ratio('work', 'time', 1 / workRateOf(run.server)),
    meanQueueLength: ratio('totalLatency', 'time'),
    lossProbability: loss,
  }
}

/** P(Q > x) at a random time. */
function queueTail({ arrivals, own, waits, from, to }: Run, lengths: readonly number[]): number[] {
  if (lengths.length === 0) return []
  const departures = arrivals.map((time, k) => (waits[k] === rejected ? Infinity : time + waits[k] + own[k])).sort()
  const timeAt = new Float64Array(Math.min(to, Math.max(...lengths)) + 2)
  const last = timeAt.length - 1
  for (let k = 0, gone = 0, present = 0, now = 0; k < to;) {
    const leaves = present > 0 && departures[gone] <= arrivals[k]
    const next = leaves ? departures[gone++] : arrivals[k]
    if (k >= from) timeAt[Math.min(present, last)] += next - now
    now = next
    present += leaves ? -1 : +(waits[k++] !== rejected)
  }
  for (let x = last - 1; x >= 0; x--) timeAt[x] += timeAt[x + 1]
  return lengths.map((x) => (x < last ? timeAt[x + 1] / timeAt[0] : 0))
}

/** The share of the values above each point. */
function tailAt(values: Float64Array, points: readonly number[]): number[] {
  if (points.length === 0) return []
  const rising = Float64Array.from(points).sort()
  const counts = new Float64Array(points.length + 1)
  for (const value of values) counts[searchSorted(rising, value)]++
  return points.map((point) => sum(counts.subarray(rising.indexOf(point) + 1)) / values.length)
}

function runWarnings(run: Run, responses: Float64Array, { lossProbability }: Rates): string[] {
  const batchMeans = Float64Array.from(batchesOf(responses), mean)
  return [
    batchMeans.length > 0 &&
      autocorrelation(batchMeans, 1)[0] > 0.5 &&
      'Latencies drift over the run, so the confidence intervals are too narrow; use more requests, or a steadier period of traffic.',
    run.server.queueLimit !== null &&
      lossProbability.value * (run.to - run.from) < 100 &&
      'Fewer than 100 requests were rejected, too few to measure their share; the exact solver gives rare rejections.',
  ].filter((text) => text !== false)
}

type Points = Pick<Scenario['at'], 'queueLengths' | 'responseTimes' | 'waits'>

/** The rest of Kendall's notation, for one pool; else the server in words. */
function serverName(server: Server): string {
  const { limit, nodes, queueLimit } = server
  if (limit.kind !== 'pool' || nodes > 1) return ` on ${serverText(server)}`
  return `/${limit.workers}${queueLimit === null ? '' : `/${limit.workers + queueLimit}`}, ${policyName(limit)}`
}

export function runResult(run: Run, classCount: number, at: Points, source: string): Result {
  const responses = latenciesOf(run)
  const rates = ratesOf(run)
  if (responses.length === 0)
    throw new Refusal('Every measured request was rejected; lower the utilisation, or simulate more requests.')
  const warnings = runWarnings(run, responses, rates)
  const response = summarize(responses)
  const responseTail = tailAt(responses, at.responseTimes)
  // Reuses the array of latencies: allocating millions of values costs as much as simulating them.
  const waits = waitsOf(run, responses)
  const meanWait = meanEstimate(waits)
  const noDecay = 'A simulation sees too little of the far tail to give its rate of decay.'
  return resultOf({
    solver: `${source}${serverName(run.server)}, simulated`,
    approximate: true,
    utilization: Math.min(1, rates.utilization.value),
    meanQueueLength: rates.meanQueueLength.value,
    meanResponse: response.mean.value,
    meanWait: meanWait.value,
    lossProbability: rates.lossProbability.value,
    queueTail: queueTail(run, at.queueLengths),
    responseTail,
    waitTail: tailAt(waits, at.waits),
    responseQuantiles: {
      p50: response.p50.value,
      p95: response.p95.value,
      p99: response.p99.value,
      p999: response.p999.value,
    },
    waitQuantiles: sampleQuantiles(waits),
    simulation: { response, classes: classSummaries(run, classCount), meanWait, ...rates },
    reasons: { caudal: noDecay, caudalConstant: noDecay },
    warnings,
  })
}
