/** The statistics of a trace or of a window of it. */
import type { Chart } from '../../charts/chart'
import type { Cell, Presentation, Table } from '../../presentation'
import type { Correlogram, Marginal, Profile } from '../../trace-profile'
import { formatNumber, formatSeconds, type Unit } from '../../units'
import { counted } from '../../wording'

interface Quantity {
  name: string
  axis: string
  unit: Unit
  marginal: Marginal
}

function quantitiesOf({ gaps, sizes, durations }: Profile): Quantity[] {
  const all = [
    { name: 'Interarrival times', axis: 'Interarrival time', unit: 'seconds', marginal: gaps },
    { name: 'Sizes', axis: 'Size', unit: 'bytes', marginal: sizes },
    { name: 'Durations', axis: 'Logged duration', unit: 'seconds', marginal: durations },
  ]
  return all.filter((each): each is Quantity => each.marginal !== null)
}

function marginalCharts({ name, axis, unit, marginal }: Quantity): Chart[] {
  const { histogram, tail, mean, count, zeros, min, max } = marginal
  if (min === max) return []
  const x = { label: axis, unit, log: true }
  const exponential = tail
    .map(([at]) => [at, Math.exp(-at / mean)] as const)
    .filter(([, chance]) => chance > 0.5 / count)
  return [
    {
      title: `${name}: histogram`,
      caption: `The bins are of equal width on the logarithmic axis.${zeros > 0 ? ` ${counted(zeros, 'zero')} ${zeros === 1 ? 'is' : 'are'} not shown.` : ''}`,
      x,
      y: { label: 'Share of requests', unit: 'percent', min: 0 },
      series: [{ name, points: histogram, style: 'area', colour: 0 }],
    },
    {
      title: `${name}: tail`,
      caption: 'A power tail is a straight line here; an exponential one bends down.',
      x,
      y: { label: 'Share that is larger', unit: 'probability', log: true },
      series: [
        { name: 'Measured', points: tail, colour: 0 },
        { name: 'Exponential, same mean', points: exponential, style: 'dashed', colour: 'muted' },
      ],
    },
  ]
}

function correlationChart(title: string, caption: string, { points, band }: Correlogram, log: boolean): Chart {
  return {
    title,
    caption,
    x: { label: 'Lag, in requests', unit: 'number', log },
    y: { label: 'Correlation', unit: 'number' },
    series: [{ name: 'Measured', points, style: 'markers', colour: 0 }],
    bands: [{ name: 'Independent (95%)', points: points.map(([lag]) => [lag, -band, band]) }],
  }
}

function dispersionChart({ dispersion }: Profile): Chart {
  return {
    title: 'Burstiness over time scales',
    caption: 'The index of dispersion of counts is 1 for Poisson traffic. It rises for as long as bursts last.',
    x: { label: 'Width of a slot', unit: 'seconds', log: true },
    y: { label: 'Variance of the count over its mean', unit: 'number', log: true },
    series: [{ name: 'Measured', points: dispersion, style: 'markers', colour: 0 }],
    marks: [{ axis: 'y', value: 1, label: 'Poisson' }],
  }
}

function dependenceCharts(profile: Profile): Chart[] {
  const { gapCorrelation, crossCorrelation } = profile
  const charts = [dispersionChart(profile)]
  if (gapCorrelation.points.length > 0) {
    const caption = 'Above the band, one short interarrival time follows another: requests come in bursts.'
    charts.push(correlationChart('Autocorrelation of interarrival times', caption, gapCorrelation, true))
  }
  if (crossCorrelation) {
    const caption =
      'Below the band, heavy requests come with short interarrival times, and queue longer than the models expect.'
    charts.push(
      correlationChart(
        `Correlation of interarrival times with ${crossCorrelation.of}`,
        caption,
        crossCorrelation,
        false,
      ),
    )
  }
  return charts
}

