<script setup lang="ts">
/** How a trace's requests are put in priority classes. */
import { NSelect } from 'naive-ui'
import { computed } from 'vue'
import { simulationLimits } from '@shared/scenario/simulation'
import { classRules } from '@shared/studies/scheduling/schema'
import BoundariesField from './BoundariesField.vue'
import FormField from './FormField.vue'
import type { PriorityForm } from './priority-form'
import QuantityField from './QuantityField.vue'

const classes = defineModel<PriorityForm['classes']>('classes', { required: true })
const count = defineModel<number>('count', { required: true })

const options = [
  { value: 'fastest', label: 'By size, lowest latency' },
  { value: 'uncorrelated', label: 'By size, to remove correlation' },
  { value: 'own', label: 'By size, my own boundaries' },
  { value: 'labels', label: 'By the labels given at import' },
]
const rule = computed({
  get: (): string => (typeof classes.value === 'string' ? classes.value : 'own'),
  set: (value) => (classes.value = classRules.find((name) => name === value) ?? null),
})
</script>

<template>
  <FormField label="Priority classes"><NSelect v-model:value="rule" :options="options" /></FormField>
  <QuantityField
    v-if="classes === 'fastest'"
    v-model="count"
    kind="count"
    label="Number of classes"
    :min="2"
    :max="simulationLimits.classes"
  />
  <BoundariesField v-else-if="typeof classes !== 'string'" v-model="classes" />
</template>
