import { tools } from '../features'
import type { Tool } from '../features/feature'
import { go, place } from '../state/navigation'
import { headerOf } from '../state/project'

const names: Tool['group'][] = ['Traces', 'Models', 'Studies', 'Share']

export const toolGroups = names
  .map((name) => ({ name, tools: tools.filter(({ group }) => group === name) }))
  .filter((group) => group.tools.length > 0)

/** Starts from the item on show, if the tool can use it. */
export function openTool({ id, offeredOn }: Tool): void {
  const item = place.value.page === 'item' ? headerOf(place.value.id) : undefined
  go({ page: 'tool', tool: id, itemId: item && offeredOn.includes(item.kind) ? item.id : undefined })
}
