/** The answer of an analysis in plain sentences. */
import { practicalSlowdown, kneeSlowdown, tolerance } from '../../accuracy'
import { formatCount, formatNumber, formatPercent, formatSeconds, formatValue } from '../../units'
import { measuredLoad } from '../../workload'
import { noScaleSentence, timeScaleOf } from '../time-scale'
import type { ComparedModel, Analysis } from './schema'

export const wholePercent = (share: number): string =>
  share < 0.0095 ? formatPercent(share) : `${formatCount(100 * share)}%`

/** Formats an upper bound, rounded up so that it stays true. */
const atMost = (share: number): string => wholePercent(Math.max(1, Math.ceil(100 * share)) / 100)

function trafficSentence({ workload }: Analysis): string {
  const { requests, rate, service } = workload
  const today = measuredLoad(workload)
  const load =
    today === null
      ? ''
      : `; at ${formatSeconds(service.mean)} each, that is a utilisation of ${wholePercent(today)} on one worker`
  return `The traffic is ${formatCount(requests)} requests over ${formatSeconds(requests / rate)}, ${formatNumber(rate)} a second on average${load}.`
}

function kneeSentence({ takeOffLoad, loads, workload }: Analysis): string {
  if (takeOffLoad === null)
    return `Latency stays low: even at ${wholePercent(loads[loads.length - 1])} utilisation a request takes less than ${kneeSlowdown} times its service time.`
  const where = workload.service.scaleKnown
    ? ` (${formatNumber(takeOffLoad / workload.service.mean)} requests a second)`
    : ''
  return `The latency knee is at ${wholePercent(takeOffLoad)} utilisation${where}, where a request takes ${kneeSlowdown} times its service time; the M/M/1 formula says 80%.`
}

export function trustSentence(
  { practicalUpTo, loads }: Analysis,
  { name, trustedUpTo, worstError, worstP99Error }: ComparedModel,
): string {
  const errors = `${atMost(worstError)} of replay's mean latency and ${atMost(worstP99Error)} of its p99`
  if (trustedUpTo === practicalUpTo) {
    const beyond =
      practicalUpTo < loads[loads.length - 1]
        ? ` Past that, latency exceeds ${practicalSlowdown} service times and no model is checked.`
        : ''
    return `Use the model ${name}. It can be trusted up to ${wholePercent(trustedUpTo)} utilisation, staying within ${errors} at utilisations that it was not tuned on.${beyond}`
  }
  const bounds = `${wholePercent(tolerance.mean)} on the mean and ${wholePercent(tolerance.p99)} on p99`
  const trust =
    trustedUpTo === null
      ? `it misses the bounds of ${bounds} already at ${wholePercent(loads[0])} utilisation, so plan from replay`
      : `trust it only up to ${wholePercent(trustedUpTo)} utilisation, where it holds to ${bounds}`
  return `${name} is the closest model, but ${trust}. Up to ${wholePercent(practicalUpTo)} utilisation it is off by as much as ${errors}.`
}

/** The index of the first utilisation at or above the knee, within the practical range. */
function kneeIndex({ loads, takeOffLoad, practicalUpTo }: Analysis): number {
  return loads.findIndex((load) => load >= Math.min(takeOffLoad ?? 1, practicalUpTo))
}

function variationSentence(analysis: Analysis): string {
  const i = kneeIndex(analysis)
  const { quarterLow, quarterHigh } = analysis.replay
  const { text, value } = timeScaleOf(analysis.workload)
  const [low, high] = [quarterLow, quarterHigh].map((means) => text(value(means[i], analysis.meanService[i])))
  return `Agreement with one log is not a forecast: at ${wholePercent(analysis.loads[i])} utilisation, replay's own mean latency runs from ${low} to ${high} between the quarters of the window.`
}

export function verdict(analysis: Analysis): string[] {
  const { models, recommended, pending } = analysis
  const best = models.find(({ name }) => name === recommended)
  const trust = pending.length > 0 || !best ? `Still fitting: ${pending.join(', ')}.` : trustSentence(analysis, best)
  const unscaled = timeScaleOf(analysis.workload).relative ? [noScaleSentence] : []
  return [trafficSentence(analysis), kneeSentence(analysis), trust, variationSentence(analysis), ...unscaled]
}

/** Shuffling the service times must change the mean latency by this share before it is worth a warning. */
const notableDependence = 0.2

/** MAP/PH/1 takes service times to be independent of each other and of the arrivals; this says so when they are not. */
export function dependenceWarning({ loads, replay, practicalUpTo }: Analysis): string[] {
  const effects = loads
    .filter((load) => load <= practicalUpTo)
    .map((_, i) => replay.independentService[i] / replay.meanResponse[i] - 1)
  const i = effects.findIndex((effect) => Math.abs(effect) === Math.max(...effects.map(Math.abs)))
  if (Math.abs(effects[i]) < notableDependence) return []
  return [
    `The order of the service times matters here: shuffling them changes replay's mean latency by ${formatValue(effects[i], 'signed-percent')} at ${wholePercent(loads[i])} utilisation. The models take them as independent, and Calibrated makes up for it in its arrivals, so use it only with these service times.`,
  ]
}
