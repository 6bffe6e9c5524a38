<script setup lang="ts">
/** Decides what to plan from: the current selection, a model that was made for it, or one that the user chose. */
import { computed } from 'vue'
import { learnsServer } from '@shared/selection'
import type { CapacitySettings } from '@shared/studies/capacity/schema'
import NothingYet from '../../components/NothingYet.vue'
import { itemsOfKind, project } from '../../state/project'
import { useKept, useOpenedItem } from '../../state/use-form'
import { useMatchingModel } from '../../state/use-models'
import { useTraceSummary, useWorkload } from '../../state/use-workload'
import { emptyForm, formFrom, settingsOf } from './capacity-form'
import CapacityPlanner from './CapacityPlanner.vue'

const { itemId } = defineProps<{ itemId?: number; files?: string[] }>()
const form = useKept('form', emptyForm())
const ready = useOpenedItem(itemId, (item) => (form.value = formFrom(item)))

const hasTrace = computed(() => itemsOfKind('trace').length > 0)
/** A project that holds only models is planned from the one that it recommends. */
const chosenModel = computed(() => {
  const models = hasTrace.value ? [] : itemsOfKind('model').map(({ id }) => id)
  return form.value.modelId ?? models.findLast((id) => project.value.recommended.includes(id)) ?? models.at(-1)
})
const usesSelection = computed(() => !form.value.laws && chosenModel.value === undefined)
const workload = useWorkload(itemId, { used: () => usesSelection.value })
const summary = useTraceSummary(() => workload.value.traceId)
const matching = useMatchingModel(workload)

const settings = computed((): CapacitySettings | null => {
  if (!ready.value) return null
  const asked = settingsOf(form.value)
  if (!usesSelection.value) return { ...asked, modelId: asked.laws ? undefined : chosenModel.value }
  if (!summary.value) return null
  const fromTrace = { ...asked, workload: workload.value }
  if (asked.spec || (asked.meanService === undefined && learnsServer(summary.value, workload.value))) return fromTrace
  const modelId = matching.modelId.value
  return modelId === undefined ? null : { ...fromTrace, modelId: modelId ?? undefined }
})
</script>

<template>
  <NothingYet v-if="ready && usesSelection && !hasTrace" />
  <CapacityPlanner
    v-else-if="ready"
    v-model="form"
    v-bind="{ settings, chosenModel }"
    :trace-id="usesSelection ? workload.traceId : undefined"
  />
</template>
