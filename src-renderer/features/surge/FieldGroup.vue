<script setup lang="ts">
/** Fields that are folded until they are asked for. They stay on the page, so a wrong one still blocks the answer. */
import { ref, watch } from 'vue'

/** `hint` says what is set inside. The group opens whenever `unfolded` turns true. */
const { hint = undefined, unfolded } = defineProps<{ title: string; hint?: string; unfolded?: boolean }>()
const open = ref(unfolded)
watch(
  () => unfolded,
  () => (open.value ||= unfolded),
)
</script>

<template>
  <details class="fold group" :open="open" @toggle="open = ($event.target as HTMLDetailsElement).open">
    <summary class="clipped" :title="hint">
      <span class="strong">{{ title }}</span>
      <span v-if="hint && !open" class="hint set">{{ hint }}</span>
    </summary>
    <div class="stack inside"><slot /></div>
  </details>
</template>

<style scoped>
.group {
  padding-top: 8px;
  border-top: 1px solid var(--line);
}
summary {
  cursor: pointer;
}
.set {
  margin-left: 8px;
}
.inside {
  gap: 8px;
  margin-top: 8px;
}
</style>
