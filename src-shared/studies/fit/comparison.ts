/** Presents EM on bins beside EM on the whole trace. */
import type { Item } from '..'
import { pointsOf, type Chart, type Series } from '../../charts/chart'
import type { Presentation, Table } from '../../presentation'
import { formatCount, formatNumber, formatPercent, formatSeconds } from '../../units'
import { counted, listed, sentences } from '../../wording'
import type { AggregationComparison, AggregationMethod, AggregationRun } from './comparison-schema'

/** The runs' curves often coincide, so each has a style of its own. */
const methods: Record<AggregationMethod, Pick<Series, 'name' | 'colour' | 'style'>> = {
  logarithmic: { name: 'Logarithmic bins', colour: 0, style: 'markers' },
  uniform: { name: 'Uniform bins', colour: 1, style: 'markers' },
  none: { name: 'No aggregation', colour: 2, style: 'dashed' },
}

/** A loss of log-likelihood under this, for each interarrival time, is called none. */
const slightLoss = 1e-4

const perGap = ({ gaps }: AggregationComparison, { logLikelihoods }: AggregationRun): (number | null)[] =>
  logLikelihoods.map((total) => (total === null ? null : total / gaps))

const finalScore = (result: AggregationComparison, run: AggregationRun): number | null =>
  perGap(result, run).at(-1) ?? null

/** How far a run's final score lies under that of the run without aggregation; null if either has none. */
function lossOf(result: AggregationComparison, run: AggregationRun): number | null {
  const whole = result.runs.find(({ method }) => method === 'none')
  const [score, best] = [finalScore(result, run), whole ? finalScore(result, whole) : null]
  return score === null || best === null ? null : best - score
}

/** The speed-ups, and the most that bins lose. Until the run without aggregation has finished, only the times. */
function headlineOf(result: AggregationComparison): string {
  const { runs, timing, pending } = result
  const onBins = runs.flatMap((run, k) => (run.method === 'none' ? [] : { run, ...methods[run.method], ...timing[k] }))
  const speeds = onBins.flatMap(({ name, speedUp }, k) => {
    if (speedUp === null) return []
    const factor = `${formatNumber(speedUp, 2)} times`
    return k === 0 ? `${name} were ${factor} as fast as no aggregation` : `${name.toLowerCase()} ${factor}`
  })
  const [worst] = onBins
    .map(({ name, run }) => ({ name, loss: lossOf(result, run) ?? Infinity }))
    .sort((a, b) => b.loss - a.loss || 0)
  if (speeds.length === 0)
    return sentences(
      ...onBins.map(({ name, seconds }) => `${name} took ${formatSeconds(seconds[seconds.length - 1])}.`),
      pending.length > 0 && `Not finished: ${listed(pending.map((method) => methods[method].name.toLowerCase()))}.`,
      onBins.length + pending.length === 0 && 'No fit on bins could be finished.',
    ).join(' ')
  return sentences(
    `${speeds.join(', and ')}.`,
    worst.loss < slightLoss
      ? 'The likelihood is almost the same.'
      : worst.loss < Infinity && `${worst.name} lost ${formatNumber(worst.loss, 2)} in log-likelihood a request.`,
  ).join(' ')
}

function likelihoodChart(result: AggregationComparison, against: 'time' | 'steps'): Chart {
  return {
    title: `Likelihood against ${against}`,
    caption:
      against === 'time'
        ? 'Higher is a closer fit, and further left is sooner. The times were measured on this machine, and differ between runs.'
        : 'Where two curves coincide, the bins change nothing.',
    x: against === 'time' ? { label: 'Time', unit: 'seconds', log: true } : { label: 'Steps', unit: 'count', min: 0 },
    y: { label: 'Log-likelihood a request', unit: 'precise' },
    series: result.runs.map((run, k) => ({
      ...methods[run.method],
      points: pointsOf(against === 'time' ? result.timing[k].seconds : run.steps, perGap(result, run)),
    })),
  }
}

function queueChart({ loads, queueLimit, replay, runs }: AggregationComparison, i: number): Chart {
  const points = (probabilities: number[]): Series['points'] => probabilities.map((share, x) => [x, share])
  return {
    title: `Queue length at ${formatPercent(loads[i])} utilisation`,
    caption: `One worker with exponential service and a queue limit of ${queueLimit}.`,
    x: { label: 'Requests in the system', unit: 'count', min: 0, max: queueLimit + 1 },
    y: { label: 'Share of the time', unit: 'percent', min: 0 },
    series: [
      { name: 'Replay', style: 'markers', colour: 'ink', points: points(replay[i].probabilities) },
      ...runs.map(({ method, queues }) => ({ ...methods[method], points: points(queues[i].probabilities) })),
    ],
  }
}

function runTable(result: AggregationComparison): Table {
  return {
    title: `${result.spec} after ${counted(result.runs[0]?.steps.at(-1) ?? 0, 'step')}`,
    columns: [
      { label: 'Aggregation' },
      { label: 'Bins used', unit: 'count' },
      { label: 'Log-likelihood a request', unit: 'precise' },
      { label: 'Time', unit: 'seconds' },
      { label: 'Speed-up', unit: 'number' },
    ],
    rows: result.runs.map((run, k) => [
      methods[run.method].name,
      run.bins,
      finalScore(result, run),
      result.timing[k].seconds.at(-1) ?? null,
      result.timing[k].speedUp,
    ]),
  }
}

function queueTable({ loads, queueLimit, replay, runs }: AggregationComparison): Table {
  const sources = [
    { name: 'Replay', queues: replay },
    ...runs.map(({ method, queues }) => ({ ...methods[method], queues })),
  ]
  return {
    title: `One worker with a queue limit of ${queueLimit}`,
    columns: [
      { label: 'Utilisation', unit: 'percent' },
      { label: 'Arrivals' },
      { label: 'Mean requests in the system', unit: 'number' },
      { label: 'Rejected', unit: 'percent' },
    ],
    rows: loads.flatMap((load, i) =>
      sources.map(({ name, queues }) => [load, name, queues[i].meanQueueLength, queues[i].lossProbability]),
    ),
  }
}

export function presentAggregationComparison({ result }: Item<'aggregation-comparison'>): Presentation {
  const { runs, loads, failures, workload, spec, gaps } = result
  return {
    findings: [headlineOf(result)],
    warnings: [
      ...failures.map(({ method, reason }) => `${methods[method].name}: left out. ${reason}`),
      ...runs.flatMap((run) =>
        finalScore(result, run) === null
          ? `${methods[run.method].name}: there is no likelihood, because the model gives no probability to some of the interarrival times.`
          : [],
      ),
      ...workload.warnings,
    ],
    charts: [
      likelihoodChart(result, 'time'),
      ...loads.map((_, i) => queueChart(result, i)),
      likelihoodChart(result, 'steps'),
    ],
    tables: [runTable(result), queueTable(result)],
    mainTables: 2,
    notes: [
      `Every run takes the same number of plain EM steps from one start of ${spec}, and is scored on the ${formatCount(gaps)} original interarrival times of ${workload.traceName}, in seconds. A full fit tries more starts and goes on until it converges.`,
      'The times count binning and EM, but not scoring. The runs take turns, so that they do not compete for the processor.',
      "The queue is that of Kriege and Buchholz (2014), not your server. Replay is simulated, and the models' queues are solved exactly. Its utilisation counts rejected requests too.",
    ],
  }
}
