<script setup lang="ts">
/** What the user knows of the server. An empty field is learned, and shows what `learned` has for it. */
import { NSelect } from 'naive-ui'
import { computed } from 'vue'
import type { KnownServer, StudiedServer } from '@shared/learned-server'
import { balancers, sizeOf } from '@shared/server'
import FormField from './FormField.vue'
import QuantityField from './QuantityField.vue'

const known = defineModel<KnownServer | undefined>({ required: true })
const { learned = undefined } = defineProps<{ learned?: StudiedServer }>()

const auto = { label: 'Learn it', value: 'auto' }
const kinds = [
  auto,
  { label: 'A pool of workers', value: 'pool' },
  { label: 'Shared cores', value: 'cores' },
  { label: 'A stage (lock, event loop, connections)', value: 'stage' },
]
const rules = [auto, ...balancers.map((value) => ({ label: value, value }))]
const sizeLabel = computed(() => ({ pool: 'Workers', cores: 'Cores', stage: 'Slots' })[known.value?.kind ?? 'pool'])
const learnedText = (count?: number): string => (count === undefined || count === Infinity ? 'unknown' : String(count))

function change(part: KnownServer): void {
  const given = Object.entries({ ...known.value, ...part }).filter(
    ([, value]) => ![undefined, 'auto'].includes(value as string),
  )
  known.value = given.length > 0 ? Object.fromEntries(given) : undefined
}
</script>

<template>
  <FormField label="Requests wait for" hint="Fill in only what you know. Every study of this trace then uses it.">
    <NSelect
      :value="known?.kind ?? 'auto'"
      :options="kinds"
      :consistent-menu-width="false"
      @update:value="change({ kind: $event })"
    />
  </FormField>
  <div class="pair">
    <QuantityField
      :model-value="known?.size"
      kind="count"
      :label="`${sizeLabel} a node`"
      :min="1"
      :max="100_000"
      :placeholder="learned && learnedText(sizeOf(learned.server.limit))"
      optional
      @update:model-value="change({ size: $event })"
    />
    <QuantityField
      :model-value="known?.nodes"
      kind="count"
      label="Nodes"
      :min="1"
      :max="10_000"
      :placeholder="learned && learnedText(learned.server.nodes)"
      optional
      @update:model-value="change({ nodes: $event })"
    />
  </div>
  <FormField v-if="(known?.nodes ?? learned?.server.nodes ?? 1) > 1 || known?.balancer" label="Balancer">
    <NSelect :value="known?.balancer ?? 'auto'" :options="rules" @update:value="change({ balancer: $event })" />
  </FormField>
  <QuantityField
    :model-value="known?.users"
    kind="count"
    label="Users of the load test"
    :min="1"
    :max="100_000"
    :placeholder="learned?.closed ? String(learned.closed.users) : 'only for a closed test'"
    optional
    @update:model-value="change({ users: $event })"
  />
</template>
