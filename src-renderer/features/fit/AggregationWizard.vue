<script setup lang="ts">
/** Kriege and Buchholz's method, step by step: bin the interarrival times, then fit a distribution to the bins. */
import { NButton, NRadioButton, NRadioGroup, NSelect } from 'naive-ui'
import { computed, watch } from 'vue'
import { limits } from '@shared/limits'
import { formatModelSpec, type OrderedFamily } from '@shared/model-spec'
import { aggregationSchema, maxBins } from '@shared/studies/fit/schema'
import { present } from '@shared/studies/present'
import FormField from '../../components/FormField.vue'
import JobStatus from '../../components/JobStatus.vue'
import PresentationView from '../../components/PresentationView.vue'
import QuantityField from '../../components/QuantityField.vue'
import WizardFrame from '../../components/WizardFrame.vue'
import { go } from '../../state/navigation'
import { useKept, useKeptObject } from '../../state/use-form'
import { useKeptStudy, usePreview } from '../../state/use-study'
import { useWorkload } from '../../state/use-workload'
import AggregationComparison from './AggregationComparison.vue'
import FitProgress from './FitProgress.vue'

const families: Record<OrderedFamily, { label: string; hint: string }> = {
  MAP: {
    label: 'MAP: any bursts',
    hint: 'A Markovian arrival process: it keeps the interarrival times and how they follow one another.',
  },
  MMPP: {
    label: 'MMPP: a changing rate',
    hint: 'Poisson traffic whose rate jumps between levels; never more regular than Poisson.',
  },
  ErHMM: {
    label: 'Erlang HMM',
    hint: 'A MAP made of a few kinds of interarrival time that follow one another; quick to fit.',
  },
  PH: {
    label: 'PH: no bursts',
    hint: 'A phase-type distribution: it keeps the shape of the interarrival times, but forgets their order.',
  },
  Cox: { label: 'Coxian', hint: 'A phase-type distribution whose phases stand in one row.' },
  Hr: {
    label: 'Hyperexponential',
    hint: 'A mix of exponential distributions, for interarrival times that vary more than Poisson.',
  },
  HErlang: {
    label: 'Hyper-Erlang',
    hint: 'A mix of bell-like distributions, for interarrival times with several peaks.',
  },
}
const familyOptions = Object.entries(families).map(([value, { label }]) => ({ value, label }))

const { itemId } = defineProps<{ itemId?: number }>()
const step = useKept('step', 1)
const workload = useWorkload(itemId, { steady: true })
const aggregation = useKeptObject('aggregation', aggregationSchema.parse({}))
const choice = useKeptObject('choice', { family: 'MAP' as OrderedFamily, order: 6, seed: 1 })
const spec = computed(() => formatModelSpec(choice))

const binsHint = computed(() =>
  aggregation.method === 'none'
    ? 'These only serve to choose where the fit starts.'
    : 'More bins lose less of the interarrival times, and make the fit slower.',
)

const bins = usePreview<'aggregation'>(() =>
  workload.value.traceId === undefined
    ? null
    : { kind: 'aggregation', settings: { workload: workload.value, aggregation } },
)
const fit = useKeptStudy<'model'>('fit')

// The later steps show what was found for one selection.
const selection = useKept('selection shown', '')
watch(
  () => JSON.stringify(workload.value),
  (now) => {
    if (now === selection.value) return
    selection.value = now
    step.value = 1
    fit.forget()
  },
  { immediate: true },
)

/** Whether the last step compares the kinds of bins, in place of fitting with one. */
const comparing = useKept('comparing', false)

function compare(): void {
  comparing.value = true
  step.value = 3
}

async function runFit(): Promise<void> {
  comparing.value = false
  step.value = 3
  fit.forget()
  const settings = { workload: workload.value, spec: spec.value, options: { aggregation, seed: choice.seed } }
  if (!(await fit.run({ kind: 'model', settings }))) step.value = Math.min(step.value, 2)
}
</script>

<template>
  <div class="stack">
    <WizardFrame
      v-model="step"
      :steps="['Bin the interarrival times', 'Choose a model', 'Check the fit']"
      :busy="!!fit.job.value"
    >
      <div v-if="step === 1" class="fields bins">
        <FormField
          label="Bins"
          hint="Logarithmic bins are narrow among short interarrival times and wide among long ones, which suits most traffic. With none, the fit is slower."
        >
          <NRadioGroup v-model:value="aggregation.method">
            <NRadioButton value="logarithmic">Logarithmic</NRadioButton>
            <NRadioButton value="uniform">Uniform</NRadioButton>
            <NRadioButton value="none">None</NRadioButton>
          </NRadioGroup>
        </FormField>
        <QuantityField
          v-model="aggregation.bins"
          kind="count"
          label="Number of bins"
          :hint="binsHint"
          :min="2"
          :max="maxBins"
        />
      </div>
      <div v-else-if="step === 2" class="fields">
        <FormField label="Model" :hint="families[choice.family].hint">
          <NSelect v-model:value="choice.family" :options="familyOptions" />
        </FormField>
        <QuantityField
          v-model="choice.order"
          kind="count"
          label="Phases"
          hint="Hidden stages of the model. More follow the trace more closely and take longer; 4 to 8 is typical."
          :min="1"
          :max="limits.fittedOrder"
        />
        <QuantityField
          v-model="choice.seed"
          kind="count"
          label="Seed"
          hint="The same seed gives the same fit; another tries other starts."
          :min="0"
          :max="1e9"
        />
      </div>
      <p v-else-if="comparing">
        {{ spec }} is fitted from one start on {{ aggregation.bins }} logarithmic bins, as many uniform ones, and the
        whole trace. Nothing is saved.
      </p>
      <p v-else-if="fit.item.value">{{ fit.item.value.name }} is saved in the project.</p>
      <template #actions>
        <NButton
          v-if="step === 1"
          type="primary"
          :disabled="!bins.item.value || bins.item.value.result.fromCounts"
          @click="step = 2"
          >Next</NButton
        >
        <template v-else-if="step === 2">
          <NButton type="primary" @click="runFit">Fit {{ spec }}</NButton>
          <NButton @click="compare">Compare bins with the whole trace</NButton>
        </template>
        <NButton
          v-else-if="fit.item.value && !comparing"
          type="primary"
          @click="go({ page: 'tool', tool: 'analyze', itemId: fit.item.value.id })"
        >
          Check it against replay
        </NButton>
      </template>
    </WizardFrame>
    <FitProgress v-if="step > 1 && !comparing" :job="fit.job.value" :error="fit.error.value" :spec="spec" />
    <template v-if="step < 3">
      <JobStatus :job="bins.item.value ? null : bins.job.value" :error="bins.error.value" />
      <PresentationView v-if="bins.item.value" :presentation="present(bins.item.value)" />
    </template>
    <AggregationComparison
      v-else-if="comparing"
      :workload="workload"
      :spec="spec"
      :bins="aggregation.bins"
      :seed="choice.seed"
    />
    <PresentationView v-else-if="fit.item.value" :presentation="present(fit.item.value)" />
  </div>
</template>

<style scoped>
/* Wide enough for the three kinds of bin. */
.bins {
  grid-template-columns: repeat(auto-fill, minmax(280px, 1fr));
}
</style>
