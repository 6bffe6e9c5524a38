<script setup lang="ts" generic="Value extends number | null | undefined">
/** The field for every typed number. Its model and bounds are in seconds, requests a second, bytes or fractions. */
import { readQuantity, readShare, writeQuantity, type Bounds, type Quantity } from '@shared/parse/quantity'
import type { Reading } from '@shared/parse/reading'
import FormField from './FormField.vue'
import TypedInput from './TypedInput.vue'

const props = defineProps<{
  modelValue: Value
  kind: Quantity
  label: string
  min?: number
  max?: number
  /** Lets the field be empty, which gives undefined. */
  optional?: boolean
  /** Lets the field be empty, which gives null. */
  nullable?: boolean
  placeholder?: string
  hint?: string
  /** What is wrong with the value, given the other fields. */
  problem?: string | null
  /** Leaves the label to screen readers, for a field in a row or a table. */
  bare?: boolean
}>()
const emit = defineEmits<{ 'update:modelValue': [value: Value] }>()

const defaultBounds: Record<Quantity, Required<Bounds>> = {
  time: { min: 1e-12, max: 1e12 },
  rate: { min: 1e-9, max: 1e12 },
  share: { min: 0, max: 1 },
  multiple: { min: 1e-6, max: 1e6 },
  count: { min: 0, max: 1e9 },
  size: { min: 0, max: 1e15 },
  number: { min: 0, max: 1e9 },
}

function read(text: string): Reading {
  const { kind, min = defaultBounds[kind].min, max = defaultBounds[kind].max } = props
  return kind === 'share' ? readShare(text, 'field', { min, max }) : readQuantity(kind, text, { min, max })
}

const write = (value: number): string => writeQuantity(props.kind, value)
const update = (value?: number): void =>
  emit('update:modelValue', (value ?? (props.nullable ? null : undefined)) as Value)
</script>

<template>
  <component :is="bare ? 'div' : FormField" v-bind="bare ? {} : { label, hint }">
    <TypedInput
      :model-value="modelValue ?? undefined"
      v-bind="{ label, read, write, placeholder, problem }"
      :optional="optional || nullable"
      @update:model-value="update"
    />
  </component>
</template>
