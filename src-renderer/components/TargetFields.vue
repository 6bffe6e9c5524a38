<script setup lang="ts">
/** A target, and any others that must be met too. */
import { NButton } from 'naive-ui'
import type { EndpointNames } from '@shared/endpoint-names'
import type { CapacitySettings } from '@shared/studies/capacity/schema'
import type { Target } from '@shared/target'
import type { TraceSummary } from '@shared/trace'
import TargetField from './TargetField.vue'

const target = defineModel<CapacitySettings['target']>('target', { required: true })
const others = defineModel<CapacitySettings['otherTargets']>('others', { required: true })
/** `used` are the targets as the study last took them. `summary` is given when one can be for an endpoint or a class. */
const { summary = undefined } = defineProps<{
  used: (Target | undefined)[]
  names: EndpointNames
  summary?: TraceSummary
}>()
</script>

<template>
  <TargetField v-model="target" :used="used[0]" v-bind="{ names, summary }" />
  <TargetField
    v-for="(each, i) in others"
    :key="i"
    :model-value="each"
    :used="used[i + 1]"
    :suffix="` ${i + 2}`"
    v-bind="{ names, summary }"
    @update:model-value="others = others.with(i, $event)"
  />
  <div class="row">
    <NButton v-if="others.length < 9" text type="primary" @click="others = [...others, { metric: 'mean' }]"
      >Add a target</NButton
    >
    <NButton v-if="others.length > 0" text @click="others = others.slice(0, -1)">Remove the last</NButton>
  </div>
</template>
