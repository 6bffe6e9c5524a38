/** Which saved models were made for a selection, so that a study never uses another one without saying so. */
import { computed, shallowReactive, watchEffect, type ComputedRef, type Ref } from 'vue'
import { selectionDifferences } from '@shared/selection'
import type { Item } from '@shared/studies'
import { listed } from '@shared/wording'
import type { WorkloadSelection } from '@shared/workload'
import { api } from './connection'
import { itemsOfKind, project } from './project'
import { useTraceSummary } from './use-workload'

export interface MatchingModel {
  /** The newest model made for the selection, a recommended one first. Null if there is none; undefined while loading. */
  modelId: ComputedRef<number | null | undefined>
  /** The sentence to show when a study uses this model; null if the model was made for the selection. */
  mismatch(modelId: number | undefined): string | null
}

export function useMatchingModel(selection: Readonly<Ref<WorkloadSelection>>): MatchingModel {
  const summary = useTraceSummary(() => selection.value.traceId)
  /** What each model was fitted to. Null for one that cannot be read. */
  const fittedTo = shallowReactive(new Map<number, WorkloadSelection | null>())
  const asked = new Set<number>()
  const models = computed(() => itemsOfKind('model').map(({ id }) => id))

  watchEffect(() => {
    for (const id of models.value.filter((each) => !asked.has(each))) {
      asked.add(id)
      api.item(id).then(
        (item) => fittedTo.set(id, (item as Item<'model'>).settings.workload),
        () => fittedTo.set(id, null),
      )
    }
  })

  function differences(id: number): string[] | undefined {
    const made = fittedTo.get(id)
    if (made === undefined || !summary.value) return undefined
    return made ? selectionDifferences(summary.value, selection.value, made) : ['trace']
  }

  const modelId = computed(() => {
    if (itemsOfKind('trace').length === 0) return null
    if (!summary.value || models.value.some((id) => !fittedTo.has(id))) return undefined
    const matching = models.value.filter((id) => differences(id)?.length === 0)
    return matching.findLast((id) => project.value.recommended.includes(id)) ?? matching.at(-1) ?? null
  })

  function mismatch(id: number | undefined): string | null {
    const parts = id === undefined ? undefined : differences(id)
    return parts?.length ? `This model was made for another ${listed(parts)} than the selection above.` : null
  }
  return { modelId, mismatch }
}
