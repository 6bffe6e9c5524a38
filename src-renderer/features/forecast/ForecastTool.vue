<script setup lang="ts">
import { computed } from 'vue'
import { readGrowthRate, writeGrowthRate } from '@shared/parse/growth-rate'
import type { StudyRequest } from '@shared/studies'
import { capacityLimits, targetsOf } from '@shared/studies/capacity/schema'
import { unitNameIn } from '@shared/studies/capacity/wording'
import { forecastSettingsSchema, type ForecastAnswer, type ForecastSettings } from '@shared/studies/forecast/schema'
import { growthText } from '@shared/studies/forecast/wording'
import { formatCount, formatNumber } from '@shared/units'
import { capitalized } from '@shared/wording'
import BalancerField from '../../components/BalancerField.vue'
import FormField from '../../components/FormField.vue'
import NothingYet from '../../components/NothingYet.vue'
import PresentationView from '../../components/PresentationView.vue'
import QuantityField from '../../components/QuantityField.vue'
import QueueLimitField from '../../components/QueueLimitField.vue'
import StudyFrame from '../../components/StudyFrame.vue'
import TargetFields from '../../components/TargetFields.vue'
import TypedInput from '../../components/TypedInput.vue'
import { endpointNamesOf, presentNamed } from '../../state/present-named'
import { headerOf, itemsOfKind } from '../../state/project'
import { useForm } from '../../state/use-form'
import { usePreview } from '../../state/use-study'
import { useTraceSummary, useWorkload } from '../../state/use-workload'

const { itemId } = defineProps<{ itemId?: number; files?: string[] }>()
const workload = useWorkload(itemId, { whole: true })
const summary = useTraceSummary(() => workload.value.traceId)
const { form, ready } = useForm<Omit<ForecastSettings, 'workload'>>('forecast', itemId, {
  ...forecastSettingsSchema.omit({ workload: true }).parse({}),
  growthRate: undefined,
  meanService: undefined,
  serviceScv: undefined,
  servers: undefined,
  nodeCount: undefined,
  balancer: undefined,
})
const request = computed((): StudyRequest<'forecast'> | null =>
  ready.value && workload.value.traceId !== undefined
    ? { kind: 'forecast', settings: { ...form, workload: workload.value } }
    : null,
)
const { item, job, error } = usePreview(() => request.value)

/** The last answer, so that the fields which depend on it stay while one is wrong. */
const last = computed<ForecastAnswer | undefined>((before) => item.value?.result ?? before)
const plan = computed(() => last.value?.plan)
const targets = computed(() => (plan.value ? targetsOf(plan.value) : []))
const scopes = computed(() => ({
  names: endpointNamesOf(headerOf(workload.value.traceId)),
  summary: (last.value?.workload.server && summary.value) ?? undefined,
}))
const asksService = computed(
  () => (form.meanService ?? form.serviceScv) !== undefined || last.value?.workload.service.scaleKnown === false,
)
const ownGrowth = computed(() => {
  const measured = last.value?.measuredGrowth
  return measured ? `as logged: ${growthText(measured.perWeek)}` : 'such as 5%/month'
})
const workers = computed(() =>
  !plan.value || plan.value.workersSupposed ? 'unknown' : formatCount(plan.value.servers),
)
</script>

<template>
  <NothingYet v-if="itemsOfKind('trace').length === 0" />
  <StudyFrame v-else :request="request" :job="job" :error="error">
    <template #fields>
      <TargetFields v-model:target="form.target" v-model:others="form.otherTargets" :used="targets" v-bind="scopes" />
      <FormField label="Growth">
        <TypedInput
          v-model="form.growthRate"
          label="Growth"
          :read="readGrowthRate"
          :write="writeGrowthRate"
          :placeholder="ownGrowth"
          optional
        />
      </FormField>
      <div class="pair">
        <template v-if="asksService">
          <QuantityField
            v-model="form.meanService"
            kind="time"
            label="Mean service time"
            placeholder="unknown"
            optional
          />
          <QuantityField
            v-model="form.serviceScv"
            kind="number"
            label="Variability (SCV)"
            :max="1000"
            :placeholder="last ? formatNumber(last.workload.service.scv) : ''"
            optional
          />
        </template>
        <QuantityField
          v-model="form.servers"
          kind="count"
          :label="`${capitalized(plan ? unitNameIn(plan) : 'worker')}s`"
          :min="1"
          :max="capacityLimits.servers"
          :placeholder="workers"
          optional
        />
        <QuantityField
          v-model="form.nodeCount"
          kind="count"
          label="Nodes"
          :min="1"
          :max="capacityLimits.nodes"
          :placeholder="formatCount(plan?.nodes ?? 1)"
          optional
        />
        <QuantityField v-model="form.speed" kind="multiple" label="Speed × today" />
        <QueueLimitField v-model="form.room" />
      </div>
      <BalancerField
        v-if="(plan?.nodes ?? 1) > 1 || form.balancer"
        v-model="form.balancer"
        :learned="(plan?.server?.nodes ?? 1) > 1"
      />
    </template>
    <PresentationView v-if="item" :presentation="presentNamed(item)" />
  </StudyFrame>
</template>
