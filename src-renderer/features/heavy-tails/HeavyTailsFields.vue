<script setup lang="ts">
import { NCheckbox, NSelect } from 'naive-ui'
import { computed } from 'vue'
import {
  heavyPresets,
  type HeavyTailsAnswer,
  type HeavyTailsSettings,
  type HeavySource,
} from '@shared/studies/heavy-tails/schema'
import { formatNumber } from '@shared/units'
import FormField from '../../components/FormField.vue'
import ModelSelect from '../../components/ModelSelect.vue'
import NumberField from '../../components/NumberField.vue'
import TimeField from '../../components/TimeField.vue'
import { itemsOfKind } from '../../state/project'
import ServiceDistributionFields from './ServiceDistributionFields.vue'

const form = defineModel<HeavyTailsSettings>({ required: true })
/** The last answer, which gives the defaults used for the empty fields. */
const { answer = undefined } = defineProps<{ answer?: HeavyTailsAnswer }>()

const modelId = computed(() => itemsOfKind('model').at(-1)?.id)
const sources = computed(() => [
  { value: 'trace', label: 'Fitted to a trace', disabled: itemsOfKind('trace').length === 0 },
  { value: 'n-burst', label: 'An N-Burst source' },
  { value: 'on-off', label: 'Pareto ON/OFF sources' },
])
const distributions = [
  { value: 'auto', label: 'The better fit' },
  { value: 'boxma-cohen', label: 'Boxma-Cohen' },
  { value: 'pareto', label: 'Pareto' },
]
const periods = [
  ['on', 'ON time'],
  ['off', 'OFF time'],
  ['gap', 'interarrival'],
] as const

/** An N-Burst source starts from the one on show, so that a fit can be changed by hand. */
function choose(kind: HeavySource['kind']): void {
  const shown = answer?.arrival.kind === 'n-burst' && { arrival: answer.arrival, service: answer.service }
  const next: HeavySource =
    kind === 'trace'
      ? { kind, law: 'auto' }
      : kind === 'on-off'
        ? heavyPresets.realistic.source
        : { ...heavyPresets.bursts.source, ...shown }
  form.value.source = structuredClone(next)
}
</script>

<template>
  <FormField label="Traffic"><NSelect :value="form.source.kind" :options="sources" @update:value="choose" /></FormField>
  <template v-if="form.source.kind === 'trace'">
    <div class="pair">
      <NumberField
        v-model="form.source.load"
        label="Utilisation"
        percent
        :min="1"
        :max="99"
        :placeholder="answer?.load ? formatNumber(100 * answer.load) : 'automatic'"
      />
      <NumberField
        v-model="form.source.tailIndex"
        label="Tail index"
        :min="0.3"
        :max="10"
        :placeholder="answer ? formatNumber(answer.tailIndex) : 'estimated'"
      />
    </div>
    <FormField label="Service-time distribution"
      ><NSelect v-model:value="form.source.law" :options="distributions"
    /></FormField>
    <NCheckbox
      v-if="modelId !== undefined"
      :checked="form.source.modelId !== undefined"
      @update:checked="form.source.modelId = $event ? modelId : undefined"
    >
      Arrivals from a fitted model
    </NCheckbox>
    <FormField v-if="form.source.modelId !== undefined" label="Model"
      ><ModelSelect v-model="form.source.modelId"
    /></FormField>
    <slot />
  </template>
  <template v-else>
    <div v-if="form.source.kind === 'n-burst'" class="pair">
      <NumberField v-model="form.source.arrival.sources" label="Sources" whole :min="1" :max="1000" />
      <NumberField v-model="form.source.arrival.peakRate" label="Rate while ON" unit="/s" />
      <TimeField v-model="form.source.arrival.meanOn" label="Mean ON time" />
      <TimeField v-model="form.source.arrival.meanOff" label="Mean OFF time" />
      <NumberField v-model="form.source.arrival.alpha" label="ON tail index" :min="0.05" :max="100" />
      <NumberField v-model="form.source.arrival.phases" label="ON phases" whole :min="1" :max="100" />
    </div>
    <template v-else>
      <NumberField v-model="form.source.sources" label="Sources" whole :min="1" :max="100" />
      <div v-for="[key, name] in periods" :key="key" class="pair">
        <TimeField v-model="form.source[key].location" :label="`Min ${name}`" />
        <NumberField v-model="form.source[key].shape" :label="`Shape of ${name}`" :min="1.05" :max="100" />
      </div>
    </template>
    <ServiceDistributionFields v-model="form.source.service" />
    <NumberField v-model="form.requests" label="Requests in a run" whole :min="1000" :max="2_000_000" />
  </template>
  <div class="pair">
    <NumberField v-model="form.servicePhases" label="ME phases" whole :min="1" :max="20" />
    <NumberField v-model="form.seed" label="Seed" whole :min="0" />
  </div>
</template>
