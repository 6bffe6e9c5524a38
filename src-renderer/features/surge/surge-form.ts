import { isKind, type Item } from '@shared/studies'
import { isIncident } from '@shared/studies/surge/incident'
import { surgePresets } from '@shared/studies/surge/presets'
import { surgeSettingsSchema, type SurgeSettings } from '@shared/studies/surge/schema'

/** A first surge on the user's own traffic. The server's fields are left empty, so that none is made up. */
export const surgeOn = (traffic: SurgeSettings['traffic']): SurgeSettings =>
  surgeSettingsSchema.parse({ traffic, changes: [{ kind: 'times', from: 20, duration: 10, factor: 3 }] })

export const exampleSurge = (): SurgeSettings => structuredClone(surgePresets.triple.settings)

/** The settings of a surge that starts from a saved item. */
export function startingFrom(item: Item): SurgeSettings {
  if (isKind(item, 'surge')) return item.settings
  return surgeOn(isKind(item, 'model') ? { kind: 'model', modelId: item.id } : { kind: 'trace' })
}

/** The form without the values of the fields that it hides, so that an answer uses only what can be seen. */
export function shownSettings(form: SurgeSettings): SurgeSettings {
  return {
    ...form,
    ...(!form.backoff && { jitter: undefined }),
    ...(!form.retries && { backoff: undefined, jitter: undefined, retryBudget: undefined }),
    ...(form.timeout === undefined && { cancelAbandoned: undefined }),
    ...(isIncident(form) ? { method: 'auto', simulate: false } : { threads: undefined }),
  }
}
