<script setup lang="ts">
/** One change in the traffic: what happens, when, and for how long. */
import { NSelect } from 'naive-ui'
import { computed } from 'vue'
import type { Change } from '@shared/studies/surge/schema'
import IconButton from '../../components/IconButton.vue'
import { CloseIcon } from '../../components/icons'
import ModelSelect from '../../components/ModelSelect.vue'
import QuantityField from '../../components/QuantityField.vue'
import { itemsOfKind } from '../../state/project'

const change = defineModel<Change>({ required: true })
/** Today's rate, from which a new kind of change takes its first values. */
const { rate } = defineProps<{ rate: number; label: string }>()
defineEmits<{ remove: [] }>()

const modelId = computed(() => itemsOfKind('model').at(-1)?.id)
const kinds = computed(() => [
  { value: 'times', label: 'Traffic is multiplied' },
  { value: 'rate', label: 'Traffic runs at a set rate' },
  { value: 'copy', label: 'A copy of the traffic joins' },
  { value: 'on-off', label: 'A bursty source joins' },
  { value: 'model', label: 'A fitted model joins', disabled: modelId.value === undefined },
])

function choose(kind: Change['kind']): void {
  const period = { from: change.value.from, duration: change.value.duration }
  const higher = Number((2 * rate || 1).toPrecision(2))
  change.value = {
    times: { kind: 'times', ...period, factor: 3 } as const,
    rate: { kind: 'rate', ...period, rate: higher } as const,
    copy: { kind: 'copy', ...period } as const,
    'on-off': { kind: 'on-off', ...period, peakRate: higher, meanOn: 10, meanOff: 20 } as const,
    model: { kind: 'model', ...period, modelId: modelId.value ?? 0 } as const,
  }[kind]
}
</script>

<template>
  <div class="change" role="group" :aria-label="label">
    <div class="spread">
      <NSelect
        :value="change.kind"
        :options="kinds"
        :consistent-menu-width="false"
        aria-label="What changes"
        @update:value="choose"
      />
      <IconButton :icon="CloseIcon" label="Remove this change" @click="$emit('remove')" />
    </div>
    <ModelSelect
      v-if="change.kind === 'model'"
      :model-value="change.modelId"
      @update:model-value="change.modelId = $event ?? 0"
    />
    <div class="triple">
      <QuantityField v-if="change.kind === 'times'" v-model="change.factor" kind="multiple" label="By" :min="0" />
      <QuantityField
        v-else-if="change.kind === 'rate'"
        v-model="change.rate"
        kind="rate"
        label="Rate"
        :min="0"
        :max="1e9"
      />
      <template v-else-if="change.kind === 'on-off'">
        <QuantityField v-model="change.peakRate" kind="rate" label="Peak" />
        <QuantityField v-model="change.meanOn" kind="time" label="Burst" />
        <QuantityField v-model="change.meanOff" kind="time" label="Pause" />
      </template>
      <QuantityField v-model="change.from" kind="time" label="From" :min="0" />
      <QuantityField v-model="change.duration" kind="time" label="For" placeholder="ever" nullable />
    </div>
  </div>
</template>

<style scoped>
.change {
  display: grid;
  grid-template-columns: minmax(0, 1fr);
  gap: 6px;
  padding-left: 8px;
  border-left: 2px solid var(--line);
}
.spread {
  gap: 2px;
}
.n-select {
  min-width: 0;
}
.triple {
  display: flex;
  flex-wrap: wrap;
  gap: 6px;
}
.triple > * {
  flex: 1 1 70px;
}
.triple > :first-child:not(:nth-last-child(2)) {
  flex-basis: 50px;
}
</style>
