<script setup lang="ts">
/** A card that opens on a click. What it holds is drawn only while it is open. */
import { ref } from 'vue'

defineProps<{ title: string; hint?: string }>()
const open = ref(false)
</script>

<template>
  <details class="card fold" @toggle="open = ($event.target as HTMLDetailsElement).open">
    <summary class="clipped">
      <span class="strong">{{ title }}</span>
      <span v-if="hint && !open" class="soft preview">{{ hint }}</span>
    </summary>
    <div v-if="open" class="stack inside"><slot /></div>
  </details>
</template>

<style scoped>
.fold {
  padding-block: 0;
}
summary {
  contain: inline-size;
  padding-block: 8px;
  cursor: pointer;
}
.preview {
  margin-left: 12px;
  font-size: 13px;
}
.inside {
  padding: 2px 0 14px;
}
</style>
