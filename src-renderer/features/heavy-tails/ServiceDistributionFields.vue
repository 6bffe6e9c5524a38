<script setup lang="ts">
/** A heavy-tailed law by its tail index and one scale: the mean of a Boxma-Cohen law, the shortest time of a Pareto one. */
import { NSelect } from 'naive-ui'
import { computed } from 'vue'
import { boxmaCohenMean, boxmaCohenWithMean, tailIndexOf, type HeavyDistribution } from '@shared/distributions'
import FormField from '../../components/FormField.vue'
import NumberField from '../../components/NumberField.vue'
import TimeField from '../../components/TimeField.vue'

const law = defineModel<HeavyDistribution>({ required: true })
const kinds = [
  { value: 'boxma-cohen', label: 'Boxma-Cohen' },
  { value: 'pareto', label: 'Pareto' },
]
const index = computed(() => tailIndexOf(law.value))
const scale = computed(() => (law.value.kind === 'pareto' ? law.value.location : boxmaCohenMean(law.value)))

function set(kind: HeavyDistribution['kind'], shape: number, time: number): void {
  law.value = kind === 'pareto' ? { kind, shape, location: time } : boxmaCohenWithMean(shape, time)
}

/** The other kind keeps the mean, where there is one. */
function choose(kind: HeavyDistribution['kind']): void {
  if (kind === law.value.kind) return
  const shape = index.value > 1 && index.value < 2 ? index.value : 1.5
  set(kind, shape, scale.value * (shape / (shape - 1)) ** (kind === 'pareto' ? -1 : 1))
}
</script>

<template>
  <FormField label="Service times"><NSelect :value="law.kind" :options="kinds" @update:value="choose" /></FormField>
  <div class="pair">
    <NumberField
      :model-value="index"
      label="Tail index"
      :min="law.kind === 'pareto' ? 0.3 : 1.01"
      :max="law.kind === 'pareto' ? 10 : 1.99"
      @update:model-value="set(law.kind, $event, scale)"
    />
    <TimeField
      :model-value="scale"
      :label="law.kind === 'pareto' ? 'Shortest' : 'Mean'"
      @update:model-value="set(law.kind, index, $event)"
    />
  </div>
</template>
