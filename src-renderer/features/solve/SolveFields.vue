<script setup lang="ts">
import { NSelect } from 'naive-ui'
import type { Method } from '@shared/scenario'
import type { SimpleQueue } from '@shared/studies/solve/simple-scenario'
import BoundariesInput from '../../components/BoundariesInput.vue'
import FormField from '../../components/FormField.vue'
import NumberField from '../../components/NumberField.vue'
import SecondsInput from '../../components/SecondsInput.vue'
import ServerFields from '../../components/ServerFields.vue'

const form = defineModel<Omit<SimpleQueue, 'meanService'> & { meanService: number | null }>({ required: true })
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
    <NumberField v-model="form.rate" label="Requests/s" :min="1e-9" :max="1e12" />
    <FormField label="Service time"><SecondsInput v-model="form.meanService" /></FormField>
    <template v-if="!fromModel">
      <NumberField v-model="form.gapScv" label="SCV of arrivals" :min="0" :max="1e6" />
      <NumberField v-model="form.serviceScv" label="SCV of service" :min="0" :max="1e6" />
    </template>
  </div>
  <ServerFields :model-value="form">
    <FormField label="Boundaries" hint="Rising service times; shorter requests go first.">
      <BoundariesInput v-model="form.boundaries" />
    </FormField>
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
