<script setup lang="ts">
import { NCheckbox, NSelect } from 'naive-ui'
import { computed } from 'vue'
import {
  heavyPresets,
  paperTailIndices,
  type HeavyTailsAnswer,
  type HeavyTailsSettings,
  type HeavySource,
} from '@shared/studies/heavy-tails/schema'
import { formatNumber, formatPercent } from '@shared/units'
import { listed } from '@shared/wording'
import FormField from '../../components/FormField.vue'
import ModelSelect from '../../components/ModelSelect.vue'
import QuantityField from '../../components/QuantityField.vue'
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
      <QuantityField
        v-model="form.source.load"
        kind="share"
        label="Utilisation"
        :min="0.01"
        :max="0.99"
        :placeholder="answer?.load ? formatPercent(answer.load) : 'automatic'"
        optional
      />
      <QuantityField
        v-model="form.source.tailIndex"
        kind="number"
        label="Tail index"
        :min="0.3"
        :max="10"
        :placeholder="answer ? formatNumber(answer.tailIndex) : 'estimated'"
        optional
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
  </template>
  <template v-else>
    <div v-if="form.source.kind === 'n-burst'" class="pair">
      <QuantityField v-model="form.source.arrival.sources" kind="count" label="Sources" :min="1" :max="1000" />
      <QuantityField v-model="form.source.arrival.peakRate" kind="rate" label="Rate while ON" />
      <QuantityField v-model="form.source.arrival.meanOn" kind="time" label="Mean ON time" />
      <QuantityField v-model="form.source.arrival.meanOff" kind="time" label="Mean OFF time" />
      <QuantityField v-model="form.source.arrival.alpha" kind="number" label="ON tail index" :min="0.05" :max="100" />
      <QuantityField v-model="form.source.arrival.phases" kind="count" label="ON phases" :min="1" :max="100" />
    </div>
    <template v-else>
      <QuantityField v-model="form.source.sources" kind="count" label="Sources" :min="1" :max="100" />
      <div v-for="[key, name] in periods" :key="key" class="pair">
        <QuantityField v-model="form.source[key].location" kind="time" :label="`Min ${name}`" />
        <QuantityField
          v-model="form.source[key].shape"
          kind="number"
          :label="`Shape of ${name}`"
          :min="1.05"
          :max="100"
        />
      </div>
    </template>
    <ServiceDistributionFields v-model="form.source.service" />
    <NCheckbox
      v-if="form.source.service.kind === 'pareto'"
      :checked="form.tailIndices !== undefined"
      @update:checked="form.tailIndices = $event ? [...paperTailIndices] : undefined"
    >
      Also at {{ listed((form.tailIndices ?? paperTailIndices).map(String)) }}
    </NCheckbox>
    <QuantityField v-model="form.requests" kind="count" label="Requests in a run" :min="1000" :max="2_000_000" />
  </template>
  <div class="pair">
    <QuantityField v-model="form.servicePhases" kind="count" label="ME phases" :min="1" :max="20" />
    <QuantityField v-model="form.seed" kind="count" label="Seed" :min="0" />
  </div>
</template>
