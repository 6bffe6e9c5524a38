<script setup lang="ts">
import TraceStudy from '../../components/TraceStudy.vue'

defineProps<{ itemId?: number; files?: string[] }>()
</script>

<template>
  <TraceStudy kind="delay" :item-id="itemId" />
</template>
