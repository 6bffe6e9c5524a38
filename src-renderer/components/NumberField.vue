<script setup lang="ts" generic="Value extends number | undefined">
import { NInputNumber } from 'naive-ui'
import FormField from './FormField.vue'

/** With a placeholder the field may be left empty; without one, emptying it keeps the last value. */
const value = defineModel<Value>({ required: true })
const {
  min = 1e-9,
  max = 1e9,
  percent = false,
  placeholder = undefined,
  hint = undefined,
  unit = undefined,
} = defineProps<{
  label: string
  min?: number
  max?: number
  whole?: boolean
  /** Shows a share as a percentage; `min` and `max` are then percentages. */
  percent?: boolean
  placeholder?: string
  hint?: string
  unit?: string
}>()
const scale = percent ? 100 : 1

function typed(number: number | null): void {
  if (number !== null) value.value = (number / scale) as Value
  else if (placeholder !== undefined) value.value = undefined as Value
}
</script>

<template>
  <FormField :label="label" :hint="hint">
    <NInputNumber
      :value="value === undefined ? null : Number((value * scale).toPrecision(10))"
      :min="min"
      :max="max"
      :precision="whole ? 0 : undefined"
      :placeholder="placeholder ?? ''"
      :show-button="false"
      :update-value-on-input="false"
      @update:value="typed"
    >
      <template v-if="percent || unit" #suffix>{{ percent ? '%' : unit }}</template>
    </NInputNumber>
  </FormField>
</template>
