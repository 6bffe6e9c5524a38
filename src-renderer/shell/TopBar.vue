<script setup lang="ts">
import IconButton from '../components/IconButton.vue'
import {
  BackIcon,
  DarkIcon,
  HelpIcon,
  HomeIcon,
  LightIcon,
  MenuIcon,
  SearchIcon,
  SystemIcon,
} from '../components/icons'
import type { MenuEntry } from '../components/menu'
import MenuButton from '../components/MenuButton.vue'
import { depth, go, goBack, place } from '../state/navigation'
import { chooseTheme, themeChoice } from '../state/theme'
import { entryOf, keysOf, run } from './commands'
import { menuEntryOf, toolGroups } from './tool-groups'

const sharing = { ...entryOf('shareModels'), summary: 'A project for colleagues, with the models and none of the log' }
const menus = toolGroups.map(({ name, tools }) => ({
  name,
  ids: tools.map(({ id }) => id),
  entries: [...tools.map(menuEntryOf), ...(name === 'Share' ? [sharing] : [])],
}))

const themeIcons = { system: SystemIcon, light: LightIcon, dark: DarkIcon }
const themes: MenuEntry[] = [
  { label: 'Light', run: () => chooseTheme('light') },
  { label: 'Dark', run: () => chooseTheme('dark') },
  { label: 'As the system', run: () => chooseTheme('system') },
]
</script>

<template>
  <header>
    <IconButton :icon="BackIcon" label="Previous page" :disabled="depth === 0" @click="goBack" />
    <IconButton :icon="HomeIcon" label="Home" @click="go({ page: 'start' })" />
    <MenuButton v-for="{ name, ids, entries } in menus" :key="name" v-slot="{ trigger }" :entries="entries">
      <button
        class="plain menu"
        :class="{ current: place.page === 'tool' && ids.includes(place.tool) }"
        v-bind="trigger"
      >
        {{ name }} <MenuIcon class="icon" />
      </button>
    </MenuButton>
    <button class="plain find" aria-label="Go to" @click="run.find">
      <SearchIcon class="icon" /> <span>Go to…</span> <kbd>{{ keysOf('find') }}</kbd>
    </button>
    <MenuButton v-slot="{ trigger }" :entries="themes" placement="bottom-end">
      <IconButton :icon="themeIcons[themeChoice]" label="Theme" v-bind="trigger" />
    </MenuButton>
    <IconButton :icon="HelpIcon" label="Terms and keys" @click="run.help" />
  </header>
</template>

<style scoped>
header,
.menu,
.find {
  display: flex;
  align-items: center;
  gap: 4px;
  white-space: nowrap;
}
header {
  padding: 0 16px;
  border-bottom: 1px solid var(--line);
  background: var(--paper);
}
.menu {
  padding: 4px 6px 4px 10px;
  font-weight: 500;
}
.menu .icon {
  width: 14px;
  color: var(--soft);
}
.current {
  background: var(--chosen);
}
.find {
  gap: 8px;
  margin: 0 6px 0 auto;
  padding: 3px 6px 3px 8px;
  border: 1px solid var(--line);
  color: var(--soft);
  font-size: 13px;
}
.find span {
  margin-right: 24px;
}
</style>
