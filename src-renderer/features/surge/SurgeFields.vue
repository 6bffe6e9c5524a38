<script setup lang="ts">
import { NButton, NCheckbox, NSelect } from 'naive-ui'
import { computed } from 'vue'
import { workRateOf } from '@shared/server'
import { isIncident } from '@shared/studies/surge/incident'
import { maxChanges, usesLog, type SurgeAnswer, type SurgeSettings } from '@shared/studies/surge/schema'
import { formatNumber, formatSeconds } from '@shared/units'
import { counted, sentences } from '@shared/wording'
import BalancerField from '../../components/BalancerField.vue'
import FormField from '../../components/FormField.vue'
import ModelSelect from '../../components/ModelSelect.vue'
import QuantityField from '../../components/QuantityField.vue'
import QueueLimitField from '../../components/QueueLimitField.vue'
import WorkersFields from '../../components/WorkersFields.vue'
import { itemsOfKind } from '../../state/project'
import ChangeFields from './ChangeFields.vue'
import FieldGroup from './FieldGroup.vue'
import IncidentFields from './IncidentFields.vue'

const form = defineModel<SurgeSettings>({ required: true })
/** The last answer, which gives the defaults used for the empty fields. */
const { answer = undefined } = defineProps<{ answer?: SurgeAnswer; serviceInSelection: boolean; isRefused: boolean }>()
const emit = defineEmits<{ traffic: [kind: 'model' | 'trace'] }>()

const rate = computed(() => answer?.offered[0].rate ?? 1)
const learned = computed(() => (answer?.server ? answer.workload?.server : undefined))
const traffics = computed(() => [
  { value: 'steady', label: 'A steady rate' },
  { value: 'model', label: 'A fitted model', disabled: itemsOfKind('model').length === 0 },
  { value: 'trace', label: 'The rate profile of a trace', disabled: itemsOfKind('trace').length === 0 },
  { value: 'example', label: "The paper's 31-state source" },
  ...(form.value.traffic.kind === 'scenario' ? [{ value: 'scenario', label: "A scenario's arrivals" }] : []),
])
const nodes = computed(() => form.value.nodeCount ?? learned.value?.server.nodes ?? 1)
const serverHint = computed(() => {
  const { workers, nodeCount, backlog, meanService } = form.value
  return sentences(
    workers !== undefined && counted(workers, 'worker'),
    nodeCount !== undefined && counted(nodeCount, 'node'),
    meanService !== undefined && formatSeconds(meanService),
    backlog !== null && `queue limit ${backlog}`,
  ).join(', ')
})
const moreHint = computed(() => {
  const { horizon, traffic, start, method } = form.value
  return sentences(
    horizon !== undefined && `for ${formatSeconds(horizon)}`,
    traffic.kind === 'steady' && traffic.scv !== 1 && `SCV ${formatNumber(traffic.scv)}`,
    start === 'empty' && 'starts empty',
    method !== 'auto' && !isIncident(form.value) && method,
  ).join(', ')
})
const methods = [
  { value: 'auto', label: 'The most accurate that fits' },
  { value: 'exact', label: 'Exact chain' },
  { value: 'per-phase', label: 'Diffusion, phase by phase' },
  { value: 'idc', label: 'Diffusion, by dispersion' },
  { value: 'averaged', label: "Diffusion, the paper's averaging" },
  { value: 'simulation', label: 'Simulation' },
]

/** The log's server empties the fields that would replace it. Leaving it fills them with the last answer's values. */
function chooseServer(ofLog: boolean): void {
  const { meanService = answer && Number(answer.service.mean.toPrecision(3)), workers } = form.value
  const server = ofLog
    ? { workers: undefined, meanService: undefined, serviceScv: undefined, returns: 0 }
    : { workers: answer?.server ? workRateOf(answer.server) : workers, meanService }
  Object.assign(form.value, server, { nodeCount: undefined, balancer: undefined, logServer: ofLog || undefined })
}

function chooseTraffic(kind: SurgeSettings['traffic']['kind']): void {
  if (kind === 'scenario') return
  if (kind === 'model' || kind === 'trace') return emit('traffic', kind)
  const keepsLog = kind === 'steady' && usesLog(form.value)
  if (keepsLog) form.value.logServer = true
  else chooseServer(false)
  form.value.traffic =
    kind === 'steady' ? { kind, rate: Number(rate.value.toPrecision(3)), scv: 1 } : { kind, rescaled: true }
}

