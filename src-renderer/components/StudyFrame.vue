<script setup lang="ts">
/** The layout of a study's page: a form that stays in view, beside an answer that updates with it. */
import { NAlert } from 'naive-ui'
import type { Job } from '@shared/api'
import type { StudyRequest } from '@shared/studies'
import { usePageFields } from '../state/page-fields'
import JobStatus from './JobStatus.vue'
import SaveButton from './SaveButton.vue'

/** `current` says that what is shown fits the form already, and that the job only adds to it. */
defineProps<{ request: StudyRequest | null; job: Job | null; error: string | null; current?: boolean }>()
const { blocked, typing, outdated } = usePageFields()
</script>

<template>
  <div class="study">
    <section class="card form" aria-label="Settings">
      <div class="stack entries"><slot name="fields" /></div>
      <div class="stack foot">
        <JobStatus :job="job" />
        <SaveButton :request="error ? null : request" />
      </div>
    </section>
    <section
      class="stack answer"
      :class="{ current: current && !typing }"
      aria-label="Answer"
      :aria-busy="job !== null || outdated.size > 0"
    >
      <NAlert v-if="blocked && !typing" type="warning">{{ blocked }}</NAlert>
      <JobStatus :job="null" :error="error" />
      <slot />
    </section>
  </div>
</template>

<style scoped>
.study {
  display: grid;
  grid-template-columns: 276px minmax(0, 1fr);
  gap: 14px;
  align-items: start;
}
.form {
  position: sticky;
  top: 12px;
  display: flex;
  flex-direction: column;
  max-height: calc(100vh - 200px);
  padding: 0;
}
.answer[aria-busy='true']:not(.current) {
  opacity: 0.45;
  transition: opacity 0.15s 0.1s;
}
.entries {
  gap: 10px;
  padding: 12px 14px;
  overflow: hidden auto;
}
.foot {
  gap: 6px;
  padding: 10px 14px;
  border-top: 1px solid var(--line);
}
.entries :deep(.pair) {
  display: grid;
  grid-template-columns: repeat(2, minmax(0, 1fr));
  gap: 8px;
}
.study :deep(.charts) {
  grid-template-columns: repeat(auto-fit, minmax(min(100%, max(390px, 40%)), 1fr));
}
@media (max-width: 1000px) {
  .study {
    grid-template-columns: minmax(0, 1fr);
  }
  .form {
    position: static;
    max-height: none;
  }
}
</style>
