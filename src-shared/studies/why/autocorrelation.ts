/** How each request's interarrival time, service time and size follow from those before it. */
import type { Chart, Series } from '../../charts/chart'
import type { Presentation } from '../../presentation'
import type { Correlogram } from '../../trace-profile'
import { formatNumber } from '../../units'
import type { Autocorrelations } from './schema'

type Quantity = keyof Autocorrelations
type Curve = Pick<Series, 'name' | 'colour' | 'style'> & Correlogram

/** Service times are often in proportion to sizes, so the sizes are dashed and both stay visible. */
const looks: Record<Quantity, Pick<Series, 'name' | 'colour' | 'style'>> = {
  interarrival: { name: 'Interarrival times', colour: 0, style: 'markers' },
  service: { name: 'Service times', colour: 2, style: 'markers' },
  size: { name: 'Sizes', colour: 3, style: 'dashed' },
}

/** As for the cross-correlation, a correlation counts beyond this many times the 95% limit of independence. */
const notable = 2

function sentenceOn({ name, points, band }: Curve): string {
  const [[lag, strongest]] = points.toSorted((a, b) => Math.abs(b[1]) - Math.abs(a[1]))
  return Math.abs(strongest) > notable * band
    ? `${name} are autocorrelated: by ${formatNumber(strongest, 2)} at a lag of ${lag}, where chance allows ${formatNumber(band, 2)}.`
    : `${name} show no autocorrelation beyond twice what chance allows.`
}

function chartOf(curves: Curve[]): Chart {
  const [{ points, band }] = curves
  return {
    title: 'Autocorrelation',
    caption: 'Above the band, a large value tends to follow another, which lengthens queues.',
    x: { label: 'Lag, in requests', unit: 'number', log: true },
    y: { label: 'Correlation', unit: 'number' },
    series: curves.map(({ name, colour, style, points }) => ({ name, colour, style, points })),
    bands: [{ name: 'Independent (95%)', points: points.map(([lag]) => [lag, -band, band]) }],
  }
}

/** Adds a sentence, a chart and a table, each after those that `shown` has. */
export function withAutocorrelations(shown: Presentation, found?: Autocorrelations): Presentation {
  const curvesOf = (...quantities: Quantity[]): Curve[] =>
    quantities.flatMap((quantity) => (found?.[quantity] ? { ...looks[quantity], ...found[quantity] } : []))
  const curves = curvesOf('interarrival', 'service', 'size')
  if (curves.length === 0) return shown
  const table = {
    title: 'Autocorrelation',
    caption: `Independent values stay within ±${formatNumber(curves[0].band, 2)}, 95 times in 100.`,
    columns: [
      { label: 'Lag', unit: 'count' as const },
      ...curves.map(({ name }) => ({ label: name, unit: 'number' as const })),
    ],
    rows: curves[0].points.map(([lag], i) => [lag, ...curves.map(({ points }) => points[i]?.[1] ?? null)]),
  }
  return {
    ...shown,
    findings: [...shown.findings, ...curvesOf('service', 'size').slice(0, 1).map(sentenceOn)],
    // Neither is the answer, so neither may take the place of a main chart or table that it lacks.
    charts: shown.charts.length > 0 ? [...shown.charts, chartOf(curves)] : [],
    tables: [...shown.tables, table],
    mainTables: shown.mainTables ?? (shown.tables.length === 0 ? 0 : undefined),
  }
}
