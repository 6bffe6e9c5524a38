<script setup lang="ts">
import { NInput } from 'naive-ui'
import { computed, nextTick, ref, useTemplateRef, watch } from 'vue'
import { clamp } from '@shared/clamp'
import type { MenuEntry } from '../components/menu'
import { go } from '../state/navigation'
import { qualifiers } from '../state/item-names'
import { project } from '../state/project'
import { commandNames, entryOf } from './commands'
import DialogBox from './DialogBox.vue'
import { kindLabel } from './item-actions'
import { openTool, toolGroups } from './tool-groups'

/** Reaches any tool, item or command from the keyboard. */
const emit = defineEmits<{ close: [] }>()

const query = ref('')
const at = ref(0)
const list = useTemplateRef('list')

const found = computed((): MenuEntry[] => {
  const words = query.value.toLowerCase().split(/\s+/)
  const matches = (text: string): boolean => words.every((word) => text.toLowerCase().includes(word))
  const entries: MenuEntry[] = [
    ...toolGroups.flatMap(({ tools }) => tools.map((tool) => ({ ...tool, run: () => openTool(tool) }))),
    ...project.value.items.map((item) => ({
      label: item.name,
      summary: [kindLabel(item), qualifiers.value.get(item.id)].filter(Boolean).join(' · '),
      run: () => go({ page: 'item', id: item.id }),
    })),
    ...commandNames.filter((name) => name !== 'find').map(entryOf),
  ]
  return entries
    .filter(({ label, summary = '' }) => matches(`${label} ${summary}`))
    .sort((a, b) => Number(matches(b.label)) - Number(matches(a.label)))
})

function choose(entry?: MenuEntry): unknown {
  if (entry) emit('close')
  return entry?.run()
}

async function move(step: number): Promise<void> {
  at.value = clamp(at.value + step, 0, found.value.length - 1)
  await nextTick()
  list.value?.children[at.value]?.scrollIntoView({ block: 'nearest' })
}

watch(query, () => (at.value = 0))
</script>

<template>
  <DialogBox title="Go to" :width="680" @close="emit('close')">
    <NInput
      v-model:value="query"
      placeholder="A tool, a saved item or a command"
      :input-props="{ 'aria-label': 'Search', 'aria-activedescendant': `found-${at}`, 'aria-controls': 'found' }"
      @keydown.down.prevent="move(1)"
      @keydown.up.prevent="move(-1)"
      @keydown.enter.prevent="choose(found[at])"
    />
    <div id="found" ref="list" role="listbox" aria-label="Matches">
      <div
        v-for="(entry, i) in found"
        :id="`found-${i}`"
        :key="i"
        class="plain spread"
        role="option"
        :aria-label="entry.label"
        :aria-description="entry.summary"
        :aria-selected="i === at"
        @click="choose(entry)"
      >
        <span class="clipped label">{{ entry.label }}</span>
        <span class="clipped hint">{{ entry.summary ?? entry.keys }}</span>
      </div>
      <p v-if="found.length === 0" class="soft">Nothing matches.</p>
    </div>
  </DialogBox>
</template>

<style scoped>
#found {
  max-height: 52vh;
  overflow-y: auto;
}
[role='option'] {
  gap: 24px;
  padding: 6px 10px;
}
.label {
  flex: none;
  max-width: 75%;
}
[aria-selected='true'] {
  background: var(--chosen);
}
</style>
