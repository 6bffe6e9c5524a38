/** The charts of an overview. Those over time share one axis. */
import { pointsOf, type Axis, type Chart, type Colour, type HeatCell, type Point } from '../../charts/chart'
import { zoneName } from '../../clock'
import type { LatencyGrid, Overview, OverTime, SlowCause } from '../../overview'
import { formatSeconds } from '../../units'
import { causeNames } from './overview-wording'

const causeColours: Record<SlowCause, Colour> = { traffic: 1, work: 3, mix: 4 }

function timeAxis({ overview: { window, clock } }: Overview): Axis {
  const range = { unit: 'seconds', min: window.start, max: window.end, shared: true } as const
  return clock ? { ...range, label: `Time (${zoneName(clock)})`, clock } : { ...range, label: 'Time from the start' }
}

/** A label takes about this share of the axis. One that would run into that of a longer period is left out. */
const labelWidth = 0.1

function slowSpans({ measured, overview: { window } }: Overview, labelled: boolean): Chart['spans'] {
  const taken: number[] = []
  const longestFirst = (measured?.slowPeriods ?? []).toSorted((a, b) => b.end - b.start - (a.end - a.start))
  return longestFirst.map(({ start, end, cause }) => {
    const middle = (start + end) / 2 / (window.end - window.start)
    const fits = labelled && taken.every((other) => Math.abs(other - middle) > labelWidth)
    if (fits) taken.push(middle)
    return { from: start, to: end, colour: causeColours[cause], label: fits ? causeNames[cause] : undefined }
  })
}

function heatCells({ edges, cells, counts }: LatencyGrid, slotEdges: number[]): HeatCell[] {
  const ranges = edges.length - 1
  return cells.map((cell, k) => {
    const [slot, range] = [Math.floor(cell / ranges), cell % ranges]
    return [slotEdges[slot], slotEdges[slot + 1], edges[range], edges[range + 1], counts[k]]
  })
}

function histogramChart({ edges, cells, counts }: LatencyGrid, { measured }: Overview): Chart {
  const totals = edges.slice(1).map(() => 0)
  cells.forEach((cell, k) => (totals[cell % totals.length] += counts[k]))
  const outline = totals.flatMap((total, k): Point[] => [
    [edges[k], total],
    [edges[k + 1], total],
  ])
  const marks = measured && measured.p99 > 1.5 * measured.p50 ? (['p50', 'p99'] as const) : []
  return {
    title: 'Latency histogram',
    caption: 'The first bar also holds every shorter duration.',
    x: { label: 'Latency', unit: 'seconds', log: true, min: edges[0], max: edges.at(-1) },
    y: { label: 'Requests', unit: 'count', min: 0 },
    series: [{ name: 'Requests', points: outline, style: 'area', colour: 0 }],
    marks: marks
      .map((label) => ({ axis: 'x' as const, value: measured?.[label] ?? 0, label }))
      .filter(({ value }) => value >= edges[0]),
  }
}

function chartsOverTime(result: Overview, { edges, requests, errors, latency, inFlight, split }: OverTime): Chart[] {
  const middles = requests.map((_, slot) => (edges[slot] + edges[slot + 1]) / 2)
  const perSecond = (counts: number[]): number[] => counts.map((count, k) => count / (edges[k + 1] - edges[k]))
  const base = { x: timeAxis(result), spans: slowSpans(result, false) }
  const slots = `Slots of ${formatSeconds(edges[1] - edges[0])}`
  const area = (title: string, y: Axis, values: number[], colour: Colour): Chart => ({
    ...base,
    title,
    y: { ...y, min: 0 },
    series: [
      { name: y.label, points: pointsOf(middles, values), style: middles.length > 1 ? 'area' : 'points', colour },
    ],
  })
  // A value between two empty slots would be a line of no length.
  const lineStyle = latency?.p50.includes(null) || middles.length < 2 ? ('markers' as const) : undefined
  const line = (name: string, values: (number | null)[], colour: Colour): Chart['series'][number] => ({
    name,
    points: pointsOf(middles, values),
    style: lineStyle,
    colour,
  })
  const throughput = area('Throughput', { label: 'Requests', unit: 'rate' }, perSecond(requests), 0)
  const charts = [
    latency && {
      ...base,
      title: 'Latency over time',
      caption: `${slots}, by arrival.${base.spans?.length ? ' Slow periods are shaded.' : ''}`,
      y: { label: 'Latency', unit: 'seconds' as const, log: !latency.p50.includes(0), min: 0 },
      series: [line('p50', latency.p50, 0), line('p95', latency.p95, 2), line('p99', latency.p99, 6)],
      spans: slowSpans(result, true),
    },
    latency ? throughput : { ...throughput, caption: `${slots}.` },
    errors?.some((count) => count > 0) && area('Errors', { label: 'Errors', unit: 'rate' }, perSecond(errors), 3),
    inFlight && area('Requests in flight', { label: 'In flight', unit: 'number' }, inFlight, 2),
    split && {
      ...base,
      title: 'Wait and work over time',
      y: { label: 'Mean', unit: 'seconds' as const, min: 0 },
      series: [line('Wait', split.meanWait, 1), line('Work', split.meanWork, 0)],
    },
  ]
  return charts.filter((chart) => !!chart)
}

/** The main chart comes first, and the one that is not over time last. */
export function overviewCharts(result: Overview): Chart[] {
  const { overTime, grid } = result.overview
  if (!overTime) return []
  const charts = chartsOverTime(result, overTime)
  if (!grid) return charts
  const heatMap: Chart = {
    title: 'Latency heat map',
    caption: 'The stronger the colour, the more requests.',
    x: timeAxis(result),
    y: { label: 'Latency', unit: 'seconds', log: true, min: grid.edges[0], max: grid.edges.at(-1) },
    series: [],
    heat: { name: 'Requests', cells: heatCells(grid, overTime.edges) },
  }
  return [...charts, heatMap, histogramChart(grid, result)]
}
