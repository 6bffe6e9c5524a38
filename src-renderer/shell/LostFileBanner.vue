<script setup lang="ts">
import { NAlert, NButton } from 'naive-ui'
import { holdsAnotherVersion, whatHappened, type LostFile } from '@shared/lost-file'
import { openProject, run } from './commands'

defineProps<{ lostFile: LostFile }>()
</script>

<template>
  <section class="lost" aria-label="The project's file">
    <NAlert :type="lostFile.kept ? 'warning' : 'error'">
      <p>
        <span class="strong">{{ whatHappened(lostFile) }}.</span>
        Caudal no longer writes to it.
        <template v-if="lostFile.tracesLost">
          Your results are here, kept as an untitled project, but a trace could not be saved: import its log again.
        </template>
        <template v-else-if="lostFile.kept">All your work is here, kept as an untitled project.</template>
        <template v-else>Your work is here, but no disk would take it: it is lost if you close the project.</template>
      </p>
      <div class="row">
        <NButton size="small" type="primary" @click="run.saveAs">Save project as…</NButton>
        <NButton v-if="holdsAnotherVersion(lostFile)" size="small" @click="openProject(lostFile.path)">
          Open the other version
        </NButton>
      </div>
    </NAlert>
  </section>
</template>

<style scoped>
.lost {
  position: sticky;
  top: 8px;
  z-index: 10;
  border-radius: 6px;
  background: var(--paper);
  overflow-wrap: anywhere;
}
.row {
  margin-top: 8px;
}
</style>
