/**
 * The columns that say what a request was and who served it: its endpoint, status, node and load-test user. The log
 * has most of them as text, of which only numbers go into the trace.
 */
import { noNode, type Column, type TraceColumns, type TraceSummary } from '@shared/trace'
import { searchSorted } from '../engine/statistics/sort-order'
import { isHealthCheck } from './endpoints/health-checks'
import { PathTree, type TreeOutline } from './endpoints/path-tree'
import { numberEndpoints } from './endpoints/templates'
import type { Row } from './format'
import { GrowingColumn } from './growing-column'
import type { LineBytes } from './line-bytes'
import { Numbering } from './numbering'
import { lastTry, maxUpstreams, numberUpstreams } from './upstreams'

/** Text from the log, to show to its owner. It must not be saved or exported unless the user asks for that. */
export interface TraceNames {
  /** Route templates such as "GET /items/{id}", in the order of the summary's `endpoints`. */
  endpointNames: string[]
  /** Addresses or host names, in the order of the summary's `upstreams`. */
  upstreamNames: string[]
}

export interface Details {
  columns: Partial<TraceColumns>
  summary: Required<Pick<TraceSummary, 'endpoints' | 'upstreams' | 'statuses' | 'users'>>
  names: TraceNames
}

/** How the rows that were read became the rows of the trace. */
export interface RowOrder {
  /** The number of rows that were read. */
  length: number
  /** Puts a column from the order read into the order of arrival. The one given must not be used again. */
  sorted<Values extends Column>(values: Values): Values
  /** The trace's arrival times, and the instant that they count from, in seconds on the log's clock. */
  times: Float64Array
  zero: number
  /** 1 if the trace's first row is only the arrival that the first interarrival time counts from; otherwise 0. */
  firstRow: number
}

/** The number of active users, as one file reports it from time to time on lines of their own. */
interface UserSamples {
  /** The file's first row. */
  from: number
  samples: { time: number; users: number }[]
}

export interface Legend {
  paths: TreeOutline
  upstreams: { names: string[]; overflowed: boolean }
  threads: { names: string[]; overflowed: boolean }
}

const maxThreads = 200_000
const statusLimit = 600

/** A control character from a log could act as a command to the terminal that shows it. */
const printableName = ({ name }: { name: string }): string => name.replace(/\p{Cc}/gu, ' ')

function countStatuses(column: Uint16Array, firstRow: number): Details['summary']['statuses'] {
  const counts = new Float64Array(statusLimit)
  for (let row = firstRow; row < column.length; row++) counts[column[row]]++
  return Array.from(counts, (records, status) => ({ status, records })).filter(({ records }) => records > 0)
}

export class RequestDetails {
  private readonly paths = new PathTree()
  private readonly leaves = new GrowingColumn(Uint16Array)
  private readonly statuses = new GrowingColumn(Uint16Array)
  private readonly upstreamNumbers = new Numbering(maxUpstreams)
  private readonly upstreams = new GrowingColumn(Uint16Array, noNode)
  private readonly threadNumbers = new Numbering(maxThreads)
  private readonly userIds = new GrowingColumn(Float32Array, NaN)
  private readonly users = new GrowingColumn(Float32Array, NaN)
  private readonly files: UserSamples[] = []

  /** Starts a file, whose first request will be row `from`. */
  beginFile(from: number): void {
    this.files.push({ from, samples: [] })
  }

  /** `line` is the line that the row was read from. */
  add(index: number, row: Row, line: string, lineBytes: LineBytes): void {
    if (row.requestTo > row.requestFrom)
      this.leaves.withRow(index)[index] = this.paths.leafInLine(line, lineBytes, row.requestFrom, row.requestTo)
    else if (row.target !== '') this.leaves.withRow(index)[index] = this.paths.leafOf(row.target, row.method)
    if (row.status >= 100 && row.status < statusLimit) this.statuses.withRow(index)[index] = row.status
    if (row.node !== '' && !this.upstreamNumbers.overflowed)
      this.upstreams.withRow(index)[index] = this.upstreamNumbers.numberOf(lastTry(row.node))
    if (row.users >= 1 && row.users < 1e9) this.users.withRow(index)[index] = row.users
    // Each file's generator numbers its own threads from 1.
    if (row.thread !== '')
      this.userIds.withRow(index)[index] = this.threadNumbers.numberOf(`${this.files.length} ${row.thread.slice(-200)}`)
  }

