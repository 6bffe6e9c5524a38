/** "Why is it slow?" in sentences. */
import type { EndpointNames } from '../../endpoint-names'
import type { Presentation } from '../../presentation'
import { formatCount, formatNumber, formatPercent, formatValue } from '../../units'
import { listed, sentences } from '../../wording'
import { timeFigure } from '../figures'
import { noScaleSentence, timeScaleOf, type TimeScale } from '../time-scale'
import { atStudyLoad, workloadNotes } from '../wording'
import { withAutocorrelations } from './autocorrelation'
import { causes, causeKeys, slight } from './causes'
import { correlationChart, formulaChart, splitChart, termsChart } from './charts'
import { presentWhyOnServer } from './on-server'
import { inServiceTimes } from './relative'
import type { WhyAnswer, WhyAtLoad, LatencyParts, SizeClasses } from './schema'
import { formulaTable, splitTable, termsTable } from './tables'

function mainCause(parts: LatencyParts, [first]: (keyof LatencyParts)[]): string {
  if (first === 'bursts' && -parts.dependence > parts.bursts / 2)
    return 'Bursts would cost much, but requests are shorter when more of them come, which cancels most of that; a burst of ordinary requests would not be so cheap.'
  return `The largest part is ${causes[first].phrase}. ${causes[first].remedy}`
}

function splitSentences({ load, parts, replay, dependenceNoise }: WhyAtLoad, { text, unit }: TimeScale): string[] {
  const ranked = causeKeys.toSorted((a, b) => parts[b] - parts[a])
  const adding = ranked.filter((name) => parts[name] >= slight * replay)
  const saving = ranked.filter((name) => parts[name] <= -slight * replay)
  const amount = (name: keyof LatencyParts): string => formatValue(Math.abs(parts[name]), unit)
  const size = Math.abs(parts.dependence)
  const luck =
    size >= slight * replay && size <= dependenceNoise
      ? ' A random order of the service times could have done as much as theirs did.'
      : ''
  const savings = saving.map(
    (name) =>
      `${amount(name)} ${name === 'gapVariability' ? 'by arrivals more even than Poisson' : `by the order of the ${name === 'bursts' ? 'interarrival times' : 'service times'}`}`,
  )
  return [
    `On one worker at ${formatPercent(load)} utilisation, a request takes ${text(replay)} on average. ${mainCause(
      parts,
      ranked.filter((name) => !luck || name !== 'dependence'),
    )}`,
    `That is ${listed(adding.map((name) => `${amount(name)} from ${causes[name].phrase}`))}${saving.length > 0 ? `, less ${listed(savings)}` : ''}.${luck} The M/M/1 formula says ${text(parts.service / (1 - load))}.`,
  ]
}

function termsSentence({ variability, heavyTraffic, kingman, replay }: WhyAtLoad, { text }: TimeScale): string {
  const { batchSize, arrival, service, cross } = variability
  const error = (value: number): string => formatValue(value / replay - 1, 'signed-percent')
  return `Measured over ${batchSize === 1 ? 'single requests' : `runs of ${formatCount(batchSize)} requests`}, about as long as this queue takes to clear, variability is ${formatNumber(arrival.value)} in the arrivals and ${formatNumber(service.value)} in the service times (1 each in M/M/1), and the cross term is ${formatNumber(cross.value, 2)}. From those the heavy-traffic formula gives ${text(heavyTraffic.value)} (${error(heavyTraffic.value)} against replay); Kingman's, which ignores correlation, gives ${text(kingman)} (${error(kingman)}).`
}

function classesSentence({ whole, boundaries, classes, removed }: SizeClasses, { text }: TimeScale): string {
  if (removed && boundaries.length === 0)
    return 'Interarrival times and service times show no cross-correlation worth removing.'
  const opening = `Interarrival times and service times are cross-correlated, at ${formatNumber(whole.worst, 2)} times what chance allows`
  if (boundaries.length === 0) return `${opening}, and no classes of size lessen that.`
  const left = formatNumber(Math.max(...classes.map(({ worst }) => worst)), 2)
  return `${opening}. Splitting the requests at ${listed(boundaries.map(text))} ${removed ? 'removes that within each class' : `lowers that to ${left} times, but does not remove it`}.`
}

function presentAtOneWorker(result: WhyAnswer): Presentation {
  const { workload } = result
  const scale = timeScaleOf(workload)
  const answer = scale.relative ? inServiceTimes(result) : result
  const at = atStudyLoad(answer)
  const { sizeClasses } = answer
  return {
    findings: sentences(
      ...splitSentences(at, scale),
      scale.relative && noScaleSentence,
      termsSentence(at, scale),
      sizeClasses && classesSentence(sizeClasses, scale),
    ),
    figures: [
      timeFigure('Mean latency', at.replay, scale, 'assumed', `at ${formatPercent(at.load)} utilisation`),
      {
        label: 'Share that is waiting',
        value: { value: 1 - at.parts.service / at.replay, unit: 'percent' },
        basis: 'assumed',
      },
    ],
    warnings: sentences(
      ...answer.warnings,
      ...workload.warnings,
      answer.trend === 'rising' &&
        'Variability keeps rising with the batch size, as it does with long-range dependence or a drifting rate. It has no limit to read off, and a longer log would show higher latency at high utilisation.',
      Math.abs(Math.log(at.heavyTraffic.value / at.replay)) > Math.LN2 &&
        'The heavy-traffic formula is off by more than a factor of two at this utilisation, so take the figures from replay.',
      !at.longEnough &&
        `The log is too short for the queue to settle at ${formatPercent(at.load)} utilisation, so these latencies depend on its length.`,
      Math.abs(at.parts.dependence) > Math.max(0.2 * at.replay, at.dependenceNoise) &&
        'The order of the service times matters here. A MAP/PH/1 model takes them as independent, so check any such model against replay.',
    ),
    charts: [
      splitChart(answer),
      termsChart(answer),
      formulaChart(answer),
      ...(sizeClasses ? [correlationChart(sizeClasses)] : []),
    ],
    tables: [splitTable(answer), termsTable(answer), formulaTable(answer)],
    notes: [
      'Four replays with one worker bring back one trait at a time: Poisson arrivals with shuffled service times, then the real interarrival times shuffled, then the interarrival times in their order, then the service times in theirs. Each step is one part.',
      'The variability terms and the heavy-traffic formula are those of Ghosh and Squillante (2003), who write the terms as C_A², C_S² and C_AS².',
      ...workloadNotes(workload),
    ],
  }
}

export function presentWhy(result: WhyAnswer, names?: EndpointNames): Presentation {
  const { workload, onServer, autocorrelation } = result
  const shown =
    onServer && workload.server
      ? presentWhyOnServer({ ...result, onServer }, workload.server, names)
      : presentAtOneWorker(result)
  return withAutocorrelations(shown, autocorrelation)
}
