import { reactive, ref, type Ref } from 'vue'
import { isKind, type Item, type Kind } from '@shared/studies'
import { api } from './connection'
import { notifyFailure } from './notices'

/** Hands the item that a tool was opened on to `adopt`. The result turns true once that is done. */
export function useOpenedItem(itemId: number | undefined, adopt: (item: Item) => void): Ref<boolean> {
  const ready = ref(itemId === undefined)
  if (itemId !== undefined)
    void api
      .item(itemId)
      .then(adopt, notifyFailure)
      .finally(() => (ready.value = true))
  return ready
}

/** A form's values; opened on a study of its own kind, it starts from that study's settings. */
export function useForm<Form extends object>(
  kind: Kind,
  itemId: number | undefined,
  defaults: Form,
): { form: Form; ready: Ref<boolean> } {
  const form = reactive(defaults) as Form
  const ready = useOpenedItem(itemId, (item) => {
    if (isKind(item, kind))
      Object.assign(form, Object.fromEntries(Object.entries(item.settings).filter(([key]) => key in form)))
  })
  return { form, ready }
}
