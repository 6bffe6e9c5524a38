<script setup lang="ts">
import { NSelect } from 'naive-ui'
import type { Method } from '@shared/scenario'
import type { SimpleQueue } from '@shared/studies/solve/simple-scenario'
import BoundariesField from '../../components/BoundariesField.vue'
import FormField from '../../components/FormField.vue'
import QuantityField from '../../components/QuantityField.vue'
import ServerFields from '../../components/ServerFields.vue'

const form = defineModel<SimpleQueue>({ required: true })
/** A model brings its own variability. */
defineProps<{ fromModel: boolean }>()

const methods: { value: Method; label: string }[] = [
  { value: 'exact', label: 'Exact' },
  { value: 'simulation', label: 'Simulation' },
  { value: 'heavy-traffic', label: 'Heavy-traffic approximation' },
  { value: 'diffusion', label: 'Diffusion approximation' },
]
</script>

<template>
  <div class="pair">
    <QuantityField v-model="form.rate" kind="rate" label="Requests/s" />
    <QuantityField v-model="form.meanService" kind="time" label="Service time" />
    <template v-if="!fromModel">
      <QuantityField v-model="form.gapScv" kind="number" label="SCV of arrivals" :max="1e6" />
      <QuantityField v-model="form.serviceScv" kind="number" label="SCV of service" :max="1e6" />
    </template>
  </div>
  <ServerFields :model-value="form">
    <BoundariesField v-model="form.boundaries" />
  </ServerFields>
  <FormField
    label="Method"
    :hint="form.discipline === 'fcfs' ? undefined : 'Only simulation follows this scheduling policy.'"
  >
    <NSelect
      :value="form.discipline === 'fcfs' ? form.method : 'simulation'"
      :options="methods"
      :disabled="form.discipline !== 'fcfs'"
      @update:value="form.method = $event"
    />
  </FormField>
</template>
