<script setup lang="ts">
import { NButton, NSelect } from 'naive-ui'
import { computed } from 'vue'
import { sizeOf } from '@shared/server'
import type { StudyRequest } from '@shared/studies'
import { policiesText, readPolicies } from '@shared/studies/autoscale/policy-text'
import {
  autoscaleLimits,
  autoscaleSettingsSchema,
  policySelections,
  type AutoscaleAnswer,
  type AutoscaleSettings,
} from '@shared/studies/autoscale/schema'
import { unitNameOf } from '@shared/studies/server/wording'
import { capitalized } from '@shared/wording'
import BalancerField from '../../components/BalancerField.vue'
import FormField from '../../components/FormField.vue'
import NothingYet from '../../components/NothingYet.vue'
import PresentationView from '../../components/PresentationView.vue'
import QuantityField from '../../components/QuantityField.vue'
import StudyFrame from '../../components/StudyFrame.vue'
import TargetField from '../../components/TargetField.vue'
import TypedInput from '../../components/TypedInput.vue'
import { endpointNamesOf, presentNamed } from '../../state/present-named'
import { headerOf, itemsOfKind } from '../../state/project'
import { useForm, useKept } from '../../state/use-form'
import { usePreview } from '../../state/use-study'
import { useTraceSummary, useWorkload } from '../../state/use-workload'

const { itemId } = defineProps<{ itemId?: number; files?: string[] }>()
const workload = useWorkload(itemId, { whole: true })
const summary = useTraceSummary(() => workload.value.traceId)
const defaults = (): Omit<AutoscaleSettings, 'workload'> => ({
  ...autoscaleSettingsSchema.omit({ workload: true }).parse({}),
  ...{ workers: undefined, balancer: undefined, targetUtilization: undefined },
  ...{ minReplicas: undefined, maxReplicas: undefined, scaleDownWindow: undefined },
})
const { form, ready } = useForm('autoscale', itemId, defaults())
const request = computed((): StudyRequest<'autoscale'> | null => {
  if (!ready.value || workload.value.traceId === undefined) return null
  const { window } = workload.value
  return {
    kind: 'autoscale',
    settings: { ...form, workload: { ...workload.value, window: window === 'auto' ? 'all' : window } },
  }
})
const { item, job, error } = usePreview(() => request.value)

/** The last answer, so that the fields which depend on it stay while one is wrong. */
const last = computed<AutoscaleAnswer | undefined>((before) => item.value?.result ?? before)
const limit = computed(() => last.value?.server.limit)
const isAskedFor = useKept('shows the autoscaler', false)
/** A setting that is in use is never hidden. */
const showsAutoscaler = computed(() => {
  const { target, traffic, workers, startupDelay } = form
  const plain = { ...defaults(), target, traffic, workers, startupDelay }
  return isAskedFor.value || JSON.stringify(form) !== JSON.stringify(plain)
})
const directions = [
  ['scaleUp', 'Scale up by'],
  ['scaleDown', 'Scale down by'],
] as const
const selections = policySelections.map((value) => ({ value, label: capitalized(value) }))
const replicas = { kind: 'count', min: 1, max: autoscaleLimits.replicas, optional: true } as const
const stabilization = { kind: 'time', min: 0, max: 3600 } as const
</script>

<template>
  <NothingYet v-if="itemsOfKind('trace').length === 0" />
  <StudyFrame v-else :request="request" :job="job" :error="error">
    <template #fields>
      <TargetField
        v-model="form.target"
        :used="last?.target"
        :names="endpointNamesOf(headerOf(workload.traceId))"
        :summary="(last?.workload.server && summary) ?? undefined"
      />
      <div class="pair">
        <QuantityField
          v-model="form.traffic"
          kind="multiple"
          label="Traffic × today"
          :min="0.01"
          :max="autoscaleLimits.traffic"
        />
        <QuantityField
          v-model="form.workers"
          kind="count"
          :label="`${capitalized(limit ? unitNameOf(limit) : 'worker')}s`"
          hint="On each node."
          :min="1"
          :max="100_000"
          :placeholder="limit && !last?.assumed.workers ? String(sizeOf(limit)) : 'unknown'"
          optional
        />
        <QuantityField v-model="form.startupDelay" kind="time" label="Start-up delay" :min="0" :max="86_400" />
      </div>
      <NButton v-if="!showsAutoscaler" text type="primary" @click="isAskedFor = true">Try my own autoscaler</NButton>
      <template v-else>
        <div class="pair">
          <QuantityField
            v-model="form.targetUtilization"
            kind="share"
            label="Utilisation"
            hint="Its target."
            :min="0.01"
            placeholder="searched"
            optional
          />
          <QuantityField v-model="form.tolerance" kind="share" label="Tolerance" :max="0.9" />
          <QuantityField v-model="form.minReplicas" v-bind="replicas" label="Min replicas" placeholder="searched" />
          <QuantityField v-model="form.maxReplicas" v-bind="replicas" label="Max replicas" placeholder="searched" />
          <QuantityField v-model="form.scaleUpWindow" v-bind="stabilization" label="Stabilise up" />
          <QuantityField
            v-model="form.scaleDownWindow"
            v-bind="stabilization"
            label="Stabilise down"
            placeholder="searched"
            optional
          />
          <template v-for="[direction, label] in directions" :key="direction">
            <FormField :label="label">
              <TypedInput
                :model-value="form[direction].policies"
                v-bind="{ label, read: readPolicies, write: policiesText }"
                @update:model-value="form[direction].policies = $event ?? form[direction].policies"
              />
            </FormField>
            <FormField label="Select policy"
              ><NSelect v-model:value="form[direction].select" :options="selections"
            /></FormField>
          </template>
          <QuantityField v-model="form.syncPeriod" kind="time" label="Sync period" :min="1" :max="3600" />
        </div>
        <BalancerField v-model="form.balancer" :learned="(last?.server.nodes ?? 1) > 1" />
      </template>
    </template>
    <PresentationView v-if="item" :presentation="presentNamed(item)" />
  </StudyFrame>
</template>
