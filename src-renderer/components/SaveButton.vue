<script setup lang="ts">
/** Keeps the study that a page is previewing in the project, and opens it. */
import { NButton } from 'naive-ui'
import type { StudyRequest } from '@shared/studies'
import { go } from '../state/navigation'
import { project } from '../state/project'
import { useStudy } from '../state/use-study'
import JobStatus from './JobStatus.vue'

const { request } = defineProps<{ request: StudyRequest | null }>()
const { run, job, error, blocked } = useStudy()

async function save(): Promise<void> {
  const item = request && (await run(request))
  if (item) go({ page: 'item', id: item.id })
}
</script>

<template>
  <NButton type="primary" :disabled="!request || blocked || project.readOnly || job !== null" @click="save"
    >Save in project</NButton
  >
  <JobStatus :job="job" :error="error" />
</template>
