<script setup lang="ts">
/** The workers and nodes to study. An empty field keeps what was learned. The slot stands beside the workers. */
import { serverToPlay, type LearnedServer } from '@shared/learned-server'
import { sizeOf } from '@shared/server'
import { unitNameOf } from '@shared/studies/server/wording'
import { capitalized } from '@shared/wording'
import { computed } from 'vue'
import QuantityField from './QuantityField.vue'

const workers = defineModel<number | undefined>('workers', { required: true })
const nodes = defineModel<number | undefined>('nodes', { required: true })
const { learned = undefined } = defineProps<{ learned?: LearnedServer; alwaysNodes?: boolean }>()

const server = computed(() => learned && serverToPlay(learned).server)
const label = computed(() => (server.value ? `${capitalized(unitNameOf(server.value.limit))}s` : 'Workers'))
const byDefault = computed(() =>
  server.value ? `${sizeOf(server.value.limit)}, ${learned?.bound ? 'supposed' : 'learned'}` : '1',
)
</script>

<template>
  <div class="pair">
    <QuantityField
      v-model="workers"
      kind="count"
      :label="label"
      :hint="server && 'On each node.'"
      :min="1"
      :max="100_000"
      :placeholder="byDefault"
      optional
    />
    <QuantityField
      v-if="server || nodes || alwaysNodes"
      v-model="nodes"
      kind="count"
      label="Nodes"
      :min="1"
      :max="10_000"
      :placeholder="server ? `${server.nodes}, learned` : '1'"
      optional
    />
    <slot />
  </div>
</template>
