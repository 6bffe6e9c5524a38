<script setup lang="ts">
import { NSelect } from 'naive-ui'
import { computed } from 'vue'
import type { TraceSummary } from '@shared/trace'
import type { ServiceSpec } from '@shared/workload'
import FormField from './FormField.vue'
import QuantityField from './QuantityField.vue'

/** Where the service times come from. Only what the trace can give is offered. */
const spec = defineModel<ServiceSpec>({ required: true })
const { trace } = defineProps<{ trace: TraceSummary }>()
const columns = computed(() => [...(trace.has.sizes ? ['size'] : []), ...trace.measures.map(({ name }) => name)])
const columnOptions = computed(() => columns.value.map((value) => ({ value, label: value })))
const waiting = 'A logged duration already includes waiting.'

const choices = computed(() => {
  const { sizes, durations } = trace.has
  const [first] = columns.value
  const terms = columns.value.slice(0, 8).map((column) => ({ column, perUnit: column === 'size' ? 1e-7 : 1e-4 }))
  const all: (false | { label: string; hint: string; start: ServiceSpec })[] = [
    {
      label: durations ? 'Learned from the log' : sizes ? 'By size, scaled' : 'Exponential, scaled',
      hint: durations
        ? 'The server is learned from the logged durations.'
        : 'Scaled to each utilisation, so it needs no knowledge of the server.',
      start: { kind: 'auto' },
    },
    { label: 'Exponential', hint: 'Drawn at random for each request.', start: { kind: 'exponential' } },
    columns.value.length > 0 && {
      label: 'A cost for each unit',
      hint: 'A fixed time, plus a time for each byte or token.',
      start: { kind: 'columns', base: 1e-3, terms },
    },
    trace.measures.length > 0 && {
      label: 'In proportion to a column',
      hint: 'Scaled to each utilisation.',
      start: { kind: 'proportional', column: columns.value.at(-1) ?? first },
    },
    durations &&
      columns.value.length > 0 && {
        label: 'Regressed on durations',
        hint: waiting,
        start: { kind: 'regressed', on: [first] },
      },
    durations && { label: 'The logged durations', hint: waiting, start: { kind: 'duration' } },
    {
      label: 'A mean and a variability',
      hint: 'Drawn at random for each request.',
      start: { kind: 'distribution', law: { kind: 'moments', mean: 0.01, scv: 1 } },
    },
  ]
  return all.filter((choice) => choice !== false).map((choice) => ({ ...choice, value: choice.start.kind }))
})
const current = computed(() => choices.value.find(({ value }) => value === spec.value.kind))
const options = computed(() => choices.value.map(({ label, value }) => ({ label, value })))

function choose(kind: ServiceSpec['kind']): void {
  spec.value = choices.value.find(({ value }) => value === kind)?.start ?? spec.value
}

function regressOn(on: string[]): void {
  if (on.length > 0) spec.value = { kind: 'regressed', on }
}

function setCost(index: number, perUnit: number): void {
  if (spec.value.kind !== 'columns') return
  spec.value = { ...spec.value, terms: spec.value.terms.map((term, k) => (k === index ? { ...term, perUnit } : term)) }
}

function setMoment(moment: 'mean' | 'scv', value: number): void {
  if (spec.value.kind !== 'distribution' || spec.value.law.kind !== 'moments') return
  spec.value = { ...spec.value, law: { ...spec.value.law, [moment]: value } }
}
</script>

<template>
  <FormField label="Service times" :hint="current?.hint">
    <NSelect :value="spec.kind" :options="options" :consistent-menu-width="false" @update:value="choose" />
  </FormField>
  <QuantityField
    v-if="spec.kind === 'exponential'"
    :model-value="spec.mean"
    kind="time"
    label="Mean service time"
    hint="Left empty, it is scaled to each utilisation."
    placeholder="such as 200 ms"
    optional
    @update:model-value="spec = { kind: 'exponential', mean: $event }"
  />
  <template v-else-if="spec.kind === 'columns'">
    <QuantityField
      :model-value="spec.base"
      kind="time"
      label="For each request"
      :min="0"
      @update:model-value="spec = { ...spec, base: $event }"
    />
    <QuantityField
      v-for="({ column, perUnit }, k) in spec.terms"
      :key="column"
      :model-value="perUnit"
      kind="time"
      :label="column === 'size' ? 'For each byte' : `For each of ${column}`"
      :min="0"
      placeholder="such as 80 ns"
      @update:model-value="setCost(k, $event)"
    />
  </template>
  <FormField v-else-if="spec.kind === 'proportional'" label="Column">
    <NSelect
      :value="spec.column"
      :options="columnOptions"
      @update:value="spec = { kind: 'proportional', column: $event }"
    />
  </FormField>
  <FormField v-else-if="spec.kind === 'regressed' && columns.length > 1" label="Columns">
    <NSelect :value="spec.on" multiple :options="columnOptions" @update:value="regressOn" />
  </FormField>
  <template v-else-if="spec.kind === 'distribution' && spec.law.kind === 'moments'">
    <QuantityField
      :model-value="spec.law.mean"
      kind="time"
      label="Mean service time"
      @update:model-value="setMoment('mean', $event)"
    />
    <QuantityField
      :model-value="spec.law.scv"
      kind="number"
      label="Variability (SCV)"
      hint="0 is constant, 1 is exponential."
      :max="1000"
      @update:model-value="setMoment('scv', $event)"
    />
  </template>
</template>
