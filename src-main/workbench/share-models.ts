/** "Share models only". The models are written into a new file, so no page of it has ever held a trace. */
import { Refusal } from '@shared/refusal'
import { isShared } from '@shared/studies/export/items'
import { shareableItem } from '../export/shareable'
import type { Store } from '../store/store'
import { readItem } from './read-item'

/** Returns how many models were written. A learned server counts as one. */
export async function shareModels(store: Store, path: string): Promise<number> {
  const { items, recommended } = store.state
  const models = await Promise.all(items.filter(isShared).map(({ id }) => readItem(store, id)))
  if (models.length === 0) throw new Refusal('The project has no model to share; analyse a log first.')
  // The analysis is not shared, so its recommendation goes into the model's name.
  const named = models.map((model) =>
    recommended.includes(model.id) ? { ...model, name: `${model.name.slice(0, 186)} (recommended)` } : model,
  )
  await store.call(
    'writeAnother',
    path,
    named.flatMap((item) => shareableItem(item) ?? []),
  )
  return models.length
}
