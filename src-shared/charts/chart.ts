/** A chart as plain data. `chartOption` turns it into the ECharts option that both the window and the PDF draw. */
import type { WallClock } from '../clock'
import type { Unit } from '../units'

export interface Axis {
  label: string
  unit: Unit
  log?: boolean
  min?: number
  max?: number
  /** Makes this an axis of names, which points address by index. */
  categories?: string[]
  /** For seconds from a trace's start: labels them with the time of day. */
  clock?: WallClock
  /** For an x axis that several charts share: their plots begin at the same place, whatever their y labels. */
  shared?: boolean
}

/** A null y leaves a hole. */
export type Point = readonly [x: number, y: number | null]

export interface Series {
  name: string
  points: Point[]
  /** "line" when absent. Bars of several series stand on one another when `stacked`, else side by side. */
  style?: 'line' | 'markers' | 'dashed' | 'points' | 'step' | 'area' | 'bars' | 'stacked'
  /**
   * An index into the palette, or "ink", the text colour, which is kept for measured data. By default it follows the
   * series' position.
   */
  colour?: Colour
}

/** `level` is a place from 0 to 1 on a scale of colours, for series that have an order. */
export type Colour = number | 'ink' | 'muted' | { level: number }

export type HeatCell = readonly [from: number, to: number, low: number, high: number, count: number]

/** Rectangles that are shaded by a count. The chart's axes must give their own `min` and `max`. */
export interface Heat {
  /** What is counted. */
  name: string
  cells: HeatCell[]
}

export interface Chart {
  title: string
  /** One line on how to read it. */
  caption?: string
  x: Axis
  y: Axis
  series: Series[]
  heat?: Heat
  /** Shaded ranges between a low and a high curve. */
  bands?: { name: string; points: (readonly [x: number, low: number, high: number])[] }[]
  /** Straight lines across the plot, at an x or at a y. */
  marks?: { axis: 'x' | 'y'; value: number; label?: string }[]
  /** Shaded ranges of the x axis. */
  spans?: { from: number; to: number; label?: string; colour?: Colour }[]
}

export const pointsOf = (xs: readonly number[], ys: readonly (number | null)[]): Point[] => xs.map((x, i) => [x, ys[i]])

/** The points with a break in the curve wherever a value is under `floor`. */
export const pointsAbove = (xs: readonly number[], ys: readonly number[], floor: number): Point[] =>
  xs.map((x, i) => [x, ys[i] >= floor ? ys[i] : null])
