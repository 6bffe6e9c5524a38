/** A selection names a trace, a window, a node and a server: the inputs that the window's studies share. */
import { z } from 'zod'
import type { KnownServer } from './learned-server'
import type { TraceSummary } from './trace'
import type { TimeRange } from './trace-profile'
import { resolveWindow, wholeWindow } from './windows'
import { sentences } from './wording'
import { workloadSelectionSchema, type WorkloadSelection } from './workload'

export const traceSelectionSchema = workloadSelectionSchema.omit({ clockWindow: true }).extend({ traceId: z.int() })
export type TraceSelection = z.output<typeof traceSelectionSchema>

export const startingSelection = (traceId: number): TraceSelection =>
  traceSelectionSchema.parse({ traceId, window: 'auto' })

/** The list with `selection` as its last entry, in place of any other of the same trace. */
export const withCurrent = (selections: TraceSelection[], selection: TraceSelection): TraceSelection[] => [
  ...selections.filter(({ traceId }) => traceId !== selection.traceId),
  selection,
]

/** The server is learned when the log has durations and the user has given no service times. */
export const learnsServer = ({ has }: TraceSummary, { service }: WorkloadSelection): boolean =>
  has.durations && service.kind === 'auto'

/**
 * The time range that a study uses. On a learned server the window "auto" is the whole log, unless the study needs a
 * `steady` rate, as a traffic model does.
 */
export function windowOf(summary: TraceSummary, selection: WorkloadSelection, steady = false): TimeRange {
  const whole = selection.window === 'auto' && !steady && learnsServer(summary, selection)
  return resolveWindow(summary, whole ? 'all' : selection.window)
}

/** The selection with the window "auto" taken as the whole log. */
export const overWholeLog = (selection: WorkloadSelection): WorkloadSelection =>
  selection.window === 'auto' ? { ...selection, window: 'all' } : selection

/** JSON in which the order of an object's keys does not matter. */
const canonical = (value: unknown): string | undefined =>
  JSON.stringify(value, (_key, part: unknown) =>
    part && typeof part === 'object' && !Array.isArray(part) ? Object.fromEntries(Object.entries(part).sort()) : part,
  )

export const sameSelection = (a: WorkloadSelection, b: WorkloadSelection): boolean => canonical(a) === canonical(b)

/** Clock times are shown and typed to the second, so edges that close count as the same, except in a short window. */
function sameWindow(summary: TraceSummary, a: TimeRange, b: TimeRange): boolean {
  const last = wholeWindow(summary).end
  const [endA, endB] = [Math.min(a.end, last), Math.min(b.end, last)]
  const tolerance = Math.min(1, 0.02 * (endA - a.start))
  return Math.abs(a.start - b.start) <= tolerance && Math.abs(endA - endB) <= tolerance
}

/** What two selections differ in, such as ["window", "node"]. `summary` is that of the first one's trace. */
export function selectionDifferences(summary: TraceSummary, a: WorkloadSelection, b: WorkloadSelection): string[] {
  if (a.traceId !== b.traceId) return ['trace']
  const differs = (part: (selection: WorkloadSelection) => unknown): boolean =>
    canonical(part(a)) !== canonical(part(b))
  const corrections = (selection: WorkloadSelection): KnownServer =>
    (learnsServer(summary, selection) && selection.server) || {}
  return sentences(
    [false, true].some((steady) => !sameWindow(summary, windowOf(summary, a, steady), windowOf(summary, b, steady))) &&
      'window',
    differs(({ node }) => node) && 'node',
    differs(({ service }) => service) ? 'service time' : differs(corrections) && 'server',
  )
}
