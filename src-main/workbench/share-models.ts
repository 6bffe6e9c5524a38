/** "Share models only". The models are written into a new file, so no page of it has ever held a trace. */
import { Refusal } from '@shared/refusal'
import type { Item } from '@shared/studies'
import type { Store } from '../store/store'
import { readItem } from './read-item'

/** A model without the trace's curves, and without the trace's number, which means nothing in another project. */
function withoutTrace(model: Item<'model'>): Item<'model'> {
  const { traceId, ...workload } = model.settings.workload
  const { evidence, ...result } = model.result as Item<'model'>['result'] & { evidence?: unknown }
  return { ...model, inputs: [], result, settings: { ...model.settings, workload } }
}

/** Returns how many models were written. */
export async function shareModels(store: Store, path: string): Promise<number> {
  const { items, recommended } = store.state
  const reading = items.filter(({ kind }) => kind === 'model').map(({ id }) => readItem(store, id))
  const models = (await Promise.all(reading)) as Item<'model'>[]
  if (models.length === 0) throw new Refusal('The project has no model to share; analyse a log first.')
  // The analysis is not shared, so its recommendation goes into the model's name.
  const named = models.map((model) =>
    recommended.includes(model.id) ? { ...model, name: `${model.name.slice(0, 186)} (recommended)` } : model,
  )
  await store.call('writeAnother', path, named.map(withoutTrace))
  return models.length
}
