<script setup lang="ts">
/**
 * A heavy-tailed distribution by its tail index and one scale: the mean of a Boxma-Cohen distribution, the shortest
 * time of a Pareto one.
 */
import { NSelect } from 'naive-ui'
import { computed } from 'vue'
import { boxmaCohenMean, boxmaCohenWithMean, tailIndexOf, type HeavyDistribution } from '@shared/distributions'
import FormField from '../../components/FormField.vue'
import QuantityField from '../../components/QuantityField.vue'

const distribution = defineModel<HeavyDistribution>({ required: true })
const kinds = [
  { value: 'boxma-cohen', label: 'Boxma-Cohen' },
  { value: 'pareto', label: 'Pareto' },
]
const index = computed(() => tailIndexOf(distribution.value))
const scale = computed(() =>
  distribution.value.kind === 'pareto' ? distribution.value.location : boxmaCohenMean(distribution.value),
)

function set(kind: HeavyDistribution['kind'], shape: number, time: number): void {
  distribution.value = kind === 'pareto' ? { kind, shape, location: time } : boxmaCohenWithMean(shape, time)
}

/** Switches to the other distribution, keeping the mean if it is finite. */
function choose(kind: HeavyDistribution['kind']): void {
  if (kind === distribution.value.kind) return
  const shape = index.value > 1 && index.value < 2 ? index.value : 1.5
  set(kind, shape, scale.value * (shape / (shape - 1)) ** (kind === 'pareto' ? -1 : 1))
}
</script>

<template>
  <FormField label="Service times"
    ><NSelect :value="distribution.kind" :options="kinds" @update:value="choose"
  /></FormField>
  <div class="pair">
    <QuantityField
      :model-value="index"
      kind="number"
      label="Tail index"
      :min="distribution.kind === 'pareto' ? 0.3 : 1.01"
      :max="distribution.kind === 'pareto' ? 10 : 1.99"
      @update:model-value="set(distribution.kind, $event, scale)"
    />
    <QuantityField
      :model-value="scale"
      kind="time"
      :label="distribution.kind === 'pareto' ? 'Min' : 'Mean'"
      @update:model-value="set(distribution.kind, index, $event)"
    />
  </div>
</template>
