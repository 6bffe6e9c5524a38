<script setup lang="ts">
/**
 * The method of Riska et al., step by step: find the levels of activity, look at them, then build a model from them.
 */
import { NButton, NRadioButton, NRadioGroup, NSelect } from 'naive-ui'
import { computed, ref, watch } from 'vue'
import { limits } from '@shared/limits'
import { formatModelSpec, type ControlSpec } from '@shared/model-spec'
import { presentStates } from '@shared/studies/fit/control-states'
import FormField from '../../components/FormField.vue'
import PresentationView from '../../components/PresentationView.vue'
import QuantityField from '../../components/QuantityField.vue'
import WizardFrame from '../../components/WizardFrame.vue'
import { go } from '../../state/navigation'
import { useKept, useKeptObject } from '../../state/use-form'
import { useStudy } from '../../state/use-study'
import { useWorkload } from '../../state/use-workload'
import FitProgress from './FitProgress.vue'

const phaseOptions = (name: string): { value: number; label: string }[] =>
  Array.from({ length: limits.controlPhases }, (_, i) => ({
    value: i + 1,
    label: i === 0 ? 'Exponential' : `${name}, ${i + 1} phases`,
  }))

const formHints = {
  MMPP: 'Poisson arrivals within each state. It is the smaller model, and needs only counts.',
  MAP: 'Each state also has its own distribution of interarrival times, which keeps bursts shorter than a slot.',
}

const { itemId } = defineProps<{ itemId?: number }>()
const step = ref(1)
const workload = useWorkload(itemId, { steady: true })
const slotWidth = useKept<number | undefined>('slot width', undefined)
const choice = useKeptObject<ControlSpec>('choice', {
  family: 'control',
  form: 'MAP',
  states: 10,
  sojournPhases: 2,
  gapPhases: 2,
})

// The states come from the counts alone, so the MMPP's are the MAP's too.
const search = useStudy<'model'>()
const searchSpec = computed(() => formatModelSpec({ ...choice, form: 'MMPP' }))
const found = computed(() => search.item.value?.result)
const build = useStudy<'model'>()
const spec = computed(() => formatModelSpec(choice))

// The later steps show what was found for one selection.
watch(
  () => JSON.stringify(workload.value),
  () => (step.value = 1),
)

async function findStates(): Promise<void> {
  const settings = {
    workload: workload.value,
    spec: searchSpec.value,
    options: { slotWidth: slotWidth.value },
  }
  const item = await search.run({ kind: 'model', settings, save: false })
  if (!item) return
  if (item.result.workload.countInterval) choice.form = 'MMPP'
  step.value = 2
}

async function save(): Promise<void> {
  const settings = {
    workload: workload.value,
    spec: spec.value,
    options: { slotWidth: found.value?.control?.slotWidth },
  }
  const item = await build.run({ kind: 'model', settings })
  if (item) go({ page: 'item', id: item.id })
}
</script>

<template>
  <div class="stack">
    <WizardFrame
      v-model="step"
      :steps="['Count the requests', 'Look at the states', 'Build a model']"
      :busy="!!build.job.value"
    >
      <div v-if="step === 1" class="fields">
        <QuantityField
          v-model="slotWidth"
          kind="time"
          label="Slot width"
          hint="Requests are counted in slots of this length. Left empty, the width that best predicts replay is chosen."
          placeholder="Automatic"
          optional
        />
        <QuantityField
          v-model="choice.states"
          kind="count"
          label="Number of states"
          hint="The max number of levels of activity to look for. Those that the data does not support are dropped."
          :min="1"
          :max="limits.controlStates"
        />
        <FormField
          label="State duration"
          hint="How long the traffic stays at a level. More phases allow both brief and very long stays."
        >
          <NSelect v-model:value="choice.sojournPhases" :options="phaseOptions('Hyperexponential')" />
        </FormField>
      </div>
      <p v-else-if="step === 2">
        Do the colours follow the traffic's ups and downs? If not, go back and try another width or number of states.
      </p>
      <div v-else class="fields">
        <FormField label="Model" :hint="formHints[choice.form]">
          <NRadioGroup v-model:value="choice.form">
            <NRadioButton value="MMPP">MMPP</NRadioButton>
            <NRadioButton value="MAP" :disabled="!!found?.workload.countInterval">MAP</NRadioButton>
          </NRadioGroup>
        </FormField>
        <FormField
          v-if="choice.form === 'MAP'"
          label="Interarrival distribution"
          hint="The interarrival times within a state. A Coxian can be burstier or more regular than Poisson."
        >
          <NSelect v-model:value="choice.gapPhases" :options="phaseOptions('Coxian')" />
        </FormField>
      </div>
      <template #actions>
        <NButton
          v-if="step === 1"
          type="primary"
          :disabled="workload.traceId === undefined || !!search.job.value"
          @click="findStates"
        >
          Find the states
        </NButton>
        <NButton v-else-if="step === 2" type="primary" @click="step = 3">Next</NButton>
        <NButton v-else type="primary" :disabled="!!build.job.value" @click="save">Save {{ spec }}</NButton>
      </template>
    </WizardFrame>
    <FitProgress v-if="step === 1" :job="search.job.value" :error="search.error.value" :spec="searchSpec" />
    <FitProgress v-if="step === 3" :job="build.job.value" :error="build.error.value" :spec="spec" />
    <PresentationView v-if="step > 1 && found" :presentation="presentStates(found)" />
  </div>
</template>
