<script setup lang="ts">
import { onMounted, onUpdated, useId, useTemplateRef } from 'vue'
import TermText from './TermText.vue'

/** One control with its label, and a line that explains the choice. */
const { label, hint = undefined } = defineProps<{ label: string; hint?: string }>()
const group = useTemplateRef('group')
const id = useId()

/** Naive UI nests its inputs where a <label> cannot name them, so they get aria-labelledby instead. */
function nameInputs(): void {
  for (const input of group.value?.querySelectorAll(
    'input:not([aria-label], [type=radio]), textarea:not([aria-label])',
  ) ?? [])
    input.setAttribute('aria-labelledby', id)
}
onMounted(nameInputs)
onUpdated(nameInputs)
</script>

<template>
  <div ref="group" class="field" role="group" :aria-label="label">
    <div :id="id" class="label"><TermText :text="label" /></div>
    <slot />
    <p v-if="hint" class="hint"><TermText :text="hint" :before="label" /></p>
  </div>
</template>

<style scoped>
.field {
  min-width: 0;
}
.label {
  margin-bottom: 4px;
  font-size: 13px;
  font-weight: 600;
}
.hint {
  margin-top: 4px;
}
</style>
