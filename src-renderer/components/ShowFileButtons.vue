<script setup lang="ts">
/** Offers a file that has just been written to the user's other programs. A browser may be on another machine. */
import { NButton } from 'naive-ui'
import { isDocument } from '@shared/bridge'
import { desktop } from '../state/connection'
import { fromDesktop } from '../state/paths'

const { path } = defineProps<{ path: string }>()
const show = async (how: 'open' | 'folder'): Promise<void> => desktop && fromDesktop(desktop.showFile(path, how))
</script>

<template>
  <div v-if="desktop" class="row">
    <NButton v-if="isDocument(path)" size="small" @click="show('open')">Open</NButton>
    <NButton size="small" @click="show('folder')">Show in folder</NButton>
  </div>
</template>

<style scoped>
.row {
  margin-top: 8px;
}
</style>
