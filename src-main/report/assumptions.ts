/** The report's section on what its studies used and assumed. It is made from the same inputs as each study's own line. */
import { emptyPresentation, type Presentation, type Table } from '@shared/presentation'
import { isKind, type Item } from '@shared/studies'
import { inputsOf, windowText, workloadOf } from '@shared/studies/inputs'
import { capitalized, sentences } from '@shared/wording'
import { isServiceNote } from '@shared/workload'

/** The distinct rows, each with the names of the items that it holds for. */
function grouped<Row>(items: Item[], rowOf: (item: Item) => Row | null | undefined): [row: Row, names: string[]][] {
  const groups = new Map<string, [Row, string[]]>()
  for (const item of items) {
    const row = rowOf(item)
    const key = JSON.stringify(row)
    if (row) groups.set(key, [row, [...(groups.get(key)?.[1] ?? []), item.name]])
  }
  return [...groups.values()]
}

function inputsTable(items: Item[]): Table {
  const rowOf = (item: Item): string[] | null => {
    const inputs = inputsOf(item)
    return inputs && [inputs.traffic.join('\n'), capitalized(inputs.server.join('; '))]
  }
  return {
    title: 'What each study used',
    columns: [{ label: 'Study' }, { label: 'Trace and window' }, { label: 'Server' }],
    rows: grouped(items, rowOf).map(([row, names]) => [names.join('\n'), ...row]),
  }
}

function trafficTable(items: Item[]): Table {
  const rowOf = (item: Item): Table['rows'][number] | undefined => {
    const info = workloadOf(item)
    if (!info || info.requests === 0) return undefined
    const name = sentences(info.traceName, windowText(info), info.nodeName).join('\n')
    return [name, info.requests, info.rate, info.gapScv]
  }
  return {
    title: 'The traffic in each window',
    columns: [
      { label: 'Trace and window' },
      { label: 'Requests', unit: 'count' },
      { label: 'Arrival rate', unit: 'rate' },
      { label: 'Interarrival SCV', unit: 'number' },
    ],
    rows: grouped(items, rowOf).map(([row]) => row),
    caption: 'Poisson traffic has an SCV of 1.',
  }
}

const isOfClosedTest = (item: Item): boolean =>
  Boolean(isKind(item, 'server') ? item.result.closed : workloadOf(item)?.server?.closed)

function generalAssumptions(studies: Item[]): string[] {
  const closed = studies.filter(isOfClosedTest).length
  return sentences(
    'Unless a study changes it, traffic stays as it was in the window, with the same bursts and the same mix of requests.',
    closed > 0 &&
      'In a closed load test, each user waits for a response before sending the next request, so traffic falls as latency rises. A study that treats such a log as open traffic says so.',
    closed < studies.length &&
      `${closed > 0 ? 'In other traffic, requests' : 'Requests'} arrive regardless of latency (an open model), and clients do not time out or retry unless a study says so.`,
  )
}

/** How each log was read, where that is the same for every study. Service times are left to each study's own inputs. */
export function sharedNotes(items: Item[]): string[] {
  const [first = [], ...rest] = items.flatMap((item) => workloadOf(item) ?? []).map(({ notes }) => notes)
  return first.filter((note) => !isServiceNote(note) && rest.every((notes) => notes.includes(note)))
}

/** Null when no study used a trace or a model of one. */
export function assumptionsOf(studies: Item[]): Presentation | null {
  if (!studies.some((item) => workloadOf(item) || isKind(item, 'server'))) return null
  return {
    ...emptyPresentation(),
    findings: [...sharedNotes(studies), ...generalAssumptions(studies)],
    tables: [inputsTable(studies), trafficTable(studies)].filter(({ rows }) => rows.length > 0),
  }
}
