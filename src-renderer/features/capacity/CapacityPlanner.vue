<script setup lang="ts">
/**
 * The plots follow the form at once. The searches take longer, so they start once the form has been unchanged for 300
 * ms.
 */
import { computed, onScopeDispose, ref, shallowRef, watch } from 'vue'
import type { CapacitySettings, WhatIf } from '@shared/studies/capacity/schema'
import { present } from '@shared/studies/present'
import PresentationView from '../../components/PresentationView.vue'
import StudyFrame from '../../components/StudyFrame.vue'
import { endpointNamesOf, withNames } from '../../state/present-named'
import { headerOf } from '../../state/project'
import { usePreview } from '../../state/use-study'
import { useTraceSummary } from '../../state/use-workload'
import type { CapacityForm } from './capacity-form'
import CapacityFields from './CapacityFields.vue'

const form = defineModel<CapacityForm>({ required: true })
const props = defineProps<{ settings: CapacitySettings | null; traceId?: number; chosenModel?: number }>()

const plots = usePreview<'what-if'>(() => props.settings && { kind: 'what-if', settings: props.settings })
/** The last answer. It is kept through a refusal or an unreadable field, so that the fields which depend on it stay. */
const last = shallowRef<WhatIf>()
watch(plots.item, (item) => (last.value = item?.result ?? last.value))

const debounced = ref<CapacitySettings | null>(null)
let timer: ReturnType<typeof setTimeout> | undefined
watch([() => props.settings, plots.item], () => {
  clearTimeout(timer)
  timer = setTimeout(() => plots.job.value || (debounced.value = plots.error.value ? null : props.settings), 300)
})
onScopeDispose(() => clearTimeout(timer))
const answer = usePreview<'capacity'>(() => debounced.value && { kind: 'capacity', settings: debounced.value })

const isCurrent = computed(() => {
  const [quick, full] = [plots.item.value, answer.item.value].map((item) => JSON.stringify(item?.settings))
  return quick === full
})
const summary = useTraceSummary(() => props.traceId)
const names = computed(() => endpointNamesOf(headerOf(props.traceId)))
const shown = computed(() => {
  const item = isCurrent.value ? answer.item.value : plots.item.value
  return item && withNames(headerOf(props.traceId), (named) => present(item, named))
})
</script>

<template>
  <StudyFrame
    :request="settings && { kind: 'capacity', settings }"
    :job="plots.job.value ?? answer.job.value"
    :error="plots.error.value ?? (debounced === settings ? answer.error.value : null)"
  >
    <template #fields
      ><CapacityFields v-model="form" v-bind="{ last, names, chosenModel }" :summary="summary ?? undefined"
    /></template>
    <PresentationView v-if="shown" :presentation="shown" />
  </StudyFrame>
</template>
