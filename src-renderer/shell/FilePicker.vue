<script setup lang="ts">
import { NAlert, NButton, NInput } from 'naive-ui'
import { computed, ref, shallowRef, watch } from 'vue'
import type { FolderListing } from '@shared/api'
import { hasExtension, withExtension, type PathRequest } from '@shared/bridge'
import { sentenceFor } from '@shared/refusal'
import { formatBytes } from '@shared/units'
import IconButton from '../components/IconButton.vue'
import { FileIcon, FolderIcon, HomeIcon, UpIcon } from '../components/icons'
import { moveFocus } from '../components/menu'
import { api } from '../state/connection'
import { lastFolder } from '../state/paths'
import DialogBox from './DialogBox.vue'

type Entry = FolderListing['entries'][number]

/** The browser host's file dialog. It shows the machine on which Caudal runs, which may not be the browser's. */
const { request } = defineProps<{ request: PathRequest }>()
const emit = defineEmits<{ done: [paths: string[]] }>()

const maxShown = 1000
const listing = shallowRef<FolderListing | null>(null)
const typed = ref(request.name ?? '')
const chosen = shallowRef<Entry[]>([])
const problem = ref<string | null>(null)
/** The existing file that the user has been asked about. */
const replacing = ref<string | null>(null)

/** Logs may be given as a folder; a model or a project, which has an extension, may not. */
const takesFolder = request.mode === 'open-folder' || (request.mode === 'open-many' && !request.extensions)

const entries = computed(() => {
  const filter = request.mode === 'save' || chosen.value.length > 0 || /[/\\~]/.test(typed.value) ? '' : typed.value
  return (listing.value?.entries ?? []).filter(
    ({ name, folder }) => (folder || hasExtension(name, request)) && name.toLowerCase().includes(filter.toLowerCase()),
  )
})

async function attempt(work: () => Promise<unknown>): Promise<void> {
  problem.value = null
  await work().catch((error: unknown) => (problem.value = sentenceFor(error)))
}

async function show(folder: string | null): Promise<void> {
  listing.value = await api.listFolder(folder)
  lastFolder.value = listing.value.path
}

function enter(folder: string): Promise<void> {
  return attempt(async () => {
    await show((await api.findPath(lastFolder.value ?? '.', folder)).path)
    chosen.value = []
    if (request.mode !== 'save' || typed.value === folder) typed.value = request.name ?? ''
  })
}

function pick(entry: Entry, { ctrlKey, metaKey, shiftKey }: MouseEvent): void {
  if (entry.folder) return void enter(entry.path)
  const [many, files] = [request.mode === 'open-many', entries.value.filter(({ folder }) => !folder)]
  if (many && shiftKey && chosen.value.length > 0) {
    const ends = [files.indexOf(chosen.value[0]), files.indexOf(entry)]
    chosen.value = files.slice(Math.min(...ends), Math.max(...ends) + 1)
  } else if (many && (ctrlKey || metaKey)) {
    chosen.value = files.filter((file) => chosen.value.includes(file) !== (file === entry))
  } else chosen.value = [entry]
  typed.value = chosen.value.map(({ name }) => name).join(', ')
}

function submit(): Promise<void> {
  return attempt(async () => {
    if (request.mode !== 'save' && chosen.value.length > 0)
      return emit(
        'done',
        chosen.value.map(({ path }) => path),
      )
    if (typed.value.trim() === '') return
    const found = await api.findPath(lastFolder.value ?? '.', typed.value)
    if (found.kind === 'folder') return enter(typed.value)
    if (request.mode !== 'save') {
      if (found.kind === 'file') return emit('done', [found.path])
      return (problem.value = `There is no file "${found.path}"; check the path.`)
    }
    const { path, kind } = await api.findPath('.', withExtension(found.path, request))
    if (kind === 'missing' || replacing.value === path) emit('done', [path])
    else replacing.value = path
  })
}

watch([typed, lastFolder], () => (replacing.value = null))
void attempt(() => show(lastFolder.value).catch(() => show(null)))
</script>

<template>
  <DialogBox :title="request.title" :width="680" @close="emit('done', [])">
    <NInput
      v-model:value="typed"
      :placeholder="request.mode === 'save' ? 'A name, or a whole path' : 'Type a path, or part of a name to filter'"
      :input-props="{ 'aria-label': 'Path', spellcheck: false }"
      @input="chosen = []"
      @keydown.enter.prevent="submit"
    />
    <div class="browser">
      <div class="place">
        <IconButton :icon="UpIcon" label="Parent folder" :disabled="!listing?.parent" @click="enter('..')" />
        <IconButton :icon="HomeIcon" label="Home folder" @click="enter('~')" />
        <span class="clipped soft">{{ listing?.path }}</span>
      </div>
      <div class="entries" @keydown="moveFocus">
        <button
          v-for="entry in entries.slice(0, maxShown)"
          :key="entry.path"
          class="plain"
          :aria-label="entry.name"
          :aria-pressed="entry.folder ? undefined : chosen.includes(entry)"
          @click="pick(entry, $event)"
          @dblclick="entry.folder || submit()"
        >
          <component :is="entry.folder ? FolderIcon : FileIcon" class="icon" :class="{ folder: entry.folder }" />
          <span class="clipped">{{ entry.name }}</span>
          <span v-if="!entry.folder" class="hint">{{ formatBytes(entry.bytes) }}</span>
        </button>
        <p v-if="entries.length > maxShown" class="hint">There are more; type part of a name to find them.</p>
        <p v-else-if="listing && entries.length === 0" class="hint">No matching file is in this folder.</p>
      </div>
    </div>
    <NAlert v-if="problem" type="error">{{ problem }}</NAlert>
    <NAlert v-else-if="replacing" type="warning">"{{ replacing }}" exists already. Replace it?</NAlert>
    <template #actions>
      <span v-if="request.mode === 'open-many'" class="hint" style="flex: 1">Ctrl or Shift chooses several files.</span>
      <NButton @click="emit('done', [])">Cancel</NButton>
      <NButton v-if="takesFolder && listing" @click="emit('done', [listing.path])">Use this folder</NButton>
      <NButton :type="replacing ? 'error' : 'primary'" :disabled="typed.trim() === ''" @click="submit">
        {{ replacing ? 'Replace' : request.mode === 'save' ? 'Save' : 'Open' }}
      </NButton>
    </template>
  </DialogBox>
</template>

<style scoped>
.browser {
  border: 1px solid var(--line);
  border-radius: 6px;
}
.place,
.entries button {
  display: flex;
  align-items: center;
  gap: 8px;
}
.place {
  gap: 2px;
  padding: 3px;
  border-bottom: 1px solid var(--line);
}
.entries {
  height: min(320px, 40vh);
  padding: 4px;
  overflow-y: auto;
}
.entries > * {
  width: 100%;
  padding: 3px 6px;
  user-select: none;
}
.entries .clipped {
  flex: 1;
}
.entries [aria-pressed='true'] {
  background: var(--chosen);
}
.folder {
  color: var(--accent);
}
</style>
