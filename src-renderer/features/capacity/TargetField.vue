<script setup lang="ts">
/** The measure and its limit. */
import { NSelect } from 'naive-ui'
import { computed } from 'vue'
import type { CapacitySettings } from '@shared/studies/capacity/schema'
import { metricName, targetSchema, unitOf, type Metric, type Target } from '@shared/target'
import { formatValue } from '@shared/units'
import FormField from '../../components/FormField.vue'
import QuantityField from '../../components/QuantityField.vue'

const target = defineModel<CapacitySettings['target']>({ required: true })
/** The target that the study proposed because the limit was left empty. */
const { proposed = undefined } = defineProps<{ proposed?: Target }>()

const start = target.value
const levels = [...new Set([0.5, 0.9, 0.95, 0.99, 0.999, 0.9999, ...('level' in start ? [start.level] : [])])]
const metrics: Metric[] = [
  { metric: 'mean' },
  ...levels.map((level) => ({ metric: 'quantile', level }) as const),
  { metric: 'loss' },
]
const options = metrics.map((metric) => ({
  value: metricName(metric),
  label: metric.metric === 'mean' ? 'mean' : metric.metric === 'loss' ? 'rejected' : metricName(metric),
}))

const isLoss = computed(() => target.value.metric === 'loss')

/** A time carries over to another measure of latency, but not to or from a share. */
function choose(name: string): void {
  const metric = metrics.find((each) => metricName(each) === name) ?? metrics[0]
  const keepsLimit = isLoss.value === (metric.metric === 'loss')
  target.value = targetSchema.parse({ ...metric, limit: keepsLimit ? target.value.limit : undefined })
}
</script>

<template>
  <div class="pair">
    <FormField label="Target"
      ><NSelect :value="metricName(target)" :options="options" @update:value="choose"
    /></FormField>
    <QuantityField
      :key="String(isLoss)"
      :model-value="target.limit"
      :kind="isLoss ? 'share' : 'time'"
      label="Under"
      v-bind="isLoss ? { min: 1e-30, max: 0.5 } : {}"
      :placeholder="proposed ? formatValue(proposed.limit, unitOf(proposed)) : ''"
      :optional="!isLoss"
      @update:model-value="target = targetSchema.parse({ ...target, limit: $event })"
    />
  </div>
</template>
