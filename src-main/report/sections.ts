/** What the report says, in order, as plain data. Any kind of study gets its section from its presenter. */
import { withoutFlags } from '@shared/flag-wording'
import { emptyPresentation, factsTable, type Presentation, type Table } from '@shared/presentation'
import { isKind, kinds, type Item } from '@shared/studies'
import { present } from '@shared/studies/present'
import { formatSeconds } from '@shared/units'
import { measuredLoad, type WorkloadInfo } from '@shared/workload'

export interface Section extends Presentation {
  title: string
  /** Its rank on the first page, lowest first; absent when the first page only lists it. */
  prominence?: number
  /** How many of its findings are always on the first page; one when absent. */
  essentials?: number
  /** How many of its charts need the page's whole width; one when absent. */
  wideCharts?: number
}

export const emptySection = (title: string): Section => ({ title, ...emptyPresentation() })

export function workloadOf({ result }: Item): WorkloadInfo | undefined {
  const { workload } = result as { workload?: WorkloadInfo | null }
  return workload?.window && workload.service ? workload : undefined
}

const describesTrace = ({ kind }: Item): boolean => kinds[kind].study === 'inspect'

const reportOrderOf = ({ kind }: Item): number => kinds[kind].saved?.reportOrder ?? 0

const inReadingOrder = (items: Item[]): Item[] =>
  items.toSorted((a, b) => reportOrderOf(a) - reportOrderOf(b) || a.id - b.id)

function windowTable(info: WorkloadInfo, users: Item[]): Table {
  const { window, service } = info
  return {
    ...factsTable(`The window of ${info.traceName}`, [
      ['Time range', `from ${formatSeconds(window.start)} to ${formatSeconds(window.end)} after its first request`],
      ['Length', window.end - window.start, 'seconds'],
      ['Requests', info.requests, 'count'],
      ['Arrival rate', info.rate, 'rate'],
      ['Interarrival SCV (Poisson is 1)', info.gapScv],
      ['Service times', service.description],
      ['Mean service time', service.scaleKnown ? service.mean : 'not known; set by each utilisation', 'seconds'],
      ['Variability of service times (SCV)', service.scv],
      ['Utilisation of one worker, as measured', measuredLoad(info) ?? 'not known', 'percent'],
    ]),
    caption: `Used by: ${users.map(({ name }) => name).join('; ')}.`,
  }
}

/** One table for each different workload that the items were computed on. */
function windowTables(items: Item[]): Table[] {
  const windows = new Map<string, { info: WorkloadInfo; users: Item[] }>()
  for (const item of items) {
    const info = workloadOf(item)
    if (!info) continue
    const key = JSON.stringify(windowTable(info, []))
    windows.set(key, { info, users: [...(windows.get(key)?.users ?? []), item] })
  }
  return [...windows.values()].map(({ info, users }) => windowTable(info, users))
}

const generalAssumptions = [
  'Traffic is assumed to stay as it was in the window studied, with the same bursts and the same mix of requests.',
  'Requests arrive regardless of latency (an open model). Clients that wait for a response, time out or retry would behave differently when the server is busy.',
]
const replayAssumption =
  'Utilisation is the share of time for which a worker is busy. Replay runs the logged requests through one worker, in order of arrival and with no queue limit; every model is checked against it.'

/** The notes common to every workload in the report. They are printed once, not in each study's section. */
function sharedNotes(items: Item[]): string[] {
  const [first = [], ...rest] = items.flatMap((item) => workloadOf(item) ?? []).map(({ notes }) => notes)
  return first.filter((note) => rest.every((notes) => notes.includes(note)))
}

/** Drops the hints at command-line options, and keeps a figure on one line with its unit. */
function forPaper({ findings, warnings, notes, ...section }: Section): Section {
  const set = (sentence: string): string =>
    withoutFlags(sentence)
      .replace(/(?<=\d)\/s\b/g, ' a second')
      .replace(/(?<=\d) (?=([nµm]?s|min|h|[kMGT]?B)\b)/g, '\u00a0')
  return { ...section, findings: findings.map(set), warnings: warnings.map(set), notes: notes.map(set) }
}

export function sectionsOf(chosen: Item[]): Section[] {
  const items = inReadingOrder(chosen)
  const shared = sharedNotes(items)
  const sectionOf = (item: Item): Section => {
    const shown = present(item)
    const title = isKind(item, 'trace')
      ? `The trace: ${item.name}`
      : isKind(item, 'model')
        ? `Model: ${item.name}`
        : item.name
    const prominence = describesTrace(item) ? 2 : isKind(item, 'model') ? 1 : 0
    // An analysis says what the traffic is, where the knee is, and how far to trust that.
    const weight = isKind(item, 'comparison') ? { essentials: 3, wideCharts: shown.charts.length } : {}
    return { ...shown, title, prominence, ...weight, notes: shown.notes.filter((note) => !shared.includes(note)) }
  }
  const studies = items.filter((item) => !describesTrace(item))
  const windows = windowTables(items)
  const assumptions: Section = {
    ...emptySection(windows.length > 0 ? 'The window and the assumptions' : 'Assumptions'),
    findings: [
      ...shared,
      ...generalAssumptions,
      ...(items.some((item) => isKind(item, 'comparison')) ? [replayAssumption] : []),
    ],
    tables: windows,
  }
  const hasAssumptions = windows.length > 0
  return [
    ...items.filter(describesTrace).map(sectionOf),
    ...(hasAssumptions ? [assumptions] : []),
    ...studies.map(sectionOf),
  ].map(forPaper)
}
