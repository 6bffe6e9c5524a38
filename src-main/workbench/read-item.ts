import { Refusal } from '@shared/refusal'
import { kinds, type Item } from '@shared/studies'
import type { Store } from '../store/store'

/** Reads an item of the project that `opening` names. A later release may have saved a kind that this one lacks. */
export async function readItem(store: Store, id: number, opening = store.state.opening): Promise<Item> {
  const item = await store.call('item', opening, id)
  if (Object.hasOwn(kinds, item.kind)) return item
  throw new Refusal(
    `Item number ${id} is of a kind ("${item.kind}") that this version of Caudal does not know; upgrade Caudal to read it.`,
  )
}
