<script setup lang="ts">
import { NCheckbox, NSelect } from 'naive-ui'
import { computed } from 'vue'
import { endpointLabel, type EndpointNames } from '@shared/endpoint-names'
import { capacityLimits, targetsOf, type WhatIf } from '@shared/studies/capacity/schema'
import { unitNameIn } from '@shared/studies/capacity/wording'
import type { TraceSummary } from '@shared/trace'
import { formatCount, formatNumber, formatSeconds } from '@shared/units'
import { capitalized } from '@shared/wording'
import BalancerField from '../../components/BalancerField.vue'
import FormField from '../../components/FormField.vue'
import ModelSelect from '../../components/ModelSelect.vue'
import QuantityField from '../../components/QuantityField.vue'
import QueueLimitField from '../../components/QueueLimitField.vue'
import TargetFields from '../../components/TargetFields.vue'
import type { CapacityForm } from './capacity-form'

const form = defineModel<CapacityForm>({ required: true })
/** `last` is the last plan that was solved, which tells what is known of the server and what the empty fields stand for. */
const props = defineProps<{ last?: WhatIf; names: EndpointNames; summary?: TraceSummary; chosenModel?: number }>()

const plan = computed(() => props.last?.plan)
const learned = computed(() => plan.value?.server && props.last?.workload?.server)
const scopes = computed(() => ({ names: props.names, summary: learned.value ? props.summary : undefined }))
const isRelative = computed(() => props.last?.assumed?.serviceTime)
/** A time that was proposed from an assumed service time means nothing, so it is not shown. */
const targets = computed(() =>
  (plan.value ? targetsOf(plan.value) : []).map((target) =>
    isRelative.value && target.metric !== 'loss' ? undefined : target,
  ),
)
const asksService = computed(
  () =>
    (form.value.meanService ?? form.value.serviceScv) !== undefined ||
    isRelative.value ||
    (plan.value && !learned.value && !props.last?.workload),
)
const workersLabel = computed(() => `${capitalized(plan.value ? unitNameIn(plan.value) : 'worker')}s`)
const workersShown = computed(() =>
  !plan.value ? '' : plan.value.workersSupposed ? 'unknown' : formatCount(plan.value.servers),
)
const endpoints = computed(() =>
  (learned.value?.endpoints ?? []).map(({ endpoint }) => ({
    value: endpoint,
    label: endpointLabel(endpoint, props.names),
  })),
)

/** The traffic and the utilisation say the same thing, so the one that was typed last holds. */
const traffic = computed({
  get: () => (form.value.load === undefined ? form.value.traffic : undefined),
  set: (value) => Object.assign(form.value, { traffic: value ?? 1 }, value !== undefined && { load: undefined }),
})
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
const thorough = computed({
  get: () => form.value.exactStates > capacityLimits.quickStates,
  set: (value) => (form.value.exactStates = value ? 400 : capacityLimits.quickStates),
})
</script>

<template>
  <TargetFields v-model:target="form.target" v-model:others="form.otherTargets" :used="targets" v-bind="scopes" />
  <div v-if="asksService" class="pair">
    <QuantityField
      v-model="form.meanService"
      kind="time"
      label="Mean service time"
      optional
      :placeholder="plan && !isRelative ? formatSeconds(plan.meanService) : 'unknown'"
    />
    <QuantityField
      v-model="form.serviceScv"
      kind="number"
      label="Variability (SCV)"
      :max="1000"
      optional
      :placeholder="last?.workload ? formatNumber(last.workload.service.scv) : ''"
    />
  </div>
  <div class="pair">
    <QuantityField
      v-if="learned?.closed || form.users"
      v-model="form.users"
      kind="count"
      label="Users"
      :min="1"
      :max="capacityLimits.users"
      optional
      :placeholder="last?.planned.users?.toString()"
    />
    <QuantityField v-else v-model="traffic" kind="multiple" label="Traffic × today" optional />
    <QuantityField
      v-model="form.servers"
      kind="count"
      :label="workersLabel"
      :min="1"
      :max="capacityLimits.servers"
      optional
      :placeholder="workersShown"
    />
    <QuantityField
      v-model="form.nodeCount"
      kind="count"
      label="Nodes"
      :min="1"
      :max="capacityLimits.nodes"
      optional
      :placeholder="String(learned?.server.nodes ?? 1)"
    />
    <QuantityField v-model="form.speed" kind="multiple" label="Speed × today" />
  </div>
  <BalancerField
    v-if="(plan?.nodes ?? 1) > 1 || form.balancer"
    v-model="form.balancer"
    :learned="(learned?.server.nodes ?? 1) > 1"
  />
  <FormField v-if="endpoints.length > 1 || form.endpoint !== undefined" label="Faster endpoint">
    <NSelect
      :value="form.endpoint ?? null"
      :options="endpoints"
      placeholder="None"
      clearable
      filterable
      @update:value="form.endpoint = $event ?? undefined"
    />
  </FormField>
  <QuantityField
    v-if="form.endpoint !== undefined"
    v-model="form.endpointSpeed"
    kind="multiple"
    label="Its speed × today"
  />
  <div class="pair">
    <QueueLimitField v-model="form.room" />
    <QuantityField
      v-if="!(learned?.closed || plan?.workersSupposed) || form.load"
      v-model="form.load"
      kind="share"
      label="Utilisation"
      :min="1e-6"
      :max="2"
      optional
      placeholder="from traffic"
    />
  </div>
  <FormField v-if="!learned?.closed || growth !== 'faster'" label="Growth"
    ><NSelect v-model:value="growth" :options="growths"
  /></FormField>
  <FormField v-if="chosenModel !== undefined" label="Model">
    <ModelSelect :model-value="chosenModel" @update:model-value="form.modelId = $event" />
  </FormField>
  <NCheckbox v-if="plan && !learned" v-model:checked="thorough">Solve more exactly (slower)</NCheckbox>
</template>
