<script setup lang="ts">
import { NSelect } from 'naive-ui'
import { computed } from 'vue'
import { nodeNames } from '@shared/trace'
import type { WorkloadSelection } from '@shared/workload'
import { selectionFor, useTraceSummary } from '../state/use-workload'
import FormField from './FormField.vue'
import ItemSelect from './ItemSelect.vue'
import ServiceFields from './ServiceFields.vue'
import WindowFields from './WindowFields.vue'

/** The trace, window and service times of a study, as cells of a `.fields` grid. */
const selection = defineModel<WorkloadSelection>({ required: true })
defineProps<{ fixedTrace?: boolean; withoutService?: boolean }>()
const trace = useTraceSummary(() => selection.value.traceId)
const merged = -1
const nodes = computed(() => [
  { label: 'All, merged', value: merged },
  ...(trace.value ? nodeNames(trace.value) : []).map((label, value) => ({ label, value })),
])

function change(part: Partial<WorkloadSelection>): void {
  selection.value = { ...selection.value, ...part }
}
</script>

<template>
  <FormField v-if="!fixedTrace" label="Trace">
    <ItemSelect :model-value="selection.traceId" kind="trace" @update:model-value="selection = selectionFor($event)" />
  </FormField>
  <template v-if="trace">
    <WindowFields :model-value="selection.window" :trace="trace" @update:model-value="change({ window: $event })" />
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
</template>
