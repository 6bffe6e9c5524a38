<script setup lang="ts">
/** How requests reach the nodes. Empty is the balancer that was `learned`, or else round robin. */
import { NSelect } from 'naive-ui'
import { balancers, type Balancer } from '@shared/server'
import { capitalized } from '@shared/wording'
import FormField from './FormField.vue'

const balancer = defineModel<Balancer | undefined>({ required: true })
defineProps<{ learned: boolean }>()
const options = balancers.map((value) => ({ value, label: capitalized(value.replace('-', ' ')) }))
</script>

<template>
  <FormField label="Balancer">
    <NSelect
      :value="balancer ?? null"
      :options="options"
      :placeholder="learned ? 'As learned' : 'Round robin'"
      clearable
      @update:value="balancer = $event ?? undefined"
    />
  </FormField>
</template>
