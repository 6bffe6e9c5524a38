<script setup lang="ts">
/** The window, node and service times of a selection, as cells of a `.fields` grid. */
import { NSelect } from 'naive-ui'
import { computed } from 'vue'
import { learnsServer, overWholeLog, windowOf } from '@shared/selection'
import { nodeNames, type TraceSummary } from '@shared/trace'
import type { WorkloadSelection } from '@shared/workload'
import FormField from './FormField.vue'
import ServiceFields from './ServiceFields.vue'
import WindowFields from './WindowFields.vue'

const selection = defineModel<WorkloadSelection>({ required: true })
const { trace, steady, whole, withoutService } = defineProps<{
  trace: TraceSummary
  /** Whether the automatic window is the busiest steady period even on a learned server. */
  steady?: boolean
  /** Whether it is the whole log even without one. */
  whole?: boolean
  withoutService?: boolean
}>()
const used = computed((): WorkloadSelection =>
  withoutService ? { ...selection.value, service: { kind: 'auto' } } : selection.value,
)
const merged = -1
const nodes = computed(() => [
  { label: 'All, merged', value: merged },
  ...nodeNames(trace).map((label, value) => ({ label, value })),
])

function change(part: Partial<WorkloadSelection>): void {
  selection.value = { ...selection.value, ...part }
}
</script>

<template>
  <WindowFields
    :model-value="selection.window"
    :trace="trace"
    :range="windowOf(trace, whole ? overWholeLog(used) : used, steady)"
    :learned="whole || learnsServer(trace, used)"
    @update:model-value="change({ window: $event })"
  />
  <FormField v-if="nodes.length > 2" label="Node">
    <NSelect
      :value="selection.node ?? merged"
      :options="nodes"
      @update:value="change({ node: $event === merged ? undefined : $event })"
    />
  </FormField>
  <ServiceFields
    v-if="!withoutService"
    :model-value="selection.service"
    :trace="trace"
    @update:model-value="change({ service: $event })"
  />
</template>
