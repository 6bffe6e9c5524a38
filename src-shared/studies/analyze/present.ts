import type { Item } from '..'
import { pointsOf, type Chart, type Series } from '../../charts/chart'
import { modelColour } from '../../charts/palette'
import type { Presentation, Table } from '../../presentation'
import { formatNumber, formatSeconds } from '../../units'
import { counted } from '../../wording'
import type { Analysis, Curves, QueueTails } from './schema'
import { dependenceWarning, verdict, wholePercent } from './verdict'

/** Says how the utilisation was varied; see `meanServiceAt`. */
function loadCaption({ workload: { service } }: Analysis): string {
  return service.scaleKnown
    ? `Utilisation is raised by running the same traffic faster, at ${formatSeconds(service.mean)} of service a request.`
    : 'No service time is known, so utilisation is raised by slowing the server under the traffic as measured.'
}

function loadChart(analysis: Analysis, measure: keyof Curves, title: string): Chart {
  const { loads, replay, models, practicalUpTo } = analysis
  const last = loads[loads.length - 1]
  const quarters = {
    name: 'Replay, by quarter',
    points: loads.map((load, i) => [load, replay.quarterLow[i], replay.quarterHigh[i]] as const),
  }
  return {
    title,
    caption: measure === 'meanResponse' ? loadCaption(analysis) : 'One request in a hundred takes longer than this.',
    x: { label: 'Utilisation', unit: 'percent', min: 0, max: last },
    y: { label: 'Latency', unit: 'seconds', log: true },
    series: [
      { name: 'Replay', points: pointsOf(loads, replay[measure]), style: 'markers', colour: 'ink' },
      ...models.map((model) => ({
        name: model.name,
        points: pointsOf(loads, model[measure]),
        colour: modelColour(model.name),
      })),
    ],
    bands: measure === 'meanResponse' ? [quarters] : [],
    marks: practicalUpTo < last ? [{ axis: 'x', value: practicalUpTo, label: 'checked up to here' }] : [],
  }
}

function errorChart({ loads, replay, models, practicalUpTo }: Analysis): Chart {
  const checked = loads.filter((load) => load <= practicalUpTo)
  return {
    title: 'Error of the mean latency',
    caption:
      'Below zero, a model promises less latency than the log shows. The band is the 10% within which it is trusted.',
    x: { label: 'Utilisation', unit: 'percent', min: 0, max: practicalUpTo },
    y: { label: 'Model against replay', unit: 'signed-percent' },
    series: models.map(({ name, meanResponse }) => ({
      name,
      colour: modelColour(name),
      points: checked.map((load, i) => [load, meanResponse[i] / replay.meanResponse[i] - 1]),
    })),
    bands: [
      {
        name: 'Trusted',
        points: [
          [0, -0.1, 0.1],
          [practicalUpTo, -0.1, 0.1],
        ],
      },
    ],
  }
}

export function queueTailChart({ load, lengths, replay, models }: QueueTails, recommended: string): Chart {
  const floor = 10 ** Math.floor(Math.log10(Math.min(0.1, ...replay.filter((share) => share > 0))))
  const visible = (tail: number[]): Series['points'] =>
    pointsOf(
      lengths,
      tail.map((share) => (share >= floor && share <= 1 ? share : null)),
    )
  const best = models.find(({ name }) => name === recommended)
  const asymptote: Series[] = best
    ? [
        {
          name: 'Caudal asymptote',
          style: 'dashed',
          colour: modelColour(best.name),
          points: visible(lengths.map((x) => best.constant * best.caudal ** x)),
        },
      ]
    : []
  return {
    title: `Queue length at ${wholePercent(load)} utilisation`,
    caption:
      best &&
      `In a long queue, each further request in the queue is ${formatNumber(best.caudal, 6)} times as likely under ${best.name}: its caudal characteristic.`,
    x: { label: 'Requests in the system', unit: 'count', min: 0 },
    y: { label: 'Probability of more', unit: 'probability', log: true, min: floor, max: 1 },
    series: [
      { name: 'Replay', points: visible(replay), style: 'markers', colour: 'ink' },
      ...models.map(({ name, tail }) => ({ name, points: visible(tail), colour: modelColour(name) })),
      ...asymptote,
    ],
  }
}

function modelTable({ models, recommended, practicalUpTo, workload }: Analysis): Table {
  return {
    title: 'The models against replay',
    caption: `Errors are the worst at utilisations up to ${wholePercent(practicalUpTo)}; no model was tuned at those utilisations. A higher likelihood fits single interarrival times better, which need not mean a better queue.`,
    columns: [
      { label: 'Model' },
      { label: 'Phases', unit: 'count' },
      { label: 'Log-likelihood a request', unit: 'precise' },
      { label: 'Mean error', unit: 'percent' },
      { label: 'p99 error', unit: 'percent' },
      { label: 'Trusted up to', unit: 'percent' },
      { label: 'Fitting time', unit: 'seconds' },
    ],
    rows: models.map(({ name, converged, order, logLikelihood, worstError, worstP99Error, trustedUpTo, seconds }) => [
      name +
        (name !== recommended ? '' : trustedUpTo === practicalUpTo ? ' (recommended)' : ' (closest)') +
        (converged ? '' : ' (not converged)'),
      order,
      logLikelihood === null ? null : Number((logLikelihood / workload.requests).toFixed(4)),
      worstError,
      worstP99Error,
      trustedUpTo,
      seconds,
    ]),
  }
}

function curveTable({ loads, replay, models }: Analysis, measure: keyof Curves, title: string): Table {
  return {
    title,
    columns: [
      { label: 'Utilisation', unit: 'percent' },
      ...['Replay', ...models.map(({ name }) => name)].map((label) => ({ label, unit: 'seconds' as const })),
    ],
    rows: loads.map((load, i) => [load, replay[measure][i], ...models.map((model) => model[measure][i])]),
  }
}

export function presentAnalysis({ result }: Item<'comparison'>): Presentation {
  const { workload, service, failures, queueTails, advice } = result
  return {
    findings: verdict(result),
    warnings: [
      ...workload.warnings,
      ...service.warnings,
      ...dependenceWarning(result),
      ...advice,
      ...failures.map(({ name, reason }) => `${name} was left out. ${reason}`),
    ],
    charts: [
      loadChart(result, 'meanResponse', 'Mean latency against utilisation'),
      loadChart(result, 'p99', 'p99 latency against utilisation'),
      errorChart(result),
      ...(queueTails ? [queueTailChart(queueTails, result.recommended)] : []),
    ],
    tables: [
      modelTable(result),
      curveTable(result, 'meanResponse', 'Mean latency'),
      curveTable(result, 'p99', 'p99 latency'),
    ],
    notes: [
      ...workload.notes,
      'Replay plays the logged requests through one worker, first come, first served.',
      loadCaption(result),
      `The models use a service-time distribution of ${counted(service.order, 'phase')} with an SCV of ${formatNumber(service.scv)}.`,
    ],
  }
}
