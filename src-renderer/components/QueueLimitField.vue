<script setup lang="ts">
import { capacityLimits } from '@shared/studies/capacity/schema'
import QuantityField from './QuantityField.vue'

/** How many requests can wait; null is unlimited. */
const limit = defineModel<number | null>({ required: true })
</script>

<template>
  <QuantityField
    v-model="limit"
    kind="count"
    label="Queue limit"
    :max="capacityLimits.room"
    placeholder="unlimited"
    nullable
  />
</template>
