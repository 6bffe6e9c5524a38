<script setup lang="ts">
/**
 * The plots follow the form at once. The searches take longer, so they start once the form has been unchanged for 300
 * ms. While they wait for a model to be fitted, replay's own answer is shown.
 */
import { computed, onScopeDispose, ref, shallowRef, watch } from 'vue'
import type { Item } from '@shared/studies'
import type { CapacitySettings, WhatIf } from '@shared/studies/capacity/schema'
import { stillToCome } from '@shared/studies/capacity/wording'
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
  const start = (): unknown => plots.job.value || (debounced.value = plots.error.value ? null : props.settings)
  // Nobody is typing yet when the page has just drawn its first plots.
  timer = setTimeout(start, plots.item.value && !debounced.value ? 0 : 300)
})
onScopeDispose(() => clearTimeout(timer))
const answer = usePreview<'capacity'>(() => debounced.value && { kind: 'capacity', settings: debounced.value })

/** A model that comes with a workload only stands for it, and the answer may put another in its place. */
const questionOf = ({ settings }: Item<'what-if' | 'capacity'>): string =>
  JSON.stringify({ ...settings, modelId: settings.workload ? undefined : settings.modelId })

/** The last partial answer. It outlasts its job, whose result arrives a moment after its end. */
const early = shallowRef<Item<'capacity'> | null>(null)
watch(answer.partial, (item) => (early.value = item ?? early.value))

/** The fullest result for what the plots show. */
const latest = computed(() => {
  const quick = plots.item.value
  const fuller = [answer.item.value, early.value]
  return quick && (fuller.find((item) => item && questionOf(item) === questionOf(quick)) ?? quick)
})
const pending = computed(() => {
  const result = latest.value?.result
  return result &&
    !('highest' in result) &&
    !answer.error.value &&
    (answer.job.value || debounced.value !== props.settings)
    ? stillToCome(result)
    : null
})
const summary = useTraceSummary(() => props.traceId)
const names = computed(() => endpointNamesOf(headerOf(props.traceId)))
const shown = computed(() => {
  const item = latest.value
  return item && withNames(headerOf(props.traceId), (named) => present(item, named))
})
</script>

<template>
  <StudyFrame
    :request="settings && { kind: 'capacity', settings }"
    :job="plots.job.value ?? answer.job.value"
    :current="!plots.job.value"
    :error="plots.error.value ?? (debounced === settings ? answer.error.value : null)"
  >
    <template #fields
      ><CapacityFields v-model="form" v-bind="{ last, names, chosenModel }" :summary="summary ?? undefined"
    /></template>
    <PresentationView v-if="shown" :presentation="shown">
      <template #controls
        ><p v-if="pending" class="hint" role="status">{{ pending }}</p></template
      >
    </PresentationView>
  </StudyFrame>
</template>
