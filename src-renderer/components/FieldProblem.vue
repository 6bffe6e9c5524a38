<script setup lang="ts">
/** Says what is wrong with a field, or with several together, and blocks the page's answer and buttons meanwhile. */
import { useBlocking } from '../state/page-fields'

const { label, problem = null } = defineProps<{ label: string; problem?: string | null }>()
useBlocking(
  () => label,
  () => Boolean(problem),
)
</script>

<template>
  <p v-if="problem" class="hint problem" aria-live="polite">{{ problem }}</p>
</template>

<style scoped>
.problem {
  margin-top: 4px;
  color: var(--danger);
}
</style>
