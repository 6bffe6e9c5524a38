/** Finds the endpoint names of an item, which are those of the trace that it was made from. */
import type { ProjectState } from './api'
import type { EndpointNames } from './endpoint-names'
import { traceIn } from './provenance'
import type { Item, ItemHeader } from './studies'

export function namesOfItem(
  item: ItemHeader | Item,
  items: readonly ItemHeader[],
  namesOfTrace: (trace: ItemHeader) => EndpointNames,
): EndpointNames {
  const trace = traceIn(items, item)
  return trace ? namesOfTrace(trace) : null
}

/** The names that the project keeps for an item, which are all that may go into a file. */
export const keptNamesIn = ({ items, keptNames }: ProjectState, item: ItemHeader | Item): EndpointNames =>
  namesOfItem(item, items, ({ id }) => keptNames[id] ?? null)
