<script setup lang="ts">
/** One target: a measure, its limit, and the requests that it is for. An empty limit is proposed by the study. */
import { NSelect } from 'naive-ui'
import { computed } from 'vue'
import { endpointLabel, type EndpointNames } from '@shared/endpoint-names'
import type { CapacitySettings } from '@shared/studies/capacity/schema'
import { measureName, targetSchema, unitOf, type Metric, type Target } from '@shared/target'
import type { TraceSummary } from '@shared/trace'
import { formatNumber, formatValue } from '@shared/units'
import FormField from './FormField.vue'
import QuantityField from './QuantityField.vue'

const target = defineModel<CapacitySettings['target']>({ required: true })
const {
  used = undefined,
  suffix = '',
  summary = undefined,
  names = null,
} = defineProps<{
  /** The target as the study last took it. */
  used?: Target
  /** Tells the labels of several targets apart. */
  suffix?: string
  /** Given when the target can be for one of the trace's endpoints or classes. */
  summary?: Pick<TraceSummary, 'endpoints' | 'classes'>
  names?: EndpointNames
}>()

function nameOf(metric: Metric): string {
  if (metric.metric === 'loss') return 'rejected'
  if (metric.metric === 'quantile' && metric.slo)
    return `${formatNumber(100 * metric.level, 8)}%${metric.wait ? ' of waits' : ''}`
  return measureName(metric).replace(' latency', '')
}

const percentiles = (levels: number[], more = {}): Metric[] =>
  levels.map((level) => ({ metric: 'quantile', level, ...more }))
const offered: Record<string, Metric[]> = {
  Latency: [{ metric: 'mean' }, ...percentiles([0.5, 0.9, 0.95, 0.99, 0.999, 0.9999])],
  'SLO: share of requests': percentiles([0.9, 0.95, 0.99, 0.995, 0.999, 0.9995, 0.9999], { slo: true }),
  'Wait in the queue': [{ metric: 'mean', wait: true }, ...percentiles([0.9, 0.95, 0.99], { wait: true })],
  Rejections: [{ metric: 'loss' }],
}
const options = Object.entries(offered).map(([label, metrics]) => ({
  type: 'group',
  key: label,
  label,
  children: metrics.map((metric) => ({ value: nameOf(metric), label: nameOf(metric) })),
}))
const isLoss = computed(() => target.value.metric === 'loss')

/** An endpoint's number, or a class's name. */
const scope = computed({
  get: () => (target.value.metric === 'loss' ? null : (target.value.endpoint ?? target.value.class ?? null)),
  set(value) {
    const [endpoint, className] = typeof value === 'number' ? [value] : [undefined, value ?? undefined]
    target.value = targetSchema.parse({ ...target.value, endpoint, class: className })
  },
})
const scopes = computed(() => [
  ...(summary?.classes ?? []).map(({ name }) => ({ value: name, label: `Class ${name}` })),
  ...(summary?.endpoints ?? []).map((_, k) => ({ value: k + 1, label: endpointLabel(k, names) })),
])

function choose(name: string): void {
  const metric = Object.values(offered)
    .flat()
    .find((each) => nameOf(each) === name)
  const kept = (metric?.metric === 'loss') === isLoss.value && { ...target.value, wait: undefined, slo: undefined }
  target.value = targetSchema.parse({ ...kept, ...metric })
}
</script>

<template>
  <div class="pair">
    <FormField :label="`Target${suffix}`">
      <NSelect
        :value="nameOf(target)"
        :options="options"
        :consistent-menu-width="false"
        :virtual-scroll="false"
        @update:value="choose"
      />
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
  <FormField v-if="!isLoss && (scopes.length > 1 || scope !== null)" :label="`For${suffix}`">
    <NSelect v-model:value="scope" :options="scopes" placeholder="All requests" clearable filterable />
  </FormField>
</template>
