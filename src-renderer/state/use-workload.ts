/** The selection that a page works with: the project's current one, or that of the item which the page was opened on. */
import {
  computed,
  inject,
  provide,
  shallowRef,
  watch,
  type ComputedRef,
  type InjectionKey,
  type Ref,
  type ShallowRef,
  type WritableComputedRef,
} from 'vue'
import { sameSelection, type TraceSelection } from '@shared/selection'
import { isKind, type Item } from '@shared/studies'
import type { TraceSummary } from '@shared/trace'
import { defaultSelection, type WorkloadSelection } from '@shared/workload'
import { api } from './connection'
import { notifyFailure } from './notices'
import { headerOf, traceOf } from './project'
import { currentSelection, select, selectionOf, selectTrace } from './selection'
import { useKept } from './use-form'

export interface UseWorkloadOptions {
  /** False while the page's form takes nothing from a trace. The selection bar is hidden then. */
  used?: () => boolean
  /** True for a page that fits traffic models, for which the automatic window is the busiest steady period. */
  steady?: boolean
  /** True for a page that studies how traffic changes, for which the automatic window is the whole log. */
  whole?: boolean
  /** True for a page that always learns the server, and has the fields that correct it in its own form. */
  ownServer?: boolean
}

export interface PageSelection extends UseWorkloadOptions {
  selection: WritableComputedRef<WorkloadSelection>
  /** The item that the page was opened on. */
  itemId?: number
  /** That item's inputs with the user's changes, while the page uses them in place of the current selection. */
  own: Ref<TraceSelection | null | undefined>
  isApart: ComputedRef<boolean>
}

const key: InjectionKey<ShallowRef<PageSelection | null>> = Symbol('page selection')

/** Called once, by the component that shows the selection bar. The result is null for a page that uses no trace. */
export function providePageSelection(): ShallowRef<PageSelection | null> {
  const page = shallowRef<PageSelection | null>(null)
  provide(key, page)
  return page
}

/** The selection that an item was made with, itself or through its model. Null if its trace is not in the project. */
async function selectionBehind(item: Item): Promise<TraceSelection | null> {
  const { workload, modelId } = item.settings as { workload?: WorkloadSelection; modelId?: number }
  const traceId = headerOf(workload?.traceId)?.id
  if (workload && traceId !== undefined) return { ...workload, traceId }
  const model = modelId ?? item.inputs.find((id) => headerOf(id)?.kind === 'model')
  return model !== undefined && headerOf(model) ? selectionBehind(await api.item(model)) : null
}

/**
 * A page's selection. Calling this also puts the selection bar above a tool's page. Assign a whole new value to change
 * it. It has no `traceId` while an item's inputs load, and in a project with no trace.
 */
export function useWorkload(itemId?: number, options: UseWorkloadOptions = {}): WritableComputedRef<WorkloadSelection> {
  const header = headerOf(itemId)
  const onStudy = header !== undefined && header.kind !== 'trace'
  // Undefined until the item has been read.
  const own = useKept<TraceSelection | null | undefined>('selection', onStudy ? undefined : null)
  const followsTrace = useKept('follows trace', true)
  const trace = traceOf(header)
  if (trace && followsTrace.value) selectTrace(trace.id)
  if (header && own.value === undefined) void adopt(header.id)
  const isApart = computed(() => Boolean(own.value && headerOf(own.value.traceId)))

  async function adopt(id: number): Promise<void> {
    const found = await api.item(id).then(selectionBehind, notifyFailure)
    own.value = found && !sameSelection(found, selectionOf(found.traceId)) ? found : null
  }

  function change({ traceId, ...rest }: WorkloadSelection): void {
    if (traceId === undefined) return
    const [before, next] = [own.value, { ...rest, traceId }]
    if (traceId !== trace?.id) followsTrace.value = false
    own.value = before?.traceId === traceId ? next : null
    if (!own.value) select(next)
    // A correction is a fact about the server, whichever window is being studied.
    else if (JSON.stringify(before?.server) !== JSON.stringify(next.server))
      select({ ...selectionOf(traceId), server: next.server })
  }

  const selection = computed({
    get(): WorkloadSelection {
      if (own.value === undefined) return defaultSelection
      return (isApart.value ? own.value : currentSelection.value) ?? defaultSelection
    },
    set: change,
  })
  const page = inject(key, null)
  if (page) page.value = { ...options, selection, itemId, own, isApart }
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
