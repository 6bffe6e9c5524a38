<script setup lang="ts">
import type { Job } from '@shared/api'
import { likelihoodChart } from '@shared/studies/fit/present'
import ChartView from '../../components/ChartView.vue'
import JobStatus from '../../components/JobStatus.vue'

/** A running fit: its progress, its cancel button and its likelihood so far. */
defineProps<{ job: Job | null; error: string | null; spec: string }>()
</script>

<template>
  <JobStatus :job="job" :error="error" />
  <ChartView v-if="job?.likelihoods && job.likelihoods.length > 1" :chart="likelihoodChart(job.likelihoods, spec)" />
</template>
