<script setup lang="ts">
import { NButton } from 'naive-ui'
import { computed } from 'vue'
import { familiesOf } from '@shared/provenance'
import logo from '../../resources/icons/icon.svg'
import { MenuIcon, PlusIcon } from '../components/icons'
import { moveFocus } from '../components/menu'
import MenuButton from '../components/MenuButton.vue'
import { project } from '../state/project'
import { entryOf, run } from './commands'
import JobTray from './JobTray.vue'
import SidebarItem from './SidebarItem.vue'
import SidebarModels from './SidebarModels.vue'

const families = computed(() => familiesOf(project.value.items))
const projectMenu = [
  entryOf('new'),
  entryOf('open'),
  { ...entryOf('saveAs'), apart: true },
  entryOf('shareModels'),
  { ...entryOf('close'), apart: true },
]
const status = computed(() => {
  const { readOnly, path, lostFile } = project.value
  if (lostFile) return 'Not saved to its file'
  return readOnly ? 'Read-only' : path ? 'Saved as you work' : 'No file chosen yet'
})
</script>

<template>
  <aside>
    <MenuButton v-slot="{ trigger }" :entries="projectMenu">
      <button class="plain project" aria-label="Project menu" :title="project.path ?? undefined" v-bind="trigger">
        <img :src="logo" alt="" width="32" height="32" />
        <span class="titles">
          <span class="clipped strong">{{ project.name }}</span>
          <span class="hint">{{ status }}</span>
        </span>
        <MenuIcon class="icon" />
      </button>
    </MenuButton>
    <nav aria-label="Project">
      <NButton type="primary" secondary :disabled="project.readOnly" @click="run.analyse">
        <template #icon><PlusIcon /></template>
        Analyse a log
      </NButton>
      <div class="families" @keydown="moveFocus">
        <p v-if="families.length === 0" class="hint">Your traces, models and answers will be listed here.</p>
        <ul v-for="{ trace, branches } in families" :key="trace?.id ?? 0">
          <SidebarItem v-if="trace" :item="trace" :depth="0" />
          <li v-else-if="families.length > 1" class="hint">Without a trace</li>
          <template v-for="{ item, parts } in branches" :key="item.id">
            <SidebarItem :item="item" :depth="trace ? 1 : 0" />
            <SidebarModels v-if="parts.length" :models="parts" :depth="trace ? 2 : 1" />
          </template>
        </ul>
      </div>
    </nav>
    <JobTray />
  </aside>
</template>

<style scoped>
aside,
nav {
  display: flex;
  flex-direction: column;
  min-height: 0;
}
aside {
  grid-row: 1 / 3;
  border-right: 1px solid var(--line);
  background: var(--paper);
}
.project {
  display: flex;
  align-items: center;
  gap: 9px;
  margin: 6px;
  padding: 4px 8px 4px 5px;
}
.titles {
  display: grid;
  flex: 1;
  line-height: 1.3;
}
nav {
  flex: 1;
}
nav > .n-button {
  flex: none;
  margin: 4px 12px 8px;
}
.families {
  padding: 2px 6px;
  overflow-y: auto;
}
.families .hint {
  padding: 4px 8px;
}
ul {
  margin: 0 0 10px;
  padding: 0;
  list-style: none;
}
</style>
