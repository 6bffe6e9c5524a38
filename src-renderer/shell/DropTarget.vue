<script setup lang="ts">
import { NButton, NSpin } from 'naive-ui'
import { computed, ref, shallowRef } from 'vue'
import { fileName } from '@shared/import-settings'
import { DropIcon } from '../components/icons'
import { desktop } from '../state/connection'
import { go } from '../state/navigation'
import { analyse, droppedLogs, receiveFiles } from './commands'
import DialogBox from './DialogBox.vue'
import { sendDropped } from './send-dropped'

/** The whole window takes dropped files. */
const hovering = ref(false)
const sending = shallowRef<AbortController | null>(null)
const title = computed(() =>
  droppedLogs.value.length === 1 ? fileName(droppedLogs.value[0]) : `${droppedLogs.value.length} logs`,
)

/** A browser gives no paths, so there the host is sent a copy. */
async function pathsOf({ files: list, items }: DataTransfer): Promise<string[]> {
  const files = [...list]
  if (desktop) return files.map(desktop.pathOf).filter(Boolean)
  const entries = [...items].filter(({ kind }) => kind === 'file').map((item) => item.webkitGetAsEntry())
  const { signal } = (sending.value = new AbortController())
  try {
    return await Promise.all(files.map((file, k) => sendDropped(file, entries[k], signal)))
  } catch (error) {
    if (signal.aborted) return []
    throw error
  } finally {
    sending.value = null
  }
}

function take(use: (files: string[]) => unknown): unknown {
  const files = droppedLogs.value
  droppedLogs.value = []
  return use(files)
}

const openIn = (tool: string): unknown => take((files) => go({ page: 'tool', tool, files }))

addEventListener('dragover', (event) => {
  if (!event.dataTransfer?.types.includes('Files')) return
  event.preventDefault()
  hovering.value = true
})
addEventListener('dragleave', ({ relatedTarget }) => (hovering.value &&= relatedTarget !== null))
addEventListener('drop', async (event) => {
  hovering.value = false
  if (!event.dataTransfer?.files.length) return
  event.preventDefault()
  await receiveFiles(await pathsOf(event.dataTransfer))
})
</script>

<template>
  <div v-if="hovering" class="veil">
    <DropIcon style="width: 56px" />
    <h1>Drop to open</h1>
  </div>
  <DialogBox v-if="sending" title="Handing the file to Caudal" @close="sending.abort()">
    <NSpin />
    <template #actions><NButton @click="sending.abort()">Cancel</NButton></template>
  </DialogBox>
  <DialogBox v-else-if="droppedLogs.length" :title="title" :width="540" @close="droppedLogs = []">
    <p v-if="droppedLogs.length > 1" class="hint">They will be merged: {{ droppedLogs.map(fileName).join(', ') }}</p>
    <p>
      Caudal first shows what the log measured: latency, errors and endpoints. To check the columns, label classes or
      keep nodes apart first, import with options.
    </p>
    <div class="row choices">
      <NButton type="primary" @click="take(analyse)">Show the overview</NButton>
      <NButton @click="openIn('inspect')">Import with options…</NButton>
      <NButton v-if="/\.json$/i.test(title)" @click="openIn('import-model')">It is a model</NButton>
      <NButton @click="droppedLogs = []">Cancel</NButton>
    </div>
  </DialogBox>
</template>

<style scoped>
.veil {
  position: fixed;
  inset: 10px;
  z-index: 3000;
  display: grid;
  place-content: center;
  justify-items: center;
  border: 2px dashed var(--accent);
  border-radius: 12px;
  background: color-mix(in srgb, var(--paper) 90%, transparent);
  color: var(--accent);
  pointer-events: none;
}
.choices {
  flex-direction: row-reverse;
}
</style>
