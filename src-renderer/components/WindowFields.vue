<script setup lang="ts">
import { NSelect } from 'naive-ui'
import { computed } from 'vue'
import type { TraceSummary } from '@shared/trace'
import { describeWindow, resolveWindow } from '@shared/windows'
import type { WorkloadSelection } from '@shared/workload'
import FormField from './FormField.vue'
import WindowEdges from './WindowEdges.vue'

const window = defineModel<WorkloadSelection['window']>({ required: true })
const { trace } = defineProps<{ trace: TraceSummary }>()
const range = computed(() => resolveWindow(trace, window.value))
const proposes = computed(() => Boolean(trace.activity?.proposed))
const choice = computed(() => (typeof window.value === 'object' ? 'own' : proposes.value ? window.value : 'all'))
const options = computed(() => [
  ...(proposes.value ? [{ label: 'Busiest steady period', value: 'auto' }] : []),
  { label: 'The whole trace', value: 'all' },
  { label: 'My own', value: 'own' },
])
</script>

<template>
  <FormField label="Window" :hint="range.end > range.start ? describeWindow(trace, range) : undefined">
    <NSelect :value="choice" :options="options" @update:value="window = $event === 'own' ? range : $event" />
  </FormField>
  <WindowEdges v-if="typeof window === 'object'" v-model="window" :trace="trace" />
</template>
