/** The values of a page's form. They are kept with its visit in the history, so Back and a reload bring them back. */
import { onScopeDispose, reactive, ref, watch, type Ref } from 'vue'
import { isKind, type Item, type Kind } from '@shared/studies'
import { api } from './connection'
import { keptValues } from './navigation'
import { notifyFailure } from './notices'

/** A copy without Vue's proxies, which the history cannot hold. Unlike JSON, it keeps a field that was emptied. */
function plainCopy(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(plainCopy)
  if (value === null || typeof value !== 'object') return value
  return Object.fromEntries(Object.entries(value).map(([key, part]) => [key, plainCopy(part)]))
}

/** Each puts back a value that the page on show had when the user left it. */
const restorers = new Set<() => void>()

/** A `ref` of plain data that survives Back and a reload. `name` must be unique within the page. */
export function useKept<Value>(name: string, initial: Value): Ref<Value> {
  const { values, keep } = keptValues()
  const value = ref(initial) as Ref<Value>
  if (name in values) {
    const restore = (): void => void (value.value = plainCopy(values[name]) as Value)
    restore()
    restorers.add(restore)
    onScopeDispose(() => restorers.delete(restore))
  }
  watch(value, () => keep(name, plainCopy(value.value)), { deep: true })
  return value
}

/**
 * Hands the item that a tool was opened on to `adopt`. The result turns true once that is done. Kept values then take
 * the place of what `adopt` set, since they are the user's later changes.
 */
export function useOpenedItem(itemId: number | undefined, adopt: (item: Item) => void): Ref<boolean> {
  const ready = ref(itemId === undefined)
  let left = false
  onScopeDispose(() => (left = true))
  function start(item: Item): void {
    if (left) return
    adopt(item)
    for (const restore of restorers) restore()
  }
  if (itemId !== undefined)
    void api
      .item(itemId)
      .then(start, notifyFailure)
      .finally(() => (ready.value = true))
  return ready
}

/** A form's values; opened on a study of its own kind, it starts from that study's settings. */
export function useForm<Form extends object>(
  kind: Kind,
  itemId: number | undefined,
  defaults: Form,
): { form: Form; ready: Ref<boolean> } {
  const form = useKeptObject(`${kind} ${Object.keys(defaults).join()}`, defaults)
  const ready = useOpenedItem(itemId, (item) => {
    if (isKind(item, kind))
      Object.assign(form, Object.fromEntries(Object.entries(item.settings).filter(([key]) => key in form)))
  })
  return { form, ready }
}

/** As `useKept`, in place of `reactive`. */
export function useKeptObject<Form extends object>(name: string, defaults: Form): Form {
  const form = reactive(defaults) as Form
  const kept = useKept(name, form)
  // A restored value is copied into the object that the page holds.
  watch(kept, (restored) => (kept.value = Object.assign(form, restored)), { flush: 'sync', immediate: true })
  return form
}
