<script setup lang="ts">
/** The selection bar has these fields now. */
import type { WorkloadSelection } from '@shared/workload'

defineModel<WorkloadSelection>({ required: true })
defineProps<{ withoutService?: boolean }>()
</script>

<template>
  <span hidden />
</template>
