<script setup lang="ts">
import { NButton, NStep, NSteps } from 'naive-ui'
import { usePageFields } from '../state/page-fields'

/** A wizard's steps, the current step's form, and its buttons. Steps count from 1. */
const step = defineModel<number>({ required: true })
defineProps<{ steps: string[]; busy?: boolean }>()
const { blocked } = usePageFields()
</script>

<template>
  <section class="card stack">
    <NSteps :current="step" size="small">
      <NStep v-for="title in steps" :key="title" :title="title" />
    </NSteps>
    <slot />
    <div class="row">
      <NButton v-if="step > 1" :disabled="busy" @click="step--">Back</NButton>
      <fieldset class="row" :disabled="blocked !== null"><slot name="actions" /></fieldset>
      <span v-if="blocked" class="hint">{{ blocked }}</span>
    </div>
  </section>
</template>

<style scoped>
fieldset {
  margin: 0;
  padding: 0;
  border: 0;
}
fieldset:disabled {
  opacity: 0.5;
  pointer-events: none;
}
</style>
