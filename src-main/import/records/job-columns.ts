/** Finds the columns of a table of jobs: when each was enqueued, started and finished. */
import { shareOf } from '../format'
import { guessNode } from '../tables/guess-details'
import { valuesOf, type Table } from '../tables/table'
import { timestampKind } from '../values/dates'
import { hasOwnUnit, isNumeric, wordsOf } from '../values/numbers'

/** Indices of columns. A table has `enqueued`, and enough of the others to give a finish. */
export interface JobColumns {
  enqueued: number
  /** When a job that was put off became due, or by how many milliseconds it was put off. */
  due?: number
  delay?: number
  started?: number
  /** One for each way of ending, where the table keeps them apart. */
  finished: number[]
  wait?: number
  runTime?: number
  name?: number
  node?: number
  state?: number
  error?: number
  /** Slurm's JobID, in which a step of a job has a dot. */
  slurmId?: number
}

const unit = '( (utc|iso|epoch|unix|[nmu]?s|secs?|seconds|millis))?'
const moment = (verbs: string): RegExp =>
  new RegExp(`(^| )((time|date|ts|t) )?(${verbs})( ?(at|on|time|date|date time|dttm|when|timestamp|ts))?${unit}$`)
const lengthOf = (nouns: string): RegExp => new RegExp(`(^| )(${nouns})${unit}$`)

const names = {
  enqueued: moment('enqueued?|queued|submit|submitted|submission|qdate'),
  /** Other tables have such columns too, so these count only beside a start and a finish. */
  created: moment('sent|created?|creation|inserted|added|received|arrival|arrived?|requested|published'),
  due: moment('scheduled|run at|run after|start after|available|eta|not before'),
  started: moment('started|start|began|begin|dequeued?|attempted|performed|picked up|locked|claimed|processed on'),
  finished: moment('finished|finish|ended|end|completed?|completion|done|succeeded|stopped|stop'),
  failed: moment('failed|discarded|errored'),
  wait: lengthOf('(wait|waiting|queue|queued|queueing|queuing)( ?(time|duration|wait|delay|latency))?'),
  runTime: lengthOf(
    'run ?time|run|(execution|exec|processing|service|work)( ?(time|duration))?|elapsed( raw)?|duration',
  ),
  name: /^(job class|class( name)?|job type|(task|job) name|task|handler|worker class|kind|job|name|type)$/,
  queue: /^(queue( ?name)?|partition|topic)$/,
  node: /^(host( ?name)?|node list|worker( (id|name|host))?|(processed|locked|attempted) by|runner( (id|name))?)$/,
  state: /^(job |task )?(state|status|outcome|conclusion|result|success)$/,
  error: /^(error( message)?|exception|failed reason)$/,
}

/** What schedulers write for a time that has not come. */
export const isUnknown = (text: string): boolean => /^(unknown|invalid|0{0,1}|0001-01-01.*|0000-00-00.*)$/i.test(text)

const roughly = (text: string): number => (isNumeric(text) ? Number(text) : Date.parse(text))

/** Whether most rows have the first column's time no later than the second's. */
const precedes = ({ sample }: Table, first: number, second: number): boolean =>
  shareOf(sample, (row) => !isUnknown(row[second]) && roughly(row[first]) > roughly(row[second])) < 0.2

/** Null if the table is not one of jobs. */
export function jobColumns(table: Table): JobColumns | null {
  if (!table.named) return null
  const words = table.names.map(wordsOf)
  const values = (column: number): string[] => valuesOf(table, column).filter((text) => !isUnknown(text))
  const all = (pattern: RegExp, test: (text: string) => unknown = () => true): number[] =>
    [...words.keys()]
      .filter((c) => pattern.test(words[c]) && shareOf(values(c), (text) => !test(text)) < 0.3)
      .sort((a, b) => words[a].length - words[b].length)
  const filled = (columns: number[]): number | undefined => columns.find((column) => values(column).length > 0)
  const isTime = (text: string): boolean => timestampKind(text) !== null || isNumeric(text)
  const isLength = (text: string): boolean => isNumeric(text) || hasOwnUnit(text) || /^(\d+-)?\d+:\d\d/.test(text)
  const isWord = (text: string): boolean => !isNumeric(text)

  const started = filled(all(names.started, isTime))
  const finished = all(names.finished, isTime)
  const [wait, runTime] = [
    all(names.wait, isLength).at(0),
    all(names.runTime, isLength).find((c) => !names.wait.test(words[c])),
  ]
  const hasEnd = filled(finished) !== undefined
  // BullMQ calls the time of enqueueing "timestamp".
  const isBull = started !== undefined && words[started] === 'processed on'
  const surely = filled(all(isBull ? /^timestamp$/ : names.enqueued, isTime).filter((c) => c !== wait))
  const isLedger = started !== undefined && (hasEnd || runTime !== undefined)
  const enqueued = surely ?? (isLedger ? filled(all(names.created, isTime)) : undefined)
  const isWhole = isLedger || hasEnd || (wait !== undefined && runTime !== undefined)
  if (enqueued === undefined || !isWhole) return null
  // All the times are of one kind: a column of small numbers beside dates is a length, whatever its name.
  const isDate = (column: number): boolean => values(column).some((text) => !(Number(text) < 1e8))
  const later = [started, filled(finished)].filter((column) => column !== undefined)
  if (!later.every((column) => isDate(column) === isDate(enqueued) && precedes(table, enqueued, column))) return null

  const slurmId = words.includes('submit') ? all(/^job id( ?raw)?$|^job idraw$/).at(0) : undefined
  const labels = [filled(all(names.name, isWord)), filled(all(names.queue))]
  const free = [...words.keys()].map((index) => ({ index, words: words[index], values: values(index) }))
  const isOneMachine = (column: number): boolean => !values(column).some((text) => /\[|::/.test(text))
  return {
    ...{ enqueued, started, wait, runTime, slurmId },
    finished: [...finished, ...all(names.failed, isTime)].filter(
      (c) => values(c).length === 0 || isDate(c) === isDate(enqueued),
    ),
    due: all(names.due, isTime).find((column) => values(column).length === 0 || isDate(column) === isDate(enqueued)),
    delay: isBull ? (filled(all(/^opts delay$/)) ?? all(/^delay$/).at(0)) : undefined,
    // On a cluster, users name their jobs freely.
    name: (slurmId === undefined ? labels : labels.toReversed()).find((column) => column !== undefined),
    node: filled(all(names.node).filter(isOneMachine)) ?? guessNode(free),
    state: filled(all(names.state)),
    error: all(names.error).at(0),
  }
}

export const isFailureColumn = (name: string): boolean => names.failed.test(wordsOf(name))
