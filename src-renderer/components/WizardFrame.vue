<script setup lang="ts">
import { NButton, NStep, NSteps } from 'naive-ui'

/** A wizard's steps, the current step's form, and its buttons. Steps count from 1. */
const step = defineModel<number>({ required: true })
defineProps<{ steps: string[]; busy?: boolean }>()
</script>

<template>
  <section class="card stack">
    <NSteps :current="step" size="small">
      <NStep v-for="title in steps" :key="title" :title="title" />
    </NSteps>
    <slot />
    <div class="row">
      <NButton v-if="step > 1" :disabled="busy" @click="step--">Back</NButton>
      <slot name="actions" />
    </div>
  </section>
</template>
