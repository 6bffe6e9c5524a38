/** A trace is what is kept of a log: numeric columns, one row a request, in order of arrival. */
import type { TieMethod } from './import-settings'
import type { Overview } from './overview'
import type { Interpretation } from './interpretation'
import type { Activity, Profile } from './trace-profile'

export type Column = Float64Array | Float32Array | Uint16Array | Uint8Array

export interface TraceColumns {
  /** Arrival times in seconds from the first arrival or, for counts, from the start of the first interval. */
  times: Float64Array
  /** Bytes, where the format has them; 0 for a request logged without. */
  sizes?: Float64Array
  /** Logged durations in seconds; NaN for a request logged without. */
  durations?: Float32Array
  /** The part of each duration spent in a queue, in seconds, where the log has it apart; NaN where a line lacks it. */
  waits?: Float32Array
  /** For a file of interarrival times: the seconds since the previous arrival, exactly as written. */
  gaps?: Float64Array
  /** Indices into the summary's `classes`. */
  classes?: Uint8Array
  /** Indices into the summary's `nodes`: the file that a request came from. Read it through `nodesOf`. */
  nodes?: Uint16Array
  /** Indices into the summary's `upstreams`, or `noNode`: the machine that the log names. Read it through `nodesOf`. */
  upstreams?: Uint16Array
  /** Indices into the summary's `endpoints`. */
  endpoints?: Uint8Array
  /** The HTTP status; 0 for a request logged without one, such as a load test's failed connection. */
  statuses?: Uint16Array
  /** In a load test, the number of users that were active at the request; NaN where the log does not say. */
  users?: Float32Array
  /** In a load test, the user (JMeter's thread, k6's VU) that sent the request, from 0; NaN where it is not logged. */
  userIds?: Float32Array
  /** Further numeric columns, named by `measureKey`. */
  [name: string]: Column | undefined
}

export const measureKey = (index: number): string => `measure${index}`

/** In the `upstreams` column, a request that reached no node: the proxy answered it, or could not pass it on. */
export const noNode = 0xffff

/** The line's text is not kept: it may hold an address. */
export interface SkippedLine {
  file: string
  line: number
  reason: string
}

export interface Clock {
  /** Seconds from the start of a tick to the trace's time 0, where spreading has moved that. */
  offset?: number
  /** The resolution of the timestamps, in seconds. */
  tick: number
  /** The share of requests with the same timestamp as the one before. */
  tied: number
  /**
   * How the timestamps were spread over their tick; null when none were tied. With `cascade` or `uniform`, every
   * timestamp was moved later by a random part of a tick, before a duration was subtracted from it.
   */
  spread: TieMethod | null
}

export type LoadGenerator = 'k6' | 'jmeter' | 'gatling'

/**
 * The counts and times are those of the file as written, before ties are spread. A summary is saved and printed, so
 * it holds no URL or address. The optional fields are absent from traces in projects of format 1.
 */
export interface TraceSummary extends Partial<Overview> {
  format: string
  records: number
  skipped: number
  outOfOrder: number
  span: number
  rate: number | null
  totalBytes: number | null
  totalDuration: number | null
  interarrival: { mean: number | null; scv: number | null }
  /** For each field that is null, why. */
  reasons: Record<string, string>
  warnings: string[]
  formatLabel: string
  /** Requests that the filters left out. */
  filtered: number
  /** Requests that were given twice, and were left out the second time. */
  duplicates?: number
  /** WebSockets and other upgraded connections. They are in no column and no total; null if there were none. */
  connections?: { records: number; totalDuration: number; maxDuration: number } | null
  firstSkipped: SkippedLine[]
  /** The instant of time 0, in ISO 8601; null when the file has no dates. */
  start: string | null
  /** The time zone that was named at import, such as "Europe/Berlin" or "+02:00". Clock times are shown and typed in it. */
  zone?: string
  /** Null for a file of interarrival times. */
  clock: Clock | null
  /** Whether the log's timestamps marked a request's start or its end. An end has had the duration subtracted. */
  stamp?: 'start' | 'end'
  /** What the fields were taken for, and the other readings. Null for a format that has no fields to choose from. */
  interpretation?: Interpretation | null
  /** The resolution of the logged durations in seconds, such as 0.001 for nginx; null without durations. */
  durationTick?: number | null
  /** The program that wrote the file, if it is the result of a load test. */
  loadGenerator?: LoadGenerator | null
  /** For a file of counts, the seconds that each count covers. */
  countInterval: number | null
  /**
   * Present if the log holds only some of the requests: `logged` of them. Any `records` beyond those are copies at
   * made-up times, added as the log's sample rate says.
   */
  sampled?: { logged: number }
  /** The files, if they were kept apart as nodes; otherwise empty. */
  nodes: { name: string; records: number }[]
  /** The machines named in the log's upstream, target or host field, in order of address; empty without one. */
  upstreams?: { records: number }[]
  /** By falling count; empty if the log has no URLs. The rare ones are pooled in a last entry, marked `other`. */
  endpoints?: { records: number; other: boolean; healthCheck?: boolean }[]
  /** By rising status; empty if the log has none. */
  statuses?: { status: number; records: number }[]
  /** For a load test: the most users active at once, and how many distinct users sent requests. Null if not logged. */
  users?: { max: number | null; distinct: number | null }
  classes: { name: string; records: number }[]
  /** Whether each request has its own size, and its own duration. */
  has: { sizes: boolean; durations: boolean }
  measures: { name: string; total: number }[]
  /** How the file was understood. */
  assumptions: string[]
  /** Both are null for a trace too short to have them. The profile is of the proposed window, if there is one. */
  activity: Activity | null
  profile: Profile | null
}

/** Whether a trace's requests are background or batch jobs, for which hours are no sign of a connection left open. */
export const holdsJobs = ({ format }: Pick<TraceSummary, 'format'>): boolean =>
  /\b(jobs|swf|sidekiq|celery)\b/.test(format)

/** "Node 1", "Node 2" and so on: a project does not keep the addresses of a log's upstreams. */
export const numberedNodes = (count: number): string[] => Array.from({ length: count }, (_, k) => `Node ${k + 1}`)

/** The names of a trace's nodes: its files if they were kept apart, else the log's upstreams by number. */
export function nodeNames({ nodes, upstreams = [] }: Pick<TraceSummary, 'nodes' | 'upstreams'>): string[] {
  return nodes.length > 0 ? nodes.map(({ name }) => name) : numberedNodes(upstreams.length)
}

/**
 * Each request's node, whether the nodes are files that were kept apart or come from a field of the log. A value is
 * below `count`, or is `noNode`. A trace that says nothing of nodes has no column, and a count of 1.
 */
export function nodesOf(trace: { summary: Pick<TraceSummary, 'nodes' | 'upstreams'>; columns: TraceColumns }): {
  column: Uint16Array | undefined
  count: number
} {
  const { summary, columns } = trace
  return { column: columns.nodes ?? columns.upstreams, count: Math.max(1, nodeNames(summary).length) }
}
