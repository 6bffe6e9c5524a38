<script setup lang="ts">
import { NButton } from 'naive-ui'
import { computed, shallowRef, watch } from 'vue'
import type { RecentProject } from '@shared/api'
import { formatBytes } from '@shared/units'
import { counted } from '@shared/wording'
import IconButton from '../components/IconButton.vue'
import { CloseIcon } from '../components/icons'
import { api } from '../state/connection'
import { project } from '../state/project'
import { openProject, run } from './commands'
import { dateText } from './dates'
import { confirm } from './prompt'

const recent = shallowRef<RecentProject[] | null>(null)

/** The open project is never listed, nor is one that another window has open. */
const untitled = computed(() => recent.value?.filter((entry) => entry.untitled) ?? [])
const untitledSize = computed(() => formatBytes(untitled.value.reduce((total, { bytes }) => total + bytes, 0)))

async function refresh(): Promise<void> {
  recent.value = await api.recentProjects()
}

async function forget({ path, name, untitled }: RecentProject): Promise<void> {
  const text = `The work on "${name}" was never given a file, so this deletes it.`
  if (untitled && !(await confirm({ title: 'Delete this untitled project?', text, action: 'Delete' }))) return
  await api.forgetProject(path)
  await refresh()
}

async function deleteUntitled(): Promise<void> {
  const entries = untitled.value
  const title = `Delete ${counted(entries.length, 'untitled project')}?`
  const text = `This work was never given a file. Deleting it removes its traces, and frees ${untitledSize.value}.`
  if (!(await confirm({ title, text, action: 'Delete' }))) return
  try {
    for (const { path } of entries) await api.forgetProject(path)
  } finally {
    await refresh()
  }
}

watch([() => project.value.path, () => project.value.opening], refresh, { immediate: true })
</script>

<template>
  <section class="card stack" aria-label="Recent projects">
    <div class="spread">
      <h2>Projects</h2>
      <div class="row">
        <NButton size="small" @click="run.new">New…</NButton>
        <NButton size="small" @click="run.open">Open…</NButton>
      </div>
    </div>
    <p v-if="recent?.length === 0" class="soft">
      A project is one file that holds your traces, models and answers. Those that you open will be listed here.
    </p>
    <ul>
      <li v-for="entry in recent" :key="entry.path">
        <button class="plain" :title="entry.untitled ? undefined : entry.path" @click="openProject(entry.path)">
          <span class="clipped strong">{{ entry.untitled ? `Untitled: ${entry.name}` : entry.name }}</span>
          <span class="clipped hint"
            >{{ dateText(entry.changedAt) }} · {{ entry.untitled ? formatBytes(entry.bytes) : entry.path }}</span
          >
        </button>
        <IconButton :icon="CloseIcon" :label="entry.untitled ? 'Delete' : 'Take off the list'" @click="forget(entry)" />
      </li>
    </ul>
    <div v-if="untitled.length > 0" class="spread untitled">
      <span class="hint">Untitled work takes {{ untitledSize }} in Caudal's own folder, traces included.</span>
      <NButton size="tiny" @click="deleteUntitled">Delete all…</NButton>
    </div>
  </section>
</template>

<style scoped>
section {
  gap: 8px;
}
ul {
  max-height: 232px;
  margin: 0 -8px;
  padding: 0;
  overflow-y: auto;
}
.untitled {
  flex-wrap: nowrap;
  margin-top: auto;
}
li {
  display: flex;
  align-items: center;
}
li > :first-child {
  display: grid;
  flex: 1;
  padding: 4px 8px;
}
</style>
