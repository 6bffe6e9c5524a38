/** Naming a project's items on the command line, by number or by name. */
import { distinctNames } from '@shared/item-names'
import { Refusal } from '@shared/refusal'
import type { ItemHeader } from '@shared/studies'
import { presentationText } from './output'

/** Of several items with one name, the latest is meant. */
export function itemNumber(headers: ItemHeader[], given: string, lister = '--list'): number {
  const nameOf = distinctNames(headers, { timeZone: 'UTC' })
  const header =
    headers.find(({ id }) => String(id) === given) ??
    headers.findLast((item) => [item.name, nameOf(item)].some((name) => name.toLowerCase() === given.toLowerCase()))
  if (!header)
    throw new Refusal(
      `The project has no item ${JSON.stringify(given)}; choose a number or a name that ${lister} shows.`,
    )
  return header.id
}

export function printItems(headers: ItemHeader[], { json }: { json?: boolean }): void {
  const nameOf = distinctNames(headers, { timeZone: 'UTC' })
  const table = {
    title: 'Items',
    columns: [{ label: 'Number', unit: 'count' as const }, { label: 'Kind' }, { label: 'Name' }],
    rows: headers.map((item) => [String(item.id), item.kind, nameOf(item)]),
  }
  const listing = { findings: [], warnings: [], charts: [], tables: [table], notes: [] }
  console.log(json ? JSON.stringify({ items: headers }, null, 2) : presentationText(listing))
}
