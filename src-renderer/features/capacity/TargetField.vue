<script setup lang="ts">
/** One target: a measure and its limit. An empty limit is proposed by the study. */
import { NSelect } from 'naive-ui'
import { computed } from 'vue'
import type { CapacitySettings } from '@shared/studies/capacity/schema'
import { metricName, targetSchema, unitOf, type Metric, type Target } from '@shared/target'
import { formatValue } from '@shared/units'
import FormField from '../../components/FormField.vue'
import QuantityField from '../../components/QuantityField.vue'

const target = defineModel<CapacitySettings['target']>({ required: true })
/** `used` is the target as the study last took it. `suffix` tells the labels of several targets apart. */
const { used = undefined, suffix = '' } = defineProps<{ used?: Target; suffix?: string }>()

const metrics = computed((): Metric[] => {
  const levels = new Set([
    0.5,
    0.9,
    0.95,
    0.99,
    0.999,
    0.9999,
    ...('level' in target.value ? [target.value.level] : []),
  ])
  return [
    { metric: 'mean' },
    ...[...levels].map((level) => ({ metric: 'quantile', level }) as const),
    { metric: 'loss' },
  ]
})
const options = computed(() =>
  metrics.value.map((metric) => ({
    value: metricName(metric),
    label: metric.metric === 'mean' ? 'mean' : metric.metric === 'loss' ? 'rejected' : metricName(metric),
  })),
)
const isLoss = computed(() => target.value.metric === 'loss')

function choose(name: string): void {
  const metric = metrics.value.find((each) => metricName(each) === name)
  const keepsUnit = (metric?.metric === 'loss') === isLoss.value
  target.value = targetSchema.parse({ ...metric, limit: keepsUnit ? target.value.limit : undefined })
}
</script>

<template>
  <div class="pair">
    <FormField :label="`Target${suffix}`">
      <NSelect :value="metricName(target)" :options="options" @update:value="choose" />
    </FormField>
    <QuantityField
      :key="String(isLoss)"
      :model-value="target.limit"
      :label="`Under${suffix}`"
      v-bind="isLoss ? { kind: 'share', min: 1e-30, max: 0.5 } : { kind: 'time', optional: true }"
      :placeholder="used ? formatValue(used.limit, unitOf(used)) : ''"
      @update:model-value="target = targetSchema.parse({ ...target, limit: $event })"
    />
  </div>
</template>
