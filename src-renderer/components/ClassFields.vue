<script setup lang="ts">
/** How a trace's requests are put in priority classes. */
import { NSelect } from 'naive-ui'
import { computed } from 'vue'
import { simulationLimits } from '@shared/scenario/simulation'
import { classRules } from '@shared/studies/scheduling/schema'
import BoundariesInput from './BoundariesInput.vue'
import FormField from './FormField.vue'
import type { PriorityForm } from './priority-form'
import WholeInput from './WholeInput.vue'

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
  <FormField v-if="classes === 'fastest'" label="Number of classes">
    <WholeInput v-model="count" :min="2" :max="simulationLimits.classes" />
  </FormField>
  <FormField
    v-else-if="typeof classes !== 'string'"
    label="Boundaries"
    hint="Rising service times; shorter requests go first."
  >
    <BoundariesInput v-model="classes" />
  </FormField>
</template>
