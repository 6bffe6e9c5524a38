<script setup lang="ts">
/** The steady periods of a trace, and the statistics of the arrivals in its selection. */
import { computed } from 'vue'
import { emptyPresentation, type Presentation } from '@shared/presentation'
import type { Item } from '@shared/studies'
import { activityFindings, presentStatistics, timelineChart } from '@shared/studies/inspect/present'
import { presentProfile } from '@shared/studies/inspect/profile'
import { resolveWindow, wholeWindow, windowWarnings } from '@shared/windows'
import type { WorkloadSelection } from '@shared/workload'
import ChartView from '../../components/ChartView.vue'
import JobStatus from '../../components/JobStatus.vue'
import PresentationView from '../../components/PresentationView.vue'
import { usePreview } from '../../state/use-study'

const { item, workload } = defineProps<{ item: Item<'trace'>; workload: WorkloadSelection }>()
const emit = defineEmits<{ select: [from: number, to: number] }>()

const trace = computed(() => item.result)
const window = computed(() => resolveWindow(trace.value, workload.window))
/** Whether the workload is the default one, whose profile was computed at import. */
const isStored = computed(() => {
  const { window: choice, node, service } = workload
  const isDefault = choice === 'auto' || (choice === 'all' && !trace.value.activity?.proposed)
  return isDefault && node === undefined && service.kind === 'auto'
})
const {
  item: profiled,
  job,
  error,
} = usePreview<'profile'>(() => (isStored.value ? null : { kind: 'profile', settings: { workload } }))

const timeline = computed(() => {
  const { activity } = trace.value
  const isWhole = window.value.start === 0 && window.value.end >= wholeWindow(trace.value).end
  return activity && timelineChart(trace.value, activity, isWhole ? null : window.value)
})

const presentation = computed((): Presentation | null => {
  const { profile } = trace.value
  if (!isStored.value) return profiled.value && presentStatistics(profiled.value.result)
  const stored = { ...emptyPresentation(), ...(profile && presentProfile(profile, Boolean(trace.value.countInterval))) }
  const findings = [...stored.findings, ...activityFindings(trace.value)]
  return { ...stored, findings, warnings: windowWarnings(trace.value, window.value) }
})
</script>

<template>
  <ChartView
    v-if="timeline"
    :chart="timeline"
    :height="210"
    selectable
    @select="(from, to) => emit('select', from, to)"
  />
  <JobStatus :job="job" :error="error" />
  <PresentationView v-if="presentation" :presentation="presentation" unfolded />
</template>
