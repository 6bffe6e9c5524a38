<script setup lang="ts">
import { NSelect } from 'naive-ui'
import { computed } from 'vue'
import type { TraceSummary } from '@shared/trace'
import type { TimeRange } from '@shared/trace-profile'
import { describeWindow } from '@shared/windows'
import type { WorkloadSelection } from '@shared/workload'
import FormField from './FormField.vue'
import WindowEdges from './WindowEdges.vue'

const window = defineModel<WorkloadSelection['window']>({ required: true })
const { trace, learned } = defineProps<{
  trace: TraceSummary
  /** What the choice comes to on this page. */
  range: TimeRange
  /** Whether the server is learned, for which the automatic window is the whole trace. */
  learned: boolean
}>()
const proposes = computed(() => Boolean(trace.activity?.proposed))
const choice = computed(() => (typeof window.value === 'object' ? 'own' : proposes.value ? window.value : 'all'))
const options = computed(() => [
  ...(proposes.value ? [{ label: learned ? 'Automatic' : 'Busiest steady period', value: 'auto' }] : []),
  { label: 'The whole trace', value: 'all' },
  { label: 'My own', value: 'own' },
])
const automatic = 'The whole trace for the server and forecasts, and its busiest steady period for traffic models.'
</script>

<template>
  <FormField label="Window" :hint="learned && choice === 'auto' ? automatic : describeWindow(trace, range)">
    <NSelect :value="choice" :options="options" @update:value="window = $event === 'own' ? range : $event" />
  </FormField>
  <WindowEdges v-if="typeof window === 'object'" v-model="window" :trace="trace" />
</template>
