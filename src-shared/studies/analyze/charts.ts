/** The charts that put the traffic models beside replay. */
import { pointsOf, type Chart, type Colour, type Series } from '../../charts/chart'
import { modelColour } from '../../charts/palette'
import { formatNumber, formatSeconds } from '../../units'
import { sentences } from '../../wording'
import { timeScaleOf } from '../time-scale'
import { continued } from './near-saturation'
import { kneeSlowdownOf, utilizationToday, type Analysis, type Curves, type QueueTails } from './schema'
import { wholePercent, workersText } from './verdict'

const colourOf = ({ name, spec = name }: { name: string; spec?: string }): Colour => modelColour(spec)

/** Says how the utilisation was varied; see `meanServiceAt`. */
export function loadCaption({ workload: { service, server } }: Analysis): string {
  if (server) return "The utilisation of the server's limit is changed by running the same traffic faster or slower."
  return service.scaleKnown
    ? `Utilisation is raised by running the same traffic faster, at ${formatSeconds(service.mean)} of service a request.`
    : 'Utilisation is raised by slowing the server under the traffic as measured.'
}

/** Latencies at each utilisation as they are shown: in seconds, or in service times where those have no scale. */
export const shown = ({ workload, meanService }: Analysis, latencies: number[]): number[] =>
  latencies.map((seconds, i) => timeScaleOf(workload).value(seconds, meanService[i]))

export function loadChart(checked: Analysis, measure: keyof Curves, title: string): Chart {
  const analysis = continued(checked)
  const { loads, replay, models, practicalUpTo } = analysis
  const last = loads[loads.length - 1]
  const { label, unit } = timeScaleOf(analysis.workload)
  const [low, high] = [replay.quarterLow, replay.quarterHigh].map((means) => shown(analysis, means))
  const quarters = {
    name: 'Replay, by quarter',
    points: loads.map((load, i) => [load, low[i], high[i]] as const),
  }
  const noise = (measure === 'meanResponse' ? [replay.meanLow, replay.meanHigh] : []).flatMap((edge): Series[] =>
    edge
      ? [
          {
            name: 'Replay, 95% interval',
            points: pointsOf(loads, shown(analysis, edge)),
            style: 'dashed',
            colour: 'muted',
          },
        ]
      : [],
  )
  return {
    title,
    caption: measure === 'meanResponse' ? loadCaption(analysis) : 'One request in a hundred takes longer than this.',
    x: { label: 'Utilisation', unit: 'percent', min: 0, max: last },
    y: { label: label('Latency'), unit, log: true },
    series: [
      { name: 'Replay', points: pointsOf(loads, shown(analysis, replay[measure])), style: 'markers', colour: 'ink' },
      ...models.map((model) => ({
        name: model.name,
        points: pointsOf(loads.slice(0, model[measure].length), shown(analysis, model[measure])),
        colour: colourOf(model),
      })),
      ...noise,
    ],
    bands: measure === 'meanResponse' ? [quarters] : [],
    marks: practicalUpTo < last ? [{ axis: 'x', value: practicalUpTo, label: 'checked up to here' }] : [],
  }
}

/** The main chart without a learned server: the logged requests replayed, and the recommended model alone. */
export function answerChart(analysis: Analysis): Chart {
  const { loads, replay, models, recommended, takeOffLoad, workload } = analysis
  const best = models.find(({ name }) => name === recommended)
  const { label, unit } = timeScaleOf(workload)
  const last = loads[loads.length - 1]
  const pair = (measure: keyof Curves, name: string, colour: number): Series[] => [
    { name: `${name}, replay`, points: pointsOf(loads, shown(analysis, replay[measure])), style: 'points', colour },
    ...(best
      ? [{ name: `${name}, ${best.name}`, points: pointsOf(loads, shown(analysis, best[measure])), colour }]
      : []),
  ]
  const upright = (value: number | null, text: string): NonNullable<Chart['marks']> =>
    value === null || value > last ? [] : [{ axis: 'x', value, label: text }]
  return {
    title: 'Latency against utilisation',
    caption: `The dots are the logged requests replayed through ${workersText(analysis.workers)}, and the lines are the closest traffic model${analysis.simulated && !best?.equivalent ? ', simulated' : ''}. At the knee, a request takes ${kneeSlowdownOf(analysis)} times its service time.`,
    x: { label: 'Utilisation', unit: 'percent', min: 0, max: last },
    y: { label: label('Latency'), unit, log: true },
    series: [...pair('p99', 'p99', 3), ...pair('meanResponse', 'Mean', 0)],
    marks: [...upright(utilizationToday(analysis), 'Today'), ...upright(takeOffLoad, 'Knee')],
  }
}

export function errorChart({ loads, replay, models, practicalUpTo }: Analysis): Chart {
  const checked = loads.filter((load) => load <= practicalUpTo)
  return {
    title: 'Error of the mean latency',
    caption:
      'Below zero, a model promises less latency than the log shows. The band is the 10% within which it is trusted.',
    x: { label: 'Utilisation', unit: 'percent', min: 0, max: practicalUpTo },
    y: { label: 'Model against replay', unit: 'signed-percent' },
    series: models.map(({ name, spec, meanResponse }) => ({
      name,
      colour: colourOf({ name, spec }),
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

export function queueTailChart(
  { load, lengths, replay, models }: QueueTails,
  { recommended, server, simulated, models: compared }: Analysis,
): Chart {
  const colourNamed = (name: string): Colour => colourOf(compared.find((model) => model.name === name) ?? { name })
  const missing = compared.map(({ name }) => name).filter((name) => !models.some((model) => model.name === name))
  const floor = 10 ** Math.floor(Math.log10(Math.min(0.1, ...replay.filter((share) => share > 0))))
  const visible = (tail: number[]): Series['points'] =>
    pointsOf(
      lengths,
      tail.map((share) => (share >= floor && share <= 1 ? share : null)),
    )
  // A simulated tail is too short to show its asymptote.
  const isExact = !server && !simulated
  const best = isExact ? models.find(({ name }) => name === recommended) : undefined
  const asymptote: Series[] = best
    ? [
        {
          name: 'Caudal asymptote',
          style: 'dashed',
          colour: colourNamed(best.name),
          points: visible(lengths.map((x) => best.constant * best.caudal ** x)),
        },
      ]
    : []
  return {
    title: `Queue length at ${wholePercent(load)} utilisation`,
    caption:
      sentences(
        best &&
          `In a long queue, each further request in the queue is ${formatNumber(best.caudal, 6)} times as likely under ${best.name}: its caudal characteristic.`,
        !isExact && "The models' tails are simulated.",
        compared.some(({ equivalent }) => equivalent) &&
          "Calibrated's is that of its plain model, and not of its equivalent traffic.",
        isExact &&
          compared.some(({ marked }) => marked) &&
          "Calibrated's tail takes service times as independent of the arrivals.",
        missing.length > 0 && `Not drawn, being deleted or unsolvable at this utilisation: ${missing.join(', ')}.`,
      ).join(' ') || undefined,
    x: { label: 'Requests in the system', unit: 'count', min: 0 },
    y: { label: 'Probability of more', unit: 'probability', log: true, min: floor, max: 1 },
    series: [
      { name: 'Replay', points: visible(replay), style: 'markers', colour: 'ink' },
      ...models.map(({ name, tail }) => ({ name, points: visible(tail), colour: colourNamed(name) })),
      ...asymptote,
    ],
  }
}