function addChange(): void {
  const { from = 0, duration = 60 } = form.value.changes.at(-1) ?? {}
  form.value.changes.push({ kind: 'times', from: from + (duration ?? 60), duration: 300, factor: 2 })
}
</script>

<template>
  <FormField label="Baseline traffic">
    <NSelect :value="form.traffic.kind" :options="traffics" @update:value="chooseTraffic" />
  </FormField>
  <template v-if="form.traffic.kind === 'steady'">
    <QuantityField v-model="form.traffic.rate" kind="rate" label="Requests" :min="0" :max="1e9" />
    <NCheckbox v-if="itemsOfKind('trace').length > 0" :checked="form.logServer === true" @update:checked="chooseServer"
      >On the log's server</NCheckbox
    >
  </template>
  <template v-else-if="form.traffic.kind === 'model'">
    <FormField label="Model">
      <ModelSelect :model-value="form.traffic.modelId" @update:model-value="form.traffic.modelId = $event ?? 0" />
    </FormField>
    <QuantityField
      v-model="form.traffic.rate"
      kind="rate"
      label="Requests"
      optional
      :placeholder="`${formatNumber(answer?.workload?.rate ?? 0)}, as logged`"
    />
  </template>
  <NCheckbox v-else-if="form.traffic.kind === 'example'" v-model:checked="form.traffic.rescaled"
    >Rescaled to a fortieth</NCheckbox
  >

  <ChangeFields
    v-for="(_, i) in form.changes"
    :key="`${i} of ${form.changes.length}`"
    v-model="form.changes[i]"
    :label="`Change ${i + 1}`"
    :rate="rate"
    @remove="form.changes.splice(i, 1)"
  />
  <NButton size="small" :disabled="form.changes.length >= maxChanges" @click="addChange"
    >Add a change in the traffic</NButton
  >

  <IncidentFields v-model="form" />
  <FieldGroup title="Server" :hint="serverHint || (learned && 'as learned')" :unfolded="!answer && isRefused">
    <WorkersFields v-model:workers="form.workers" v-model:nodes="form.nodeCount" :learned="learned" always-nodes>
      <QueueLimitField v-model="form.backlog" />
      <template v-if="!serviceInSelection">
        <QuantityField
          v-model="form.meanService"
          kind="time"
          label="Service time"
          :placeholder="answer && form.meanService === undefined ? formatSeconds(answer.service.mean) : 'the mean'"
          optional
        />
        <QuantityField
          v-if="!learned || form.serviceScv !== undefined"
          v-model="form.serviceScv"
          kind="number"
          label="Its SCV"
          :max="1e6"
          :placeholder="answer ? formatNumber(answer.service.scv) : ''"
          optional
        />
      </template>
      <QuantityField
        v-if="!learned || form.returns > 0"
        v-model="form.returns"
        kind="share"
        label="Keep-alive returns"
        :max="0.999"
      />
      <QuantityField
        v-if="isIncident(form) && (learned?.server.limit.kind === 'cores' || form.threads)"
        v-model="form.threads"
        kind="count"
        label="Threads"
        :min="1"
        :max="1e6"
        placeholder="assumed"
        optional
      />
    </WorkersFields>
    <BalancerField
      v-if="nodes > 1 || form.balancer"
      v-model="form.balancer"
      :learned="(learned?.server.nodes ?? 1) > 1"
    />
  </FieldGroup>
  <FieldGroup title="More" :hint="moreHint">
    <QuantityField v-model="form.horizon" kind="time" label="Follow for" :min="1e-6" placeholder="automatic" optional />
    <QuantityField
      v-if="form.traffic.kind === 'steady'"
      v-model="form.traffic.scv"
      kind="number"
      label="SCV of arrivals"
      :min="0"
      :max="1e6"
    />
    <NCheckbox
      v-if="form.traffic.kind !== 'trace' && !form.startBacklog"
      :checked="form.start === 'empty'"
      @update:checked="form.start = $event ? 'empty' : 'settled'"
      >Start with an empty queue</NCheckbox
    >
    <template v-if="!isIncident(form)">
      <NCheckbox v-model:checked="form.simulate">Overlay a simulation</NCheckbox>
      <FormField label="Method">
        <NSelect v-model:value="form.method" :options="methods" :consistent-menu-width="false" />
      </FormField>
    </template>
  </FieldGroup>
</template>
