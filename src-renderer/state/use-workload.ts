import { ref, shallowRef, watch, type Ref, type ShallowRef } from 'vue'
import { isKind } from '@shared/studies'
import type { TraceSummary } from '@shared/trace'
import { workloadSelectionSchema, type WorkloadSelection } from '@shared/workload'
import { api } from './connection'
import { headerOf, itemsOfKind } from './project'

/** The last choice for each trace, so that a window dragged on its page is the one that every tool starts from. */
const chosen = new Map<string, WorkloadSelection>()

/** Item ids repeat between projects, so the key includes the creation time. */
const keyOf = (traceId?: number): string => `${traceId} ${headerOf(traceId)?.createdAt}`

export const selectionFor = (traceId?: number): WorkloadSelection =>
  chosen.get(keyOf(traceId)) ?? workloadSelectionSchema.parse({ traceId, window: 'auto' })

/** The selection for `WorkloadFields`, starting from the trace or study that a tool was opened on. */
export function useWorkload(itemId?: number): Ref<WorkloadSelection> {
  const onTrace = headerOf(itemId)?.kind === 'trace'
  const selection = ref(selectionFor(onTrace ? itemId : itemsOfKind('trace').at(-1)?.id))
  if (itemId !== undefined && !onTrace) {
    void api.item(itemId).then(({ settings }) => {
      selection.value = (settings as { workload?: WorkloadSelection }).workload ?? selection.value
    })
  }
  const remember = (text: string): void => void chosen.set(keyOf(selection.value.traceId), JSON.parse(text))
  watch(() => JSON.stringify(selection.value), remember, { flush: 'sync' })
  return selection
}

/** Null while it loads, and when there is no such trace. */
export function useTraceSummary(traceId: () => number | undefined): ShallowRef<TraceSummary | null> {
  const summary = shallowRef<TraceSummary | null>(null)
  async function load(id?: number): Promise<void> {
    summary.value = null
    const item = id === undefined ? null : await api.item(id).catch(() => null)
    if (item && id === traceId() && isKind(item, 'trace')) summary.value = item.result
  }
  watch(traceId, load, { immediate: true })
  return summary
}
