<script setup lang="ts" generic="Value extends number | undefined">
import { ref, watch } from 'vue'
import FormField from './FormField.vue'
import SecondsInput from './SecondsInput.vue'

/** A time field that updates its model on blur or Enter. With a placeholder it may be left empty. */
const value = defineModel<Value>({ required: true })
const { placeholder = undefined } = defineProps<{ label: string; placeholder?: string }>()
const draft = ref<number | null>(null)
watch(value, (seconds) => (draft.value = seconds ?? null), { immediate: true })

function commit({ target }: Event): void {
  if (draft.value !== null) value.value = draft.value as Value
  else if (placeholder !== undefined && (target as HTMLInputElement).value.trim() === '')
    value.value = undefined as Value
  else draft.value = value.value ?? null
}
</script>

<template>
  <FormField :label="label" @focusout="commit" @keydown.enter="commit">
    <SecondsInput v-model="draft" :placeholder="placeholder" />
  </FormField>
</template>
