<script setup lang="ts">
import { onErrorCaptured, ref } from 'vue'
import { Refusal, sentenceFor } from '@shared/refusal'
import JobStatus from '../components/JobStatus.vue'
import WaysOut from './WaysOut.vue'

/** A page that cannot be drawn says so, and leaves the rest of the window working. */
const fault = ref<string | null>(null)

onErrorCaptured((error) => {
  if (error instanceof Refusal) return
  console.error(error)
  fault.value = sentenceFor(error)
  return false
})
</script>

<template>
  <template v-if="fault">
    <JobStatus :job="null" :error="fault" />
    <WaysOut />
  </template>
  <slot />
</template>
