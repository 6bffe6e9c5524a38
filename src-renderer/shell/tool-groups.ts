import type { MenuEntry } from '../components/menu'
import { tools } from '../features'
import type { Tool } from '../features/feature'
import { go, place } from '../state/navigation'
import { headerOf, traceOf } from '../state/project'
import { selectTrace } from '../state/selection'

const names: Tool['group'][] = ['Traces', 'Models', 'Studies', 'Share']

/** The everyday tools of a group, then a rule, then the specialists' tools. */
function toolsOf(name: Tool['group']): (Tool & { apart?: boolean })[] {
  const own = tools.filter(({ group }) => group === name)
  return [
    ...own.filter(({ specialist }) => !specialist),
    ...own.filter(({ specialist }) => specialist).map((tool, i) => ({ ...tool, apart: i === 0 })),
  ]
}

export const toolGroups = names
  .map((name) => ({ name, tools: toolsOf(name) }))
  .filter((group) => group.tools.length > 0)

/** Starts from the item on show, if the tool can use it, and else from that item's trace. */
export function openTool({ id, offeredOn }: Tool): void {
  const item = place.value.page === 'item' ? headerOf(place.value.id) : undefined
  const trace = traceOf(item)
  if (trace) selectTrace(trace.id)
  go({ page: 'tool', tool: id, itemId: item && offeredOn.includes(item.kind) ? item.id : undefined })
}

/** A specialist's tool goes without its summary, so that a menu fits a small window. */
export const menuEntryOf = (tool: Tool): MenuEntry => ({
  ...tool,
  summary: tool.specialist ? undefined : tool.summary,
  run: () => openTool(tool),
})
