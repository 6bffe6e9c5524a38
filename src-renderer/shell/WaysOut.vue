<script setup lang="ts">
/** The buttons under a failure: those of the slot, and then the ways off the page. */
import { NButton } from 'naive-ui'
import { depth, go, goBack } from '../state/navigation'
</script>

<template>
  <div class="row">
    <slot />
    <NButton v-if="depth > 0" @click="goBack">Go back</NButton>
    <NButton @click="go({ page: 'start' })">Start page</NButton>
  </div>
</template>
