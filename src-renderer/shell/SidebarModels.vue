<script setup lang="ts">
/** The models of an analysis, folded into one row under it. They open by themselves when one of them is on show. */
import { ref, watchEffect } from 'vue'
import type { ItemHeader } from '@shared/studies'
import { counted } from '@shared/wording'
import { place } from '../state/navigation'
import SidebarItem from './SidebarItem.vue'

const { models, depth } = defineProps<{ models: ItemHeader[]; depth: number }>()
const open = ref(false)
watchEffect(() => {
  const shown = place.value
  if (shown.page === 'item' && models.some(({ id }) => id === shown.id)) open.value = true
})
</script>

<template>
  <li>
    <details class="fold" :open="open" @toggle="open = ($event.target as HTMLDetailsElement).open">
      <summary class="plain hint" :style="{ paddingLeft: `${12 + 14 * depth}px` }">
        {{ counted(models.length, 'traffic model') }}
      </summary>
      <ul v-if="open">
        <SidebarItem v-for="model in models" :key="model.id" :item="model" :depth="depth" />
      </ul>
    </details>
  </li>
</template>

<style scoped>
summary {
  padding-block: 3px;
  color: var(--soft);
  font-size: 12.5px;
}
ul {
  padding: 0;
  list-style: none;
}
</style>
