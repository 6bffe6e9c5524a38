/** What the report says, in order, as plain data. Any kind of study gets its section from its presenter. */
import type { EndpointNames } from '@shared/endpoint-names'
import { withoutFlags } from '@shared/flag-wording'
import { emptyPresentation, type Presentation } from '@shared/presentation'
import { isKind, kinds, type Item } from '@shared/studies'
import { present } from '@shared/studies/present'
import { assumptionsOf, sharedNotes } from './assumptions'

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

const describesTrace = ({ kind }: Item): boolean => kinds[kind].study === 'inspect'

const reportOrderOf = ({ kind }: Item): number => kinds[kind].saved?.reportOrder ?? 0

const inReadingOrder = (items: Item[]): Item[] =>
  items.toSorted((a, b) => reportOrderOf(a) - reportOrderOf(b) || a.id - b.id)

/** Drops the hints at command-line options, and keeps a figure on one line with its unit. */
function forPaper({ findings, warnings, notes, ...section }: Section): Section {
  const set = (sentence: string): string =>
    withoutFlags(sentence)
      .replace(/(?<=\d)\/s\b/g, ' a second')
      .replace(/(?<=\d) (?=([nµm]?s|min|h|[kMGT]?B)\b)/g, '\u00a0')
  return { ...section, findings: findings.map(set), warnings: warnings.map(set), notes: notes.map(set) }
}

export function sectionsOf(chosen: Item[], names: Record<number, EndpointNames> = {}): Section[] {
  const items = inReadingOrder(chosen)
  const shared = sharedNotes(items)
  const sectionOf = (item: Item): Section => {
    const shown = present(item, names[item.id])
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
  const assumptions = assumptionsOf(studies)
  return [
    ...items.filter(describesTrace).map(sectionOf),
    ...(assumptions ? [{ ...assumptions, title: 'The window and the assumptions' }] : []),
    ...studies.map(sectionOf),
  ].map(forPaper)
}