  addUserSample(time: number, users: number): void {
    if (users >= 1 && users < 1e9) this.files.at(-1)?.samples.push({ time, users })
  }

  columns(): GrowingColumn<Column>[] {
    return [this.leaves, this.statuses, this.upstreams, this.userIds, this.users]
  }

  /** Tells each file's new first row, after rows were removed. */
  moveFiles(froms: number[]): void {
    this.files.forEach((file, k) => (file.from = froms[k]))
  }

  /** What the numbers in the columns stand for. */
  legend(): Legend {
    const { paths, upstreamNumbers, threadNumbers } = this
    return {
      paths: paths.outline(),
      upstreams: { names: upstreamNumbers.names(), overflowed: upstreamNumbers.overflowed },
      threads: { names: threadNumbers.names(), overflowed: threadNumbers.overflowed },
    }
  }

  /** Renumbers the rows from `from` up to `to`, which were copied from details of one file with that legend. */
  adopt({ paths, upstreams, threads }: Legend, from: number, to: number): void {
    const renumber = (column: GrowingColumn<Column>, numbers: number[]): void => {
      const values = column.view(to)
      for (let row = from; values && row < to; row++)
        if (values[row] < numbers.length) values[row] = numbers[values[row]]
    }
    renumber(this.leaves, this.paths.graft(paths))
    renumber(
      this.upstreams,
      upstreams.names.map((name) => this.upstreamNumbers.numberOf(name)),
    )
    renumber(
      this.userIds,
      threads.names.map((name) => this.threadNumbers.numberOf(name.replace(/^\d+/, `${this.files.length}`))),
    )
    this.upstreamNumbers.overflowed ||= upstreams.overflowed
    this.threadNumbers.overflowed ||= threads.overflowed
  }

  /** Whether the node field was dropped for having too many values. */
  get hasTooManyUpstreams(): boolean {
    return this.upstreamNumbers.overflowed
  }

  finish(order: RowOrder): Details {
    const taken = <Values extends Column>(column: GrowingColumn<Values>): Values | null => {
      const values = column.take(order.length)
      return values && order.sorted(values)
    }
    const leaves = taken(this.leaves)
    const routes = leaves && numberEndpoints(this.paths.branches, leaves, order.firstRow)
    const statuses = taken(this.statuses)
    const upstreams = this.hasTooManyUpstreams ? null : taken(this.upstreams)
    const nodes = upstreams && numberUpstreams(this.upstreamNumbers.names(), upstreams, order.firstRow)
    const userIds = this.threadNumbers.overflowed ? null : taken(this.userIds)
    const users = this.withSampledUsers(taken(this.users), order)
    return {
      columns: {
        ...(routes && { endpoints: routes.column }),
        ...(statuses && { statuses }),
        ...(upstreams && nodes && { upstreams }),
        ...(users && { users }),
        ...(userIds && { userIds }),
      },
      summary: {
        endpoints:
          routes?.endpoints.map(({ name, records, other }) => ({ records, other, healthCheck: isHealthCheck(name) })) ??
          [],
        upstreams: nodes?.map(({ records }) => ({ records })) ?? [],
        statuses: statuses ? countStatuses(statuses, order.firstRow) : [],
        users: {
          max: users && users.reduce((max, value) => (value > max ? value : max), 0),
          distinct: userIds && this.threadNumbers.names().length,
        },
      },
      names: {
        endpointNames: routes?.endpoints.map(printableName) ?? [],
        upstreamNames: nodes?.map(printableName) ?? [],
      },
    }
  }

  /** Gives each request of a file that samples its users the sample nearest to the request's arrival. */
  private withSampledUsers(
    logged: Float32Array | null,
    { length, sorted, times, zero }: RowOrder,
  ): Float32Array | null {
    if (this.files.every(({ samples }) => samples.length === 0)) return logged
    const users = logged ?? new Float32Array(times.length).fill(NaN)
    const fileOfRow = new Uint16Array(length)
    const midpoints = this.files.map(({ from, samples }, file) => {
      fileOfRow.fill(file, from, this.files[file + 1]?.from)
      samples.sort((a, b) => a.time - b.time)
      return Float64Array.from(samples.slice(1), ({ time }, k) => (time + samples[k].time) / 2 - zero)
    })
    sorted(fileOfRow).forEach((file, row) => {
      const nearest = this.files[file].samples.at(searchSorted(midpoints[file], times[row]))
      if (nearest) users[row] = nearest.users
    })
    return users
  }
}
