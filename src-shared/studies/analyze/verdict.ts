/** The answer of an analysis in plain sentences. */
import { practicalSlowdown, tolerance } from '../../accuracy'
import { formatCount, formatNumber, formatPercent, formatSeconds, formatValue } from '../../units'
import { counted } from '../../wording'
import { noScaleSentence, timeScaleOf } from '../time-scale'
import { kneeSlowdownOf, utilizationToday, type ComparedModel, type Analysis } from './schema'

export const wholePercent = (share: number): string =>
  share < 0.0095 ? formatPercent(share) : `${formatCount(100 * share)}%`

/** Formats an upper bound, rounded up so that it stays true. */
const atMost = (share: number): string => wholePercent(Math.max(1, Math.ceil(100 * share)) / 100)

/** Such as "one worker" or "16 workers". */
export const workersText = (workers = 1): string => (workers === 1 ? 'one worker' : counted(workers, 'worker'))

/** The requests a second at the knee; null if it is never reached, or the service times have no scale. */
export const kneeRate = ({ takeOffLoad, workers = 1, workload: { service } }: Analysis): number | null =>
  takeOffLoad === null || !service.scaleKnown ? null : (takeOffLoad * workers) / service.mean

function trafficSentence(analysis: Analysis): string {
  const { requests, rate, service } = analysis.workload
  const today = utilizationToday(analysis)
  const load =
    today === null
      ? ''
      : `; at ${formatSeconds(service.mean)} each, that is a utilisation of ${wholePercent(today)} on ${workersText(analysis.workers)}`
  return `The traffic is ${formatCount(requests)} requests over ${formatSeconds(requests / rate)}, ${formatNumber(rate)} a second on average${load}.`
}

function kneeSentence(analysis: Analysis): string {
  const { takeOffLoad, loads, workers = 1 } = analysis
  const slowdown = kneeSlowdownOf(analysis)
  if (takeOffLoad === null)
    return `Latency stays low: even at ${wholePercent(loads[loads.length - 1])} utilisation a request takes less than ${slowdown} times its service time.`
  const rate = kneeRate(analysis)
  const where = rate === null ? '' : ` (${formatNumber(rate)} requests a second)`
  const textbook = workers === 1 ? '; the M/M/1 formula says 80%' : ''
  return `The latency knee is at ${wholePercent(takeOffLoad)} utilisation${where}, where a request takes ${slowdown} times its service time${textbook}.`
}

export function trustSentence(
  { practicalUpTo, loads, simulated }: Analysis,
  { name, trustedUpTo, worstError, worstP99Error, equivalent }: ComparedModel,
): string {
  const errors = `${atMost(worstError)} of replay's mean latency and ${atMost(worstP99Error)} of its p99${simulated && !equivalent ? ' in simulation' : ''}`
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
  return `No model keeps within the bounds throughout. ${name} is the closest model, but ${trust}. Up to ${wholePercent(practicalUpTo)} utilisation it is off by as much as ${errors}.`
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
export function dependenceWarning({ loads, replay, practicalUpTo, models }: Analysis): string[] {
  const effects = loads
    .filter((load) => load <= practicalUpTo)
    .map((_, i) => replay.independentService[i] / replay.meanResponse[i] - 1)
  const i = effects.findIndex((effect) => Math.abs(effect) === Math.max(...effects.map(Math.abs)))
  if (Math.abs(effects[i]) < notableDependence) return []
  const remedy = models.some(({ marked }) => marked)
    ? 'Calibrated models this, with service times of their own for its busy periods; the other models take them as independent.'
    : 'The models take them as independent, and Calibrated makes up for it in its arrivals, so use it only with these service times.'
  return [
    `The order of the service times matters here: shuffling them changes replay's mean latency by ${formatValue(effects[i], 'signed-percent')} at ${wholePercent(loads[i])} utilisation. ${remedy}`,
  ]
}

/** For each Calibrated model that is checked on another number of workers than it was tuned for. */
export function tuningWarnings({ models, workers = 1 }: Analysis): string[] {
  return models.flatMap(({ name, tunedFor = workers }) =>
    tunedFor === workers
      ? []
      : `${name} was tuned for ${workersText(tunedFor)} and is checked here on ${workersText(workers)}; a new fit may follow replay more closely.`,
  )
}
