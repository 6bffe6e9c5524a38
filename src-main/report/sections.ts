/** What the report says of each item, as plain data. Any kind of study gets its section from its presenter. */
import type { EndpointNames } from '@shared/endpoint-names'
import { emptyPresentation, mainTableCount, type Presentation, type Table } from '@shared/presentation'
import { isKind, kinds, type Item, type Kind } from '@shared/studies'
import { present } from '@shared/studies/present'
import { formatCount } from '@shared/units'
import { counted, sentences } from '@shared/wording'
import { sharedNotes } from './assumptions'
import { restsOnSentence, type Footing } from './story/footing'

/** Its `findings` are the reasons that follow `headline`. */
export interface Section extends Presentation {
  title: string
  itemId?: number
  headline?: string
  /** How its inputs differ from those of the first page. */
  restsOn?: string
  /** A paragraph before all else, such as the user's own notes. */
  prose?: string
  /** How many of its charts need the page's whole width; one when absent. */
  wideCharts?: number
  /** Of each plot, in points. */
  plotHeight?: number
}

export const emptySection = (title: string): Section => ({ title, ...emptyPresentation() })

/** Studies that few readers ask for. */
const specialistKinds: Kind[] = ['scheduling', 'simulation', 'cluster', 'heavy-tails', 'queue', 'model']

/** Whether a kind of study answers a question that the first page's story does not. */
export const addsToStory = (kind: Kind, footing: Footing | null): boolean =>
  !specialistKinds.includes(kind) &&
  !['trace', 'server', 'comparison', 'delay'].includes(kind) &&
  !(kind === 'capacity' && footing?.plan)

/**
 * The items of the first page's story come first. Then comes one study of each kind, from those that add to the story
 * to the specialists' ones, then a second of each kind, and so on. Within a kind, those with the story's inputs lead,
 * and then the latest.
 */
export function byImportance(items: Item[], footing: Footing | null): Item[] {
  const told = [footing?.trace, footing?.lead, footing?.plan, footing?.subject].flatMap(
    (item) => items.find(({ id }) => id === item?.id) ?? [],
  )
  const differs = (item: Item): number => (footing && restsOnSentence(footing, item) ? 1 : 0)
  const rest = items.filter((item) => !told.includes(item)).sort((a, b) => differs(a) - differs(b) || b.id - a.id)
  const placeInKind = (item: Item): number => rest.filter(({ kind }) => kind === item.kind).indexOf(item)
  const group = ({ kind }: Item): number => (addsToStory(kind, footing) ? 0 : specialistKinds.includes(kind) ? 2 : 1)
  const order = ({ kind }: Item): number => kinds[kind].saved?.reportOrder ?? 0
  return [
    ...new Set(told),
    ...rest.toSorted((a, b) => placeInKind(a) - placeInKind(b) || group(a) - group(b) || order(a) - order(b)),
  ]
}

const titleOf = (item: Item): string =>
  isKind(item, 'trace')
    ? `What the log measured: ${item.name}`
    : isKind(item, 'model')
      ? `Model: ${item.name}`
      : item.name

/** Each item in full, in the order given. */
export function sectionsOf(
  items: Item[],
  footing: Footing | null,
  names: Record<number, EndpointNames> = {},
): Section[] {
  const shared = sharedNotes(items)
  return items.map((item) => {
    const { findings, notes, ...shown } = present(item, names[item.id])
    return {
      ...shown,
      title: titleOf(item),
      itemId: item.id,
      headline: findings[0],
      restsOn: (footing && restsOnSentence(footing, item)) || undefined,
      findings: findings.slice(1),
      notes: notes.filter((note) => !shared.includes(note)),
      ...(item === footing?.lead && footing.server?.log && { mainTables: footing.server.learned.bound ? 1 : 2 }),
      wideCharts: isKind(item, 'comparison') ? shown.charts.length : undefined,
    }
  })
}

/** How much of a section the body of the report shows. */
export interface Extent {
  reasons: number
  warnings: number
  charts: number
  tables: number
}

/** The rows that a long table is cut to in the body. */
const maxRows = 10
/** The height of a plot in the body, in points. */
const bodyPlotHeight = 135

function shortened(table: Table): Table {
  const { rows, caption } = table
  if (rows.length <= maxRows + 2) return table
  const cut = `These are the first ${maxRows} of ${formatCount(rows.length)} rows.`
  return { ...table, rows: rows.slice(0, maxRows), caption: sentences(cut, caption).join(' ') }
}

/** A section's own main tables, or its first where it has no chart. */
export const defaultTables = (section: Section): number => mainTableCount(section, section.charts.length > 0)

/** The start of a section, for the body. */
export function inBrief(section: Section, extent: Extent): Section {
  const hidden = section.warnings.length - extent.warnings
  return {
    ...section,
    findings: section.findings.slice(0, extent.reasons),
    warnings: sentences(
      ...section.warnings.slice(0, extent.warnings),
      hidden > 0 &&
        `${counted(hidden, 'more warning')} for this study ${hidden > 1 ? 'are' : 'is'} left to the appendix.`,
    ),
    charts: section.charts.slice(0, extent.charts),
    tables: section.tables.slice(0, extent.tables).map(shortened),
    notes: [],
    wideCharts: extent.charts,
    plotHeight: bodyPlotHeight,
  }
}

/** What `brief` left out of a section, for the appendix. */
export const restOf = (section: Section, brief: Section): Section => ({
  ...section,
  headline: undefined,
  figures: [],
  findings: section.findings.filter((finding) => !brief.findings.includes(finding)),
  warnings: section.warnings.filter((warning) => !brief.warnings.includes(warning)),
  charts: section.charts.filter((chart) => !brief.charts.includes(chart)),
  tables: section.tables.filter((table) => !brief.tables.includes(table)),
})

export const isEmpty = ({ headline, findings, warnings, charts, tables, notes }: Section): boolean =>
  !headline && [findings, warnings, charts, tables, notes].every(({ length }) => length === 0)
