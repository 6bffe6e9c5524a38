<script setup lang="ts">
import { NButton } from 'naive-ui'
import TraceStudy from '../../components/TraceStudy.vue'
import { go } from '../../state/navigation'

defineProps<{ itemId?: number; files?: string[] }>()
</script>

<template>
  <TraceStudy kind="cluster" :item-id="itemId" load-label="Utilisation of the busiest node">
    <template #fields>
      <NButton @click="go({ page: 'tool', tool: 'inspect' })">Import logs as nodes…</NButton>
    </template>
  </TraceStudy>
</template>
