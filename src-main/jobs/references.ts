/**
 * A task's input names a trace by a small reference, and the engine process puts the data in its place. So a task
 * function is written against real arrays, and the main thread never holds them.
 */
import type { StudiedServer } from '@shared/learned-server'
import type { TraceColumns, TraceSummary } from '@shared/trace'
import type { Workload, WorkloadSelection } from '@shared/workload'
import type { NamedTrace } from '../engine/workload/workload'

/** Names one trace's data for as long as the program runs. Unlike an item's number, it is unique across projects. */
export type TraceKey = string

/** Stands for a `NamedTrace`. */
export interface TraceRef {
  refersTo: 'trace'
  key: TraceKey
  name: string
}

/** Stands for a `Workload`. */
export interface WorkloadRef {
  refersTo: 'workload'
  trace: TraceRef
  selection: Omit<WorkloadSelection, 'traceId'>
  /** With this, the service times are each request's work on that server. */
  server?: StudiedServer
  /** Without `server`: a warning to put first in the workload's info. */
  warning?: string
}

/** Stands for a `WorkloadWithColumns`. */
export interface ColumnsRef extends Omit<WorkloadRef, 'refersTo'> {
  refersTo: 'columns'
}

export type Reference = TraceRef | WorkloadRef | ColumnsRef

export interface WorkloadWithColumns {
  workload: Workload
  /** The rows of the selected window and node. Row 0 is the arrival that `workload.gaps[0]` counts from. */
  columns: TraceColumns
  /** Of the whole trace. */
  summary: TraceSummary
}

/** A task function's input as its caller writes it: with a reference in place of each trace or workload. */
export type ByReference<Input> = Input extends Workload
  ? WorkloadRef
  : Input extends NamedTrace
    ? TraceRef
    : Input extends Omit<WorkloadWithColumns, 'workload'>
      ? ColumnsRef
      : Input extends ArrayBufferView
        ? Input
        : { [Key in keyof Input]: ByReference<Input[Key]> }

const isContainer = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !ArrayBuffer.isView(value)

const isReference = (value: unknown): value is Reference => isContainer(value) && 'refersTo' in value

export const traceOf = (reference: Reference): TraceRef =>
  reference.refersTo === 'trace' ? reference : reference.trace

/** The keys of the traces that `input` refers to, at any depth. */
export function tracesIn(input: unknown, found = new Set<TraceKey>()): Set<TraceKey> {
  if (isReference(input)) found.add(traceOf(input).key)
  else if (isContainer(input)) for (const part of Object.values(input)) tracesIn(part, found)
  return found
}

/** Replaces each reference within `input`, in place, by what `resolve` gives for it. */
export function resolveReferences(input: unknown, resolve: (reference: Reference) => unknown): unknown {
  if (isReference(input)) return resolve(input)
  if (isContainer(input))
    for (const [name, part] of Object.entries(input))
      if (isContainer(part)) input[name] = resolveReferences(part, resolve)
  return input
}
