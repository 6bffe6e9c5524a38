import { tools } from '../features'
import type { Tool } from '../features/feature'
import { go, place } from '../state/navigation'
import { headerOf, traceOf } from '../state/project'
import { selectTrace } from '../state/selection'

const names: Tool['group'][] = ['Traces', 'Models', 'Studies', 'Share']

export const toolGroups = names
  .map((name) => ({ name, tools: tools.filter(({ group }) => group === name) }))
  .filter((group) => group.tools.length > 0)

/** Starts from the item on show, if the tool can use it, and else from that item's trace. */
export function openTool({ id, offeredOn }: Tool): void {
  const item = place.value.page === 'item' ? headerOf(place.value.id) : undefined
  const trace = traceOf(item)
  if (trace) selectTrace(trace.id)
  go({ page: 'tool', tool: id, itemId: item && offeredOn.includes(item.kind) ? item.id : undefined })
}
