<script setup lang="ts">
/**
 * The plots follow the form at once. The searches take longer, so they start once the form has been unchanged for 300
 * ms.
 */
import { computed, onScopeDispose, ref, watch } from 'vue'
import { present } from '@shared/studies/present'
import PresentationView from '../../components/PresentationView.vue'
import StudyFrame from '../../components/StudyFrame.vue'
import { usePreview } from '../../state/use-study'
import { settingsOf, type CapacityForm } from './capacity-form'
import CapacityFields from './CapacityFields.vue'

const form = defineModel<CapacityForm>({ required: true })
const settings = computed(() => settingsOf(form.value))

/** The last settings that could be read, so that the plots stay while a limit is being typed. */
const usable = ref(settings.value)
watch(settings, (value) => (usable.value = value ?? usable.value))
const plots = usePreview<'what-if'>(() => usable.value && { kind: 'what-if', settings: usable.value })

const debounced = ref<typeof usable.value>(null)
let timer: ReturnType<typeof setTimeout> | undefined
watch([usable, plots.item], () => {
  clearTimeout(timer)
  timer = setTimeout(() => plots.job.value || (debounced.value = usable.value), 300)
})
onScopeDispose(() => clearTimeout(timer))
const answer = usePreview<'capacity'>(() => debounced.value && { kind: 'capacity', settings: debounced.value })

const sameSettings = computed(() => {
  const [quick, full] = [plots.item.value, answer.item.value].map((item) => JSON.stringify(item?.settings))
  return quick === full
})
const quick = computed(() => plots.item.value && present(plots.item.value))
const full = computed(() => answer.item.value && present(answer.item.value))
const shown = computed(() => {
  if (!quick.value || !full.value) return quick.value
  if (sameSettings.value) return full.value
  // The chart of workers comes with the searches, so the last one keeps its place until then.
  return {
    ...full.value,
    charts: [...quick.value.charts, ...full.value.charts.filter(({ x }) => x.unit === 'count' && x.label !== 'Users')],
  }
})
</script>

<template>
  <StudyFrame
    :request="settings && { kind: 'capacity', settings }"
    :job="plots.job.value ?? answer.job.value"
    :error="plots.error.value ?? (debounced === usable ? answer.error.value : null)"
  >
    <template #fields><CapacityFields v-model="form" :plan="plots.item.value?.result.plan" /></template>
    <PresentationView v-if="shown" :class="{ outdated: full && !sameSettings }" :presentation="shown" />
  </StudyFrame>
</template>

<style scoped>
.outdated :deep(.findings),
.outdated :deep(.tables) {
  opacity: 0.45;
  transition: opacity 0.2s 0.15s;
}
</style>
