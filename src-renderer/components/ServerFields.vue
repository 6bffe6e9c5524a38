<script setup lang="ts">
/** The workers, the queue limit and the scheduling policy. The slot holds the fields of priority classes. */
import { NCheckbox, NSelect } from 'naive-ui'
import type { Discipline } from '@shared/scenario/simulation'
import { disciplineOptions } from './discipline-options'
import FormField from './FormField.vue'
import QuantityField from './QuantityField.vue'
import QueueLimitField from './QueueLimitField.vue'

const form = defineModel<{ servers: number; room: number | null; discipline: Discipline; preemptive: boolean }>({
  required: true,
})
</script>

<template>
  <div class="pair">
    <QuantityField v-model="form.servers" kind="count" label="Workers" :min="1" :max="100_000" />
    <QueueLimitField v-model="form.room" />
  </div>
  <FormField label="Scheduling policy"
    ><NSelect v-model:value="form.discipline" :options="disciplineOptions"
  /></FormField>
  <slot v-if="form.discipline === 'priority'" />
  <NCheckbox v-if="['srpt', 'priority'].includes(form.discipline)" v-model:checked="form.preemptive"
    >A request can be interrupted</NCheckbox
  >
</template>
