<script setup lang="ts">
import { NButton } from 'naive-ui'
import { computed, ref, shallowRef, watch } from 'vue'
import { sentenceFor } from '@shared/refusal'
import type { Item } from '@shared/studies'
import { inputsLine, inputsOf } from '@shared/studies/inputs'
import { usedSettings } from '@shared/studies/used-settings'
import IconButton from '../components/IconButton.vue'
import { MenuIcon, MoreIcon } from '../components/icons'
import JobStatus from '../components/JobStatus.vue'
import MenuButton from '../components/MenuButton.vue'
import PresentationView from '../components/PresentationView.vue'
import { viewOf } from '../features'
import { api } from '../state/connection'
import { go } from '../state/navigation'
import { presentNamed } from '../state/present-named'
import { headerOf, project } from '../state/project'
import { dateText } from './dates'
import FaultBoundary from './FaultBoundary.vue'
import { actionsOn, kindLabel, remove } from './item-actions'
import ItemProvenance from './ItemProvenance.vue'
import { menuEntryOf, toolGroups } from './tool-groups'
import WaysOut from './WaysOut.vue'

const { id } = defineProps<{ id: number }>()

const header = computed(() => headerOf(id))
const item = shallowRef<Item | null>(null)
const error = ref<string | null>(null)
const source = computed(() => headerOf(header.value?.inputs[0]))
const inputs = computed(() => item.value && inputsOf(item.value))
const offered = computed(() =>
  toolGroups
    .flatMap(({ tools }) => tools)
    .filter(({ offeredOn }) => header.value && offeredOn.includes(header.value.kind))
    .map(menuEntryOf),
)

async function load(): Promise<void> {
  if (!header.value) return
  try {
    item.value = await api.item(id)
    error.value = null
  } catch (failure) {
    error.value = sentenceFor(failure)
  }
}

watch(() => header.value?.name, load, { immediate: true })
</script>

<template>
  <div class="stack">
    <header v-if="header" class="spread">
      <div class="titles">
        <h1>{{ header.name }}</h1>
        <p class="soft">
          {{ kindLabel(header) }} · {{ dateText(header.createdAt) }}
          <template v-if="source">
            · from <a href="#" @click.prevent="go({ page: 'item', id: source.id })">{{ source.name }}</a>
          </template>
        </p>
        <p v-if="inputs" class="hint">{{ inputsLine(inputs) }}</p>
      </div>
      <MenuButton v-if="offered.length" v-slot="{ trigger }" :entries="offered" placement="bottom-end">
        <NButton type="primary" icon-placement="right" v-bind="trigger">
          <template #icon><MenuIcon /></template>
          Use this to
        </NButton>
      </MenuButton>
      <MenuButton v-slot="{ trigger }" :entries="actionsOn(header)" placement="bottom-end">
        <IconButton :icon="MoreIcon" label="Actions" v-bind="trigger" />
      </MenuButton>
    </header>
    <template v-if="!header">
      <p class="card">This item has been deleted.</p>
      <WaysOut />
    </template>
    <template v-else-if="error">
      <JobStatus :job="null" :error="error" />
      <WaysOut><NButton v-if="!project.readOnly" @click="remove(header)">Delete it…</NButton></WaysOut>
    </template>
    <template v-else-if="item">
      <FaultBoundary>
        <component :is="viewOf(item.kind)" v-if="viewOf(item.kind)" :item="item" />
        <PresentationView v-else :presentation="presentNamed(item)" />
      </FaultBoundary>
      <ItemProvenance :header="header" :settings="usedSettings(item)" />
    </template>
  </div>
</template>

<style scoped>
.titles {
  flex: 1;
  min-width: 0;
}
</style>
