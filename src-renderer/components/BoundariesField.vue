<script setup lang="ts">
/** The service times that separate priority classes. Null until some are typed. */
import { readRisingTimes } from '@shared/parse/quantity'
import { exactTime } from '@shared/parse/time'
import { simulationLimits } from '@shared/scenario/simulation'
import FormField from './FormField.vue'
import TypedInput from './TypedInput.vue'

const boundaries = defineModel<number[] | null>({ required: true })
</script>

<template>
  <FormField label="Boundaries" hint="Rising service times; shorter requests go first.">
    <TypedInput
      :model-value="boundaries ?? undefined"
      label="Boundaries"
      placeholder="such as 5 ms, 50 ms"
      :read="(text) => readRisingTimes(text, simulationLimits.classes - 1)"
      :write="(times) => times.map(exactTime).join(', ')"
      @update:model-value="boundaries = $event ?? null"
    />
  </FormField>
</template>
