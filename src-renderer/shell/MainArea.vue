<script setup lang="ts">
import { NAlert, NButton } from 'naive-ui'
import { computed } from 'vue'
import NothingYet from '../components/NothingYet.vue'
import SelectionBar from '../components/SelectionBar.vue'
import TermText from '../components/TermText.vue'
import { tools } from '../features'
import type { Place } from '../state/navigation'
import { providePageFields } from '../state/page-fields'
import { itemsOfKind, project } from '../state/project'
import { providePageSelection } from '../state/use-workload'
import { run } from './commands'
import FaultBoundary from './FaultBoundary.vue'
import ItemPage from './ItemPage.vue'
import JobPage from './JobPage.vue'
import LostFileBanner from './LostFileBanner.vue'
import StartPage from './StartPage.vue'

const { place } = defineProps<{ place: Place }>()
const tool = computed(() => tools.find(({ id }) => place.page === 'tool' && place.tool === id))
providePageFields()
const pageSelection = providePageSelection()
</script>

<template>
  <main tabindex="-1">
    <div class="stack page">
      <LostFileBanner v-if="project.lostFile" :lost-file="project.lostFile" />
      <NAlert v-if="project.readOnly" type="info">
        This project is read-only: you can look at it, report and export, but not add to it.
        <NButton size="tiny" @click="run.saveAs">Work on a copy…</NButton>
      </NAlert>
      <FaultBoundary>
        <ItemPage v-if="place.page === 'item'" :id="place.id" />
        <JobPage v-else-if="place.page === 'job'" :id="place.id" :files="place.files" :rerun-of="place.rerunOf" />
        <template v-else-if="tool && place.page === 'tool'">
          <header>
            <h1>{{ tool.label }}</h1>
            <p class="soft"><TermText :text="tool.summary" /></p>
          </header>
          <SelectionBar v-if="pageSelection && (pageSelection.used?.() ?? true)" :page="pageSelection" />
          <NothingYet v-if="tool.group === 'Models' && itemsOfKind('trace').length === 0" />
          <component :is="tool.component" v-else :item-id="place.itemId" :files="place.files" />
        </template>
        <StartPage v-else />
      </FaultBoundary>
    </div>
  </main>
</template>

<style scoped>
main {
  overflow-y: auto;
  outline: none;
  scrollbar-gutter: stable;
}
.page {
  max-width: 1500px;
  margin: 0 auto;
  padding: 18px 24px 32px;
}
</style>
