<script setup lang="ts">
/** The measure and its limit. The model is null while the typed limit cannot be read. */
import { NInput, NSelect } from 'naive-ui'
import { computed, ref, watch } from 'vue'
import type { CapacitySettings } from '@shared/studies/capacity/schema'
import { metricName, parseShare, targetSchema, unitOf, type Metric, type Target } from '@shared/target'
import { formatNumber, formatValue, parseSeconds } from '@shared/units'
import FormField from '../../components/FormField.vue'

const target = defineModel<CapacitySettings['target'] | null>({ required: true })
/** The target that the study proposed because the limit was left empty. */
const { proposed = undefined } = defineProps<{ proposed?: Target }>()

const start = target.value ?? { metric: 'quantile', level: 0.99 }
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

const name = ref(metricName(start))
const metric = computed(() => metrics.find((each) => metricName(each) === name.value) ?? metrics[0])
const isLoss = computed(() => metric.value.metric === 'loss')
const text = ref(
  start.limit === undefined
    ? ''
    : isLoss.value
      ? formatNumber(start.limit, 12)
      : `${Number((1000 * start.limit).toPrecision(12))} ms`,
)

watch(isLoss, () => (text.value = ''), { flush: 'sync' })
watch([metric, text], () => {
  const limit = text.value.trim() === '' ? undefined : (isLoss.value ? parseShare : parseSeconds)(text.value)
  target.value = targetSchema.safeParse({ ...metric.value, limit }).data ?? null
})
const hint = computed(() =>
  isLoss.value ? 'Give a share up to a half, such as 1e-6 or 0.1%.' : 'Give a time, such as 200 ms.',
)
</script>

<template>
  <div>
    <div class="pair">
      <FormField label="Target"><NSelect v-model:value="name" :options="options" /></FormField>
      <FormField label="Under">
        <NInput
          v-model:value="text"
          :status="target ? undefined : 'error'"
          :placeholder="proposed ? formatValue(proposed.limit, unitOf(proposed)) : ''"
        />
      </FormField>
    </div>
    <p v-if="!target" class="hint">{{ hint }}</p>
  </div>
</template>
