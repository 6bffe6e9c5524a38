/** Presents a result on the screen with the endpoint names of its log, if the project or the workbench knows them. */
import { shallowReactive } from 'vue'
import type { EndpointNames } from '@shared/endpoint-names'
import { keptNamesIn, namesOfItem } from '@shared/item-endpoints'
import type { Presentation } from '@shared/presentation'
import type { Item, ItemHeader } from '@shared/studies'
import { present } from '@shared/studies/present'
import { api } from './connection'
import { project } from './project'

/** By the project's opening, and the trace's number and time of creation. */
const known = shallowReactive(new Map<string, EndpointNames>())
const asked = new Set<string>()

function namesOfTrace({ id, createdAt }: ItemHeader): EndpointNames {
  if (!id) return null
  const key = `${project.value.opening} ${id} ${createdAt}`
  if (!asked.has(key)) {
    asked.add(key)
    api.endpointNames(id).then(
      (names) => known.set(key, names),
      () => asked.delete(key),
    )
  }
  return project.value.keptNames[id] ?? known.get(key) ?? null
}

/** For the screen. May be null at first: a template or a computed value that calls this is run again when they arrive. */
export const endpointNamesOf = (item?: ItemHeader): EndpointNames =>
  item ? namesOfItem(item, project.value.items, namesOfTrace) : null

/** For a file: null unless the user has asked to keep them. */
export const keptNamesOf = (item?: ItemHeader): EndpointNames => (item ? keptNamesIn(project.value, item) : null)

/** What `presenter` shows with the names of `item`. Its tables go into files with only the names that are kept. */
export function withNames(
  item: ItemHeader | undefined,
  presenter: (names?: EndpointNames) => Presentation,
): Presentation {
  const names = endpointNamesOf(item)
  const forFiles = presenter(keptNamesOf(item))
  if (!names?.length) return forFiles
  const named = presenter(names)
  return { ...named, tables: named.tables.map((table, i) => ({ ...table, forFiles: forFiles.tables[i] })) }
}

export const presentNamed = (item: Item): Presentation => withNames(item, (names) => present(item, names))
