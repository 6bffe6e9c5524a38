/** Presents a result on the screen with the endpoint names of its log, while the workbench still knows them. */
import { shallowReactive } from 'vue'
import type { EndpointNames } from '@shared/endpoint-names'
import type { Presentation } from '@shared/presentation'
import type { Item, ItemHeader } from '@shared/studies'
import { present } from '@shared/studies/present'
import { api } from './connection'
import { project, traceOf } from './project'

/** By the project's opening, and the trace's number and time of creation. */
const known = shallowReactive(new Map<string, EndpointNames>())
const asked = new Set<string>()

/** Null at first. A template or a computed value that calls this is run again when the names arrive. */
export function endpointNamesOf(item?: ItemHeader): EndpointNames {
  const trace = traceOf(item)
  if (!trace?.id) return null
  const key = `${project.value.opening} ${trace.id} ${trace.createdAt}`
  if (!asked.has(key)) {
    asked.add(key)
    api.endpointNames(trace.id).then(
      (names) => known.set(key, names),
      () => asked.delete(key),
    )
  }
  return known.get(key) ?? null
}

/** What `presenter` shows with the names. Its tables go into files with numbers instead. */
export function withNames(names: EndpointNames, presenter: (names?: EndpointNames) => Presentation): Presentation {
  const numbered = presenter()
  if (!names?.length) return numbered
  const named = presenter(names)
  return { ...named, tables: named.tables.map((table, i) => ({ ...table, forFiles: numbered.tables[i] })) }
}

export const presentNamed = (item: Item): Presentation =>
  withNames(endpointNamesOf(item), (names) => present(item, names))
