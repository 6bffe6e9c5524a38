<script setup lang="ts">
import { NCheckbox, NSelect, NSlider } from 'naive-ui'
import { computed } from 'vue'
import { clamp } from '@shared/clamp'
import { capacityLimits, loadOf, type Plan } from '@shared/studies/capacity/schema'
import { formatPercent, formatSeconds } from '@shared/units'
import FormField from '../../components/FormField.vue'
import ModelSelect from '../../components/ModelSelect.vue'
import QuantityField from '../../components/QuantityField.vue'
import QueueLimitField from '../../components/QueueLimitField.vue'
import type { CapacityForm } from './capacity-form'
import TargetField from './TargetField.vue'

const form = defineModel<CapacityForm>({ required: true })
/** The last plan that was solved, which gives today's traffic and the defaults used for the empty fields. */
const { plan = undefined } = defineProps<{ plan?: Plan }>()

const todaysLoad = computed(
  () => plan && loadOf(plan, { ...form.value, servers: form.value.servers ?? plan.servers, traffic: 1 }),
)
const load = computed(() => (todaysLoad.value ?? 0) * form.value.traffic)

function slideTo(percent: number): void {
  if (todaysLoad.value) form.value.traffic = clamp(Number((percent / 100 / todaysLoad.value).toPrecision(4)), 1e-6, 1e6)
}

const growths = [
  { value: 'faster', label: 'The same traffic, faster' },
  { value: 'alike', label: "More traffic like today's" },
  { value: 'poisson', label: 'More traffic without bursts' },
]
const growth = computed({
  get: () => (form.value.growth === 'faster' ? 'faster' : form.value.addedTraffic),
  set: (value) =>
    Object.assign(
      form.value,
      value === 'faster' ? { growth: value, addedTraffic: 'alike' } : { growth: 'added', addedTraffic: value },
    ),
})
const growthHints = {
  faster: 'The same sources speed up, and bursts grow with them.',
  alike: 'New, independent sources that burst at other moments.',
  poisson: 'A steady, independent Poisson stream joins in.',
}
const thorough = computed({
  get: () => form.value.exactStates > capacityLimits.quickStates,
  set: (value) => (form.value.exactStates = value ? 400 : capacityLimits.quickStates),
})
</script>

<template>
  <TargetField v-model="form.target" :proposed="plan?.target" />
  <FormField label="Utilisation">
    <div class="slider">
      <NSlider
        :value="Math.round(100 * load)"
        :min="1"
        :max="form.room === null ? 99 : 120"
        :tooltip="false"
        :disabled="!plan"
        @update:value="slideTo"
      />
      <span>{{ plan ? formatPercent(load) : '' }}</span>
    </div>
  </FormField>
  <div class="pair">
    <QuantityField v-model="form.traffic" kind="multiple" label="Traffic × today" />
    <QuantityField v-model="form.speed" kind="multiple" label="Speed × today" />
    <QuantityField
      v-model="form.servers"
      kind="count"
      label="Workers"
      :min="1"
      :max="capacityLimits.servers"
      :placeholder="String(plan?.servers ?? 1)"
      optional
    />
    <QueueLimitField v-model="form.room" />
  </div>
  <FormField label="Growth" :hint="growthHints[growth]"
    ><NSelect v-model:value="growth" :options="growths"
  /></FormField>
  <QuantityField
    v-model="form.meanService"
    kind="time"
    label="Mean service time today"
    :placeholder="plan ? formatSeconds(plan.meanService) : ''"
    nullable
  />
  <FormField v-if="!form.laws" label="Model"><ModelSelect v-model="form.modelId" /></FormField>
  <NCheckbox v-model:checked="thorough">Solve more exactly (slower)</NCheckbox>
</template>

<style scoped>
.slider {
  display: grid;
  grid-template-columns: minmax(0, 1fr) 48px;
  align-items: center;
  text-align: right;
}
</style>
