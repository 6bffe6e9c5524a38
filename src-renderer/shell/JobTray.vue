<script setup lang="ts">
import { NProgress } from 'naive-ui'
import { computed } from 'vue'
import type { Job } from '@shared/api'
import IconButton from '../components/IconButton.vue'
import { CloseIcon } from '../components/icons'
import { api } from '../state/connection'
import { go } from '../state/navigation'
import { jobs, leftJobs, unseenJobs } from '../state/project'

/** Running jobs, and those that ended while the user was looking elsewhere. Previews show on their own pages. */
const listed = computed(() =>
  [...jobs.values()].filter(
    ({ id, save, state }) => (save || leftJobs.has(id)) && (state === 'running' || unseenJobs.has(id)),
  ),
)

function statusOf({ state, stage, itemId, save }: Job): string {
  if (state === 'running') return stage
  if (state === 'failed') return 'Failed: see why'
  if (state === 'cancelled') return 'Cancelled: open what had finished'
  return itemId || !save ? 'Finished: open it' : 'Finished'
}

function open({ id, save }: Job): void {
  const resume = save ? undefined : leftJobs.get(id)?.resume
  if (resume) resume()
  else go({ page: 'job', id })
}
</script>

<template>
  <section v-if="listed.length" aria-label="Jobs">
    <div v-for="job in listed" :key="job.id" class="job" :class="job.state">
      <a class="plain" href="#" @click.prevent="open(job)">
        <span class="clipped strong">{{ job.title }}</span>
        <span class="clipped hint">{{ statusOf(job) }}</span>
        <NProgress
          v-if="job.state === 'running'"
          :percentage="100 * job.fraction"
          :show-indicator="false"
          :height="4"
        />
      </a>
      <IconButton v-if="job.state === 'running'" :icon="CloseIcon" label="Stop this job" @click="api.cancel(job.id)" />
      <IconButton v-else :icon="CloseIcon" label="Dismiss" @click="unseenJobs.delete(job.id)" />
    </div>
  </section>
</template>

<style scoped>
section {
  flex: none;
  max-height: 35vh;
  padding: 6px;
  overflow-y: auto;
  border-top: 1px solid var(--line);
}
.job {
  display: flex;
  align-items: center;
}
a {
  display: grid;
  flex: 1;
  gap: 1px;
  padding: 5px 8px 7px;
  font-size: 13px;
}
.failed .hint {
  color: var(--danger);
}
</style>
