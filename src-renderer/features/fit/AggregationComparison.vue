<script setup lang="ts">
/** EM on bins beside EM on the whole trace. The runs that have finished stay on show when the rest is cancelled. */
import { NButton } from 'naive-ui'
import { computed, onScopeDispose, shallowRef, watch } from 'vue'
import type { Item } from '@shared/studies'
import {
  aggregationComparisonSchema,
  maxComparedQueueLimit,
  maxComparedSteps,
} from '@shared/studies/fit/comparison-schema'
import { present } from '@shared/studies/present'
import type { WorkloadSelection } from '@shared/workload'
import JobStatus from '../../components/JobStatus.vue'
import PresentationView from '../../components/PresentationView.vue'
import QuantityField from '../../components/QuantityField.vue'
import { useKeptObject } from '../../state/use-form'
import { usePreview } from '../../state/use-study'

const props = defineProps<{ workload: WorkloadSelection; spec: string; bins: number; seed: number }>()
const defaults = aggregationComparisonSchema.parse({ spec: '' })
const form = useKeptObject('comparison', {
  iterations: defaults.iterations,
  queueLimit: defaults.queueLimit,
  load: undefined as number | undefined,
})
const request = computed(() => {
  const { load, ...rest } = form
  const settings = { ...props, ...rest, loads: load === undefined ? undefined : [load] }
  return { kind: 'aggregation-comparison', settings, save: false } as const
})
const { item, partial, job, error, blocked, run, cancel } = usePreview<'aggregation-comparison'>(() => request.value)
// A preview stops by itself when the page is left, but a run that the button began does not.
onScopeDispose(cancel)

/** The most complete result for the settings on the screen. */
const shown = shallowRef<Item<'aggregation-comparison'> | null>(null)
const isCurrent = ({ settings: { iterations, queueLimit, loads } }: Item<'aggregation-comparison'>): boolean =>
  iterations === form.iterations &&
  queueLimit === form.queueLimit &&
  loads.join() === (request.value.settings.loads ?? defaults.loads).join()
for (const source of [partial, item]) watch(source, (latest) => latest && (shown.value = latest), { flush: 'sync' })
const presentation = computed(() => shown.value && !blocked.value && isCurrent(shown.value) && present(shown.value))
</script>

<template>
  <section class="card fields">
    <QuantityField v-model="form.iterations" kind="count" label="Steps of EM" :min="1" :max="maxComparedSteps" />
    <QuantityField v-model="form.queueLimit" kind="count" label="Queue limit" :min="0" :max="maxComparedQueueLimit" />
    <QuantityField
      v-model="form.load"
      kind="share"
      label="Utilisation"
      :min="0.01"
      :max="0.99"
      placeholder="50% and 80%"
      optional
    />
  </section>
  <JobStatus :job="job" :error="error" />
  <div v-if="!job && !item && !error && !blocked"><NButton @click="run(request)">Finish the comparison</NButton></div>
  <PresentationView v-if="presentation" :presentation="presentation" />
</template>
