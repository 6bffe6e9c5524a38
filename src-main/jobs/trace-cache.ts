/**
 * An engine's cache of traces, and of the workloads prepared from them. Every task gets the same arrays, so a task
 * must not change what it is given.
 */
import type { Column } from '@shared/trace'
import { learnedWorkload } from '../engine/studies/server/workload'
import { selectRows, workloadWithColumns, type NamedTrace } from '../engine/workload/workload'
import { addressesOf, allocateColumns, chunkOf, layoutOf, type ChunkAddress, type ColumnLayout } from '../store/chunks'
import { inLanes } from './in-lanes'
import { askStore, type AskStore } from './parent'
import { resolveReferences, traceOf, tracesIn } from './references'
import type { Reference, TraceKey, WorkloadRef, WorkloadWithColumns } from './references'

/** Enough for a trace of ten million requests and one workload of all of it. */
const defaultMaxBytes = 512 * 2 ** 20

/** Counted for each entry besides its arrays, so that small entries cannot pile up without limit. */
const entryOverhead = 2 ** 20

/** How many chunks are on their way at once. */
const chunksInFlight = 4

interface Entry<Value> {
  value: Value
  traceKey: TraceKey
  bytes: number
  /** The number of the last task that used it. */
  usedBy: number
}

const bytesOf = (arrays: (Column | undefined)[]): number =>
  arrays.reduce((bytes, array) => bytes + (array?.byteLength ?? 0), entryOverhead)

const eachChunk = (layout: ColumnLayout[], move: (address: ChunkAddress) => Promise<void>): Promise<void> =>
  inLanes(
    addressesOf(layout).map((address) => () => move(address)),
    chunksInFlight,
  )

function prepare(
  trace: NamedTrace,
  { selection, server, warning }: Pick<WorkloadRef, 'selection' | 'server' | 'warning'>,
): Omit<WorkloadWithColumns, 'summary'> {
  if (!server) {
    const plain = workloadWithColumns(trace, selection)
    if (warning) plain.workload.info.warnings = [warning, ...plain.workload.info.warnings]
    return plain
  }
  const rows = selectRows(trace, selection)
  return { workload: learnedWorkload(trace, selection, rows, server), columns: rows.columns }
}

export class TraceCache {
  private readonly traces = new Map<TraceKey, Entry<Omit<NamedTrace, 'name'>>>()
  private readonly workloads = new Map<string, Entry<WorkloadWithColumns>>()
  private taskNumber = 0

  constructor(
    private readonly ask: AskStore,
    private readonly maxBytes = defaultMaxBytes,
  ) {}

  keys(): TraceKey[] {
    return [...this.traces.keys()]
  }

  bytes(): number {
    return [...this.traces.values(), ...this.workloads.values()].reduce((total, { bytes }) => total + bytes, 0)
  }

  /** Begins a task: gives its input with the data in place of each reference, loading the traces that are missing. */
  async resolve(input: unknown): Promise<unknown> {
    this.taskNumber++
    const keys = tracesIn(input)
    for (const [key, entry] of this.traces) if (keys.has(key)) entry.usedBy = this.taskNumber
    for (const key of keys) if (!this.traces.has(key)) await this.load(key)
    const resolved = resolveReferences(input, (reference) => this.dataFor(reference))
    if (keys.size > 0) this.evict()
    return resolved
  }

  /** Caches a trace that was just imported, and gives the store a copy, which outlives this process. */
  async add(key: TraceKey, { summary, columns }: Omit<NamedTrace, 'name'>): Promise<void> {
    const layout = layoutOf(columns)
    await this.ask('allocateTrace', key, { summary, layout })
    await eachChunk(layout, (address) => this.ask('writeChunk', key, address, chunkOf(columns, address).slice()))
    this.keep(key, { summary, columns })
  }

  forget(key: TraceKey): void {
    this.traces.delete(key)
    for (const [name, { traceKey }] of this.workloads) if (traceKey === key) this.workloads.delete(name)
  }

  private async load(key: TraceKey): Promise<void> {
    const { summary, layout } = await this.ask('describeTrace', key)
    this.evict(layout.reduce((total, { bytes }) => total + bytes, 0))
    const columns = allocateColumns(layout)
    await eachChunk(layout, async (address) => chunkOf(columns, address).set(await this.ask('readChunk', key, address)))
    this.keep(key, { summary, columns })
  }

  private keep(traceKey: TraceKey, value: Omit<NamedTrace, 'name'>): void {
    this.traces.set(traceKey, {
      value,
      traceKey,
      bytes: bytesOf(Object.values(value.columns)),
      usedBy: this.taskNumber,
    })
    this.evict()
  }

  private dataFor(reference: Reference): unknown {
    const { key: traceKey, name } = traceOf(reference)
    const trace = { name, ...this.traces.get(traceKey)?.value } as NamedTrace
    if (reference.refersTo === 'trace') return trace
    const key = JSON.stringify([reference.trace, reference.selection, reference.server, reference.warning])
    let entry = this.workloads.get(key)
    if (!entry) {
      const { workload, columns } = prepare(trace, reference)
      const shared = new Set(Object.values(trace.columns).map((column) => column?.buffer))
      const arrays = [
        workload.gaps,
        workload.service,
        workload.classes,
        workload.outside,
        workload.endpoints,
        workload.nodes,
        ...Object.values(columns),
      ]
      const bytes = bytesOf(arrays.filter((array) => !shared.has(array?.buffer)))
      entry = { value: { workload, columns, summary: trace.summary }, traceKey, bytes, usedBy: 0 }
      this.workloads.set(key, entry)
    }
    entry.usedBy = this.taskNumber
    return reference.refersTo === 'workload' ? entry.value.workload : entry.value
  }

  /**
   * Makes space for `incoming` more bytes. Workloads go first, because they can be made again without moving columns,
   * and the least recently used go first. What the current task uses stays, whatever its size.
   */
  private evict(incoming = 0): void {
    const unused = <Value>(entries: Map<string, Entry<Value>>): string[] =>
      [...entries]
        .filter(([, { usedBy }]) => usedBy < this.taskNumber)
        .sort(([, a], [, b]) => a.usedBy - b.usedBy)
        .map(([key]) => key)
    const isFull = (): boolean => this.bytes() + incoming > this.maxBytes
    for (const key of unused(this.workloads)) if (isFull()) this.workloads.delete(key)
    for (const key of unused(this.traces)) if (isFull()) this.forget(key)
  }
}

/** The cache of this engine process. */
export const traceCache = new TraceCache(askStore)
