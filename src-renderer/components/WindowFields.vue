<script setup lang="ts">
import { NSelect } from 'naive-ui'
import { computed } from 'vue'
import type { TraceSummary } from '@shared/trace'
import type { TimeRange } from '@shared/trace-profile'
import { describeWindow, resolveWindow } from '@shared/windows'
import type { WorkloadSelection } from '@shared/workload'
import FormField from './FormField.vue'
import SecondsInput from './SecondsInput.vue'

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
/** Enough digits to tell the edges of a short window late in a long log apart. */
const digits = computed(() => {
  const { start, end } = range.value
  return end > start ? Math.min(12, 3 + Math.floor(Math.log10(end / (end - start)))) : 3
})

function move(edge: keyof TimeRange, time: number | null): void {
  if (time !== null && (edge === 'start' || time > 0)) window.value = { ...range.value, [edge]: time }
}
</script>

<template>
  <FormField label="Window" :hint="range.end > range.start ? describeWindow(trace, range) : undefined">
    <NSelect :value="choice" :options="options" @update:value="window = $event === 'own' ? range : $event" />
  </FormField>
  <FormField v-if="typeof window === 'object'" label="From and to" hint="Counted from the first request.">
    <div class="edges">
      <SecondsInput
        :model-value="window.start"
        :digits="digits"
        placeholder="0 s"
        @update:model-value="move('start', $event)"
      />
      <SecondsInput
        :model-value="window.end"
        :digits="digits"
        placeholder="90 min"
        @update:model-value="move('end', $event)"
      />
    </div>
  </FormField>
</template>

<style scoped>
.edges {
  display: flex;
  gap: 8px;
}
</style>
