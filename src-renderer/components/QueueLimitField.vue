<script setup lang="ts">
import { NInputNumber } from 'naive-ui'
import { capacityLimits } from '@shared/studies/capacity/schema'
import FormField from './FormField.vue'

/** How many requests can wait; null is unlimited. */
const limit = defineModel<number | null>({ required: true })
</script>

<template>
  <FormField label="Queue limit">
    <NInputNumber
      v-model:value="limit"
      :min="0"
      :max="capacityLimits.room"
      :validator="Number.isInteger"
      :show-button="false"
      placeholder="unlimited"
    />
  </FormField>
</template>
