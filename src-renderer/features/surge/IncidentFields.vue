<script setup lang="ts">
/** The clients' time-outs and retries, a lost node, and a starting backlog. */
import { NCheckbox } from 'naive-ui'
import { computed } from 'vue'
import { retriesText } from '@shared/studies/surge/changes'
import { incidentLimits } from '@shared/studies/surge/incident'
import type { SurgeSettings } from '@shared/studies/surge/schema'
import { formatSeconds } from '@shared/units'
import { counted, sentences } from '@shared/wording'
import QuantityField from '../../components/QuantityField.vue'
import FieldGroup from './FieldGroup.vue'

const form = defineModel<SurgeSettings>({ required: true })

const clientsHint = computed(() => {
  const { timeout, retries } = form.value
  return sentences(timeout !== undefined && formatSeconds(timeout), !!retries && retriesText(retries)).join(', ')
})
const troubleHint = computed(() => {
  const { lostNodes, startBacklog } = form.value
  return sentences(lostNodes && counted(lostNodes.count, 'node'), !!startBacklog && counted(startBacklog, 'job')).join(
    ', ',
  )
})

function loseNode(isLost: boolean): void {
  form.value.lostNodes = isLost ? { count: 1, from: 20, duration: 30 } : undefined
}
</script>

<template>
  <FieldGroup title="Time-outs and retries" :hint="clientsHint" :unfolded="clientsHint !== ''">
    <div class="pair">
      <QuantityField
        v-model="form.timeout"
        kind="time"
        label="Time-out"
        :min="1e-6"
        :max="1e9"
        placeholder="never"
        optional
      />
      <QuantityField
        v-model="form.retries"
        kind="count"
        label="Retries"
        :max="incidentLimits.retries"
        placeholder="0"
        optional
      />
      <template v-if="form.retries">
        <QuantityField
          v-model="form.backoff"
          kind="time"
          label="Back-off"
          :min="0"
          :max="1e9"
          placeholder="none"
          optional
        />
        <QuantityField v-model="form.retryBudget" kind="share" label="Retry budget" placeholder="unlimited" optional />
      </template>
    </div>
    <NCheckbox v-if="form.retries && form.backoff" :checked="!!form.jitter" @update:checked="form.jitter = $event">
      Back-off has jitter
    </NCheckbox>
    <NCheckbox
      v-if="form.timeout !== undefined"
      :checked="!!form.cancelAbandoned"
      @update:checked="form.cancelAbandoned = $event"
    >
      Abandoned work is cancelled
    </NCheckbox>
  </FieldGroup>
  <FieldGroup title="Lost node or backlog" :hint="troubleHint" :unfolded="troubleHint !== ''">
    <NCheckbox :checked="form.lostNodes !== undefined" @update:checked="loseNode">A node is lost</NCheckbox>
    <div class="pair">
      <template v-if="form.lostNodes">
        <QuantityField v-model="form.lostNodes.from" kind="time" label="Lost at" :min="0" />
        <QuantityField v-model="form.lostNodes.duration" kind="time" label="Lost for" placeholder="ever" nullable />
        <QuantityField v-model="form.lostNodes.count" kind="count" label="Nodes lost" :min="1" :max="10_000" />
      </template>
      <QuantityField
        v-model="form.startBacklog"
        kind="count"
        label="Jobs waiting"
        :max="incidentLimits.startBacklog"
        placeholder="none"
        optional
      />
    </div>
  </FieldGroup>
</template>
