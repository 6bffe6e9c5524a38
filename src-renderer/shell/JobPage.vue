<script setup lang="ts">
import { NButton } from 'naive-ui'
import { computed, watchEffect } from 'vue'
import { fileName } from '@shared/import-settings'
import { kinds } from '@shared/studies'
import JobStatus from '../components/JobStatus.vue'
import PresentationView from '../components/PresentationView.vue'
import { tools } from '../features'
import { repeatOf } from '../state/connection'
import { go } from '../state/navigation'
import { presentNamed } from '../state/present-named'
import { headerOf, jobs, partials, unseenJobs } from '../state/project'
import { analyse, run } from './commands'
import WaysOut from './WaysOut.vue'

/** Shows a job's progress and results so far, then opens the item that it saves. `files` are the logs that it reads. */
const { id, files = undefined, rerunOf = undefined } = defineProps<{ id: number; files?: string[]; rerunOf?: number }>()

const job = computed(() => jobs.get(id))
const partial = computed(() => partials.get(id))

/** The page on which the settings of the item that was run again can be changed. */
const tool = computed(() => {
  const kind = headerOf(rerunOf)?.kind
  return kind && tools.find((each) => each.id === kinds[kind].study && each.offeredOn.includes(kind))?.id
})
const canRetry = computed(() => job.value?.state !== 'done' && (files ?? repeatOf(id)) !== undefined)

async function retry(): Promise<void> {
  const again = repeatOf(id)
  if (again) go({ page: 'job', id: await again(), files, rerunOf }, { replace: true })
  else if (files) await analyse(files)
}

watchEffect(() => {
  if (unseenJobs.has(id)) unseenJobs.delete(id)
  if (job.value?.itemId) go({ page: 'item', id: job.value.itemId }, { replace: true })
})
</script>

<template>
  <div class="stack">
    <header>
      <h1>{{ partial?.name ?? job?.title ?? 'Job' }}</h1>
      <p v-if="files" class="soft clipped">{{ files.map(fileName).join(', ') }}</p>
    </header>
    <template v-if="job?.state === 'running'">
      <section class="card stack">
        <JobStatus :job="job" />
        <p v-if="!partial" class="hint">You can go on working meanwhile. The result is saved when it is ready.</p>
      </section>
      <PresentationView v-if="partial" :presentation="presentNamed(partial)" />
    </template>
    <template v-else>
      <JobStatus v-if="job?.error" :job="null" :error="job.error" />
      <p v-else-if="job?.state === 'cancelled'" class="card">
        The job was cancelled. What it had finished is kept, unless you deleted it.
      </p>
      <p v-else class="card">The job has finished.</p>
      <WaysOut>
        <template v-if="files">
          <NButton type="primary" @click="go({ page: 'tool', tool: 'inspect', files })">Import with options…</NButton>
          <NButton @click="run.analyse">Choose another log…</NButton>
        </template>
        <NButton v-if="tool" type="primary" @click="go({ page: 'tool', tool, itemId: rerunOf })"
          >Change the settings…</NButton
        >
        <NButton v-if="canRetry" @click="retry">Try again</NButton>
      </WaysOut>
    </template>
  </div>
</template>