function marginalTable(quantities: Quantity[]): Table {
  const row = (label: string, cell: (marginal: Marginal, unit: Unit) => Cell): Cell[] => [
    label,
    ...quantities.map(({ marginal, unit }) => cell(marginal, unit)),
  ]
  const amount = (label: string, key: 'mean' | 'min' | 'median' | 'p99' | 'max'): Cell[] =>
    row(label, (marginal, unit) => ({ value: marginal[key], unit }))
  return {
    title: 'Distributions',
    caption:
      'The tail index means something only where the tail follows a power law; below 2, the variance is not to be trusted.',
    columns: [{ label: 'Quantity' }, ...quantities.map(({ name }) => ({ label: name, unit: 'number' as const }))],
    rows: [
      amount('Mean', 'mean'),
      row('Variability (SCV; exponential is 1)', ({ scv }) => scv),
      row('Skewness (exponential is 2)', ({ skewness }) => skewness),
      amount('Min', 'min'),
      amount('Median', 'median'),
      amount('99th percentile', 'p99'),
      amount('Max', 'max'),
      row('Tail index (Hill)', ({ hill }) => hill?.index ?? null),
      row('Follows a power law', ({ hill }) => hill && (hill.steady && hill.index < 4 ? 'yes' : 'no')),
    ],
  }
}

function burstFinding({ dispersion, hurst }: Profile): string[] {
  if (dispersion.length === 0) return []
  const [width, index] = dispersion.reduce((highest, point) => (point[1] > highest[1] ? point : highest))
  const lowest = Math.min(...dispersion.map(([, each]) => each))
  if (index < 2.5)
    return [lowest < 0.25 ? 'Arrivals are more regular than Poisson.' : 'Arrivals are about as even as Poisson.']
  const bursty = `Arrivals are bursty: counts over ${formatSeconds(width)} have ${formatNumber(index, 2)} times the variance of Poisson traffic.`
  if (!hurst || Math.min(hurst.varianceTime, hurst.wavelet) < 0.65) return [bursty]
  const estimates = `${hurst.varianceTime.toFixed(2)} by variance-time, ${hurst.wavelet.toFixed(2)} by wavelets`
  const trend =
    hurst.wavelet > 1 || hurst.varianceTime > 0.97 ? '; near or above 1, a changing rate is the likelier cause' : ''
  return [`${bursty} The bursts persist over many time scales (Hurst parameter ${estimates}${trend}).`]
}

function tailFinding({ name, marginal: { hill } }: Quantity): string[] {
  if (!hill?.steady || hill.index + hill.error >= 2) return []
  const index = `${hill.index.toFixed(2)} ± ${(1.96 * hill.error).toFixed(2)}`
  return [`${name} have a heavy tail (tail index ${index}), so their variance depends on the few largest.`]
}

/** With `countsOnly`, the interarrival times were made up from counts, so nothing is shown of them. */
export function presentProfile(
  profile: Profile,
  countsOnly: boolean,
): Pick<Presentation, 'findings' | 'charts' | 'tables'> {
  const { hurst, gapCorrelation, crossCorrelation } = profile
  const quantities = quantitiesOf(profile)
  const at = (correlogram: Correlogram | null, lag: number): number | null =>
    correlogram?.points.find(([each]) => each === lag)?.[1] ?? null
  const hurstRows: Cell[][] = [
    ['Hurst parameter, variance-time', hurst?.varianceTime ?? null],
    ['Hurst parameter, wavelets', hurst?.wavelet ?? null],
  ]
  const dependence: Table = {
    title: 'Dependence',
    caption: hurst
      ? `The Hurst parameter is read from slots of ${formatSeconds(hurst.from)} to ${formatSeconds(hurst.to)}; 0.5 means no long memory.`
      : 'The Hurst parameter needs a few thousand requests over a few hundred ticks of the clock.',
    columns: [{ label: 'Quantity' }, { label: 'Value', unit: 'number' }],
    rows: [
      ['Correlation of neighbouring interarrival times', at(gapCorrelation, 1)],
      ['Correlation of interarrival times 100 apart', at(gapCorrelation, 100)],
      [`Correlation of interarrival times with ${crossCorrelation?.of ?? 'sizes'}`, at(crossCorrelation, 0)],
      ['Independent values stay within ±', gapCorrelation.band || null],
      ...hurstRows,
    ],
  }
  if (countsOnly)
    return {
      findings: burstFinding(profile),
      charts: [dispersionChart(profile)],
      tables: [{ ...dependence, rows: hurstRows }],
    }
  return {
    findings: [...burstFinding(profile), ...quantities.flatMap(tailFinding)],
    charts: dependenceCharts(profile).toSpliced(2, 0, ...quantities.flatMap(marginalCharts)),
    tables: [marginalTable(quantities), dependence],
  }
}
