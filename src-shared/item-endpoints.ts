/** Finds the endpoint names of an item, which are those of the trace that it was made from, or of the two it compares. */
import type { ProjectState } from './api'
import type { EndpointNames } from './endpoint-names'
import { traceIn } from './provenance'
import { isKind, type Item, type ItemHeader } from './studies'
import { comparedNames } from './studies/diff/matching'
import { forBoth, type SideName } from './studies/diff/schema'

export function namesOfItem(
  item: ItemHeader | Item,
  items: readonly ItemHeader[],
  namesOfTrace: (trace: ItemHeader) => EndpointNames,
): EndpointNames {
  if ('result' in item && isKind(item, 'diff')) {
    const namesOn = (side: SideName): EndpointNames => {
      const header = items.find(({ id }) => id === item.settings[side].traceId)
      return header ? namesOfTrace(header) : null
    }
    return comparedNames(item.result, forBoth(namesOn))
  }
  const trace = traceIn(items, item)
  return trace ? namesOfTrace(trace) : null
}

/** The names that the project keeps for an item, which are all that may go into a file. */
export const keptNamesIn = ({ items, keptNames }: ProjectState, item: ItemHeader | Item): EndpointNames =>
  namesOfItem(item, items, ({ id }) => keptNames[id] ?? null)
