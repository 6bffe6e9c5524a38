/** What tells apart the items of a project that share a name, such as five models called "Poisson". */
import { familiesOf } from './provenance'
import type { ItemHeader } from './studies'

export interface QualifierOptions {
  /** Leave out the trace and the analysis, for a list that shows them by its nesting. */
  brief?: boolean
  /** By default the machine's own. */
  timeZone?: string
}

/** One way in which items may differ, as the text to show for each. */
type Facet = (item: ItemHeader) => string | undefined

/** The trace and the analysis that each item belongs to. */
function originFacets(items: readonly ItemHeader[]): Facet[] {
  const traces = new Map<number, string>()
  const analyses = new Map<number, string>()
  for (const { trace, branches } of familiesOf(items)) {
    for (const { item, parts } of branches) {
      for (const { id } of [item, ...parts]) traces.set(id, trace?.name ?? 'no trace')
      for (const { id } of parts) analyses.set(id, item.name)
    }
  }
  return [({ id }) => traces.get(id), ({ id }) => analyses.get(id)]
}

/** When each was made, as briefly as tells them apart; or else its number. */
function lastFacet(peers: ItemHeader[], timeZone?: string): Facet {
  const format =
    (options: Intl.DateTimeFormatOptions): Facet =>
    ({ createdAt }) =>
      new Date(createdAt).toLocaleString('en-GB', { ...options, timeZone })
  const day = { day: 'numeric', month: 'short' } as const
  const date = new Set(peers.map(format(day))).size > 1 ? day : {}
  const minute = { ...date, hour: '2-digit', minute: '2-digit' } as const
  const times = [format(minute), format({ ...minute, second: '2-digit' })]
  return times.find((time) => new Set(peers.map(time)).size === peers.length) ?? (({ id }) => `item ${id}`)
}

function groupsOf(items: readonly ItemHeader[], facet: Facet): ItemHeader[][] {
  const groups = new Map<string | undefined, ItemHeader[]>()
  for (const item of items) groups.set(facet(item), [...(groups.get(facet(item)) ?? []), item])
  return [...groups.values()]
}

/** A phrase for each item whose name another item has too, by its number. No two items of one name get the same. */
export function qualifiersOf(
  items: readonly ItemHeader[],
  { brief, timeZone }: QualifierOptions = {},
): Map<number, string> {
  const qualifiers = new Map<number, string>()
  function tellApart(peers: ItemHeader[], [facet, ...later]: Facet[]): void {
    if (peers.length < 2) return
    const used = facet ?? lastFacet(peers, timeZone)
    const groups = groupsOf(peers, used)
    for (const item of groups.length > 1 ? peers : [])
      qualifiers.set(item.id, [qualifiers.get(item.id), used(item)].filter(Boolean).join(', '))
    for (const group of groups) tellApart(group, later)
  }
  const facets = brief ? [] : originFacets(items)
  for (const peers of groupsOf(items, ({ name }) => name)) tellApart(peers, facets)
  return qualifiers
}

const withQualifier = (name: string, qualifier?: string): string => (qualifier ? `${name} (${qualifier})` : name)

/** Gives each item's name, followed in brackets by what tells it from others of that name. */
export function distinctNames(items: readonly ItemHeader[], options?: QualifierOptions): (item: ItemHeader) => string {
  const qualifiers = qualifiersOf(items, options)
  return ({ id, name }) => withQualifier(name, qualifiers.get(id))
}
