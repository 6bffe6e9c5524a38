<script setup lang="ts">
import { NAlert, NButton, NProgress } from 'naive-ui'
import { withoutFlags } from '@shared/flag-wording'
import type { Job } from '@shared/api'
import { api } from '../state/connection'

/** A running job's progress with its cancel button, or the sentence that says why it failed. */
defineProps<{ job: Job | null; error?: string | null }>()
</script>

<template>
  <NAlert v-if="error" type="error">{{ withoutFlags(error) }}</NAlert>
  <div v-else-if="job" class="status" :class="{ preview: !job.save }">
    <div class="spread hint">
      <span class="clipped">{{ job.stage }}</span>
      <span>{{ Math.round(100 * job.fraction) }}%</span>
    </div>
    <NProgress :percentage="100 * job.fraction" :show-indicator="false" :height="6" />
    <NButton size="small" @click="api.cancel(job.id)">Cancel</NButton>
  </div>
</template>

<style scoped>
.status {
  display: grid;
  grid-template-columns: minmax(0, 1fr) auto;
  gap: 2px 14px;
  align-items: center;
  min-width: 240px;
}
.n-button {
  grid-area: 1 / 2 / 3;
}
/* Most previews are done before a bar would be worth showing. */
.preview {
  animation: appear 0.2s 0.3s backwards;
}
</style>
