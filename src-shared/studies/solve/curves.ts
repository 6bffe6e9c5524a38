/** The tails of a solved queue and its length over time, as charts and as tables. */
import { pointsOf, type Chart, type Point } from '../../charts/chart'
import type { Table } from '../../presentation'
import type { Result, Scenario } from '../../scenario'
import type { Unit } from '../../units'

export type Points = Omit<Scenario['at'], 'times'> & { times?: number[] }

interface Curve {
  title: string
  x: readonly [label: string, unit: Unit, values: number[]]
  y: readonly [label: string, unit: Unit, values: number[] | null | undefined]
}

export function curvesOf(result: Result, at: Points): Curve[] {
  const curves: Curve[] = [
    {
      title: 'Latency',
      x: ['Time', 'seconds', at.responseTimes],
      y: ['Probability of longer', 'probability', result.responseTail],
    },
    {
      title: 'Queue length',
      x: ['Requests', 'count', at.queueLengths],
      y: ['Probability of more', 'probability', result.queueTail],
    },
    { title: 'Wait', x: ['Time', 'seconds', at.waits], y: ['Probability of longer', 'probability', result.waitTail] },
    {
      title: 'Queue over time',
      x: ['Time', 'seconds', at.times ?? []],
      y: ['Mean requests', 'number', result.transient?.meanQueueLength],
    },
  ]
  return curves.filter(({ y }) => y[2]?.length)
}

/** Smaller probabilities would flatten a chart, so they are not drawn; a table ends at the first of them. */
const minProbability = 1e-12

function withoutDeepTail(points: Point[], unit: Unit): Point[] {
  if (unit !== 'probability') return points
  const end = Math.min(...points.flatMap(([x, y]) => ((y ?? 1) < minProbability ? [x] : [])))
  return points.filter(([x]) => x <= end)
}

export const tableOf = ({ title, x, y }: Curve): Table => ({
  title,
  columns: [x, y].map(([label, unit]) => ({ label, unit })),
  rows: withoutDeepTail(pointsOf(x[2], y[2] ?? []), y[1]).map((point) => [...point]),
})

export function chartOf({ title, x, y }: Curve): Chart {
  const isTail = y[1] === 'probability'
  const points = pointsOf(x[2], y[2] ?? [])
    .filter(([, value]) => !isTail || (value ?? 0) >= minProbability)
    .sort(([a], [b]) => a - b)
  const wide = isTail && points.length > 0 && points[0][0] > 0 && points[points.length - 1][0] > 100 * points[0][0]
  return {
    title,
    x: { label: x[0], unit: x[1], log: wide },
    y: { label: y[0], unit: y[1], log: isTail },
    series: [{ name: y[0], points, style: 'markers' }],
  }
}
