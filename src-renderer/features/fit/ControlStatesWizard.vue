<script setup lang="ts">
/**
 * The method of Riska et al., step by step: find the levels of activity, look at them, then build a model from them.
 */
import { NButton, NRadioButton, NRadioGroup, NSelect } from 'naive-ui'
import { computed, watch } from 'vue'
import { limits } from '@shared/limits'
import { formatModelSpec, type ControlSpec } from '@shared/model-spec'
import { presentStates } from '@shared/studies/fit/control-states'
import { present } from '@shared/studies/present'
import FormField from '../../components/FormField.vue'
import PresentationView from '../../components/PresentationView.vue'
import QuantityField from '../../components/QuantityField.vue'
import WizardFrame from '../../components/WizardFrame.vue'
import { go } from '../../state/navigation'
import { headerOf } from '../../state/project'
import { useKept, useKeptObject } from '../../state/use-form'
import { useKeptStudy } from '../../state/use-study'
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
const workload = useWorkload(itemId, { steady: true })
const wanted = useKeptObject('states', {
  slotWidth: undefined as number | undefined,
  states: undefined as number | undefined,
  sojournPhases: 1,
})
const choice = useKeptObject('form', { form: 'MAP' as ControlSpec['form'], gapPhases: 2 })

// The states come from the counts alone, so the MMPP's are the MAP's too.
const search = useKeptStudy<'model'>('search')
const found = computed(() => search.item.value?.result)
const countsOnly = computed(() => Boolean(found.value?.workload.countInterval))
const form = computed({ get: () => (countsOnly.value ? 'MMPP' : choice.form), set: (value) => (choice.form = value) })

function specOf(form: ControlSpec['form']): string {
  const { states = 'auto', sojournPhases } = wanted
  return formatModelSpec({ family: 'control', form, states, sojournPhases, gapPhases: choice.gapPhases })
}
const spec = computed(() => specOf(form.value))
const searchSettings = computed(() => ({
  workload: workload.value,
  spec: specOf('MMPP'),
  options: { slotWidth: wanted.slotWidth },
}))

const build = useKeptStudy<'model'>('build')
const saved = computed(() => {
  const item = build.item.value
  return item?.result.spec === spec.value && headerOf(item.id) ? item : null
})

// The later steps belong to one search. It ends, and its states go, as soon as the page says anything else.
const searched = useKept('searched', '')
watch(
  () => JSON.stringify(searchSettings.value),
  (now) => {
    if (now === searched.value) return
    search.forget()
    build.forget()
  },
  { immediate: true },
)
const laterStep = useKept('step', 1)
const step = computed({ get: () => (found.value ? laterStep.value : 1), set: (to) => (laterStep.value = to) })

function findStates(): void {
  laterStep.value = 2
  if (found.value) return
  searched.value = JSON.stringify(searchSettings.value)
  void search.run({ kind: 'model', settings: searchSettings.value, save: false })
}

function save(): void {
  const { options, ...rest } = searchSettings.value
  // Any other MAP has the MMPP's states without being told.
  const wouldSearch = form.value === 'MAP' && wanted.states !== undefined && wanted.slotWidth === undefined
  const settings = { ...rest, spec: spec.value, options: { ...options, statesOfMmpp: wouldSearch || undefined } }
  void build.run({ kind: 'model', settings })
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
          v-model="wanted.states"
          kind="count"
          label="Number of states"
          hint="Left empty, it is chosen from the data. A number is the max: unused or equal states are dropped."
          placeholder="From the data"
          :min="1"
          :max="limits.controlStates"
          optional
        />
        <QuantityField
          v-model="wanted.slotWidth"
          kind="time"
          label="Slot width"
          hint="Requests are counted in slots of this length. Left empty, it is chosen from the data."
          placeholder="Automatic"
          optional
        />
        <FormField
          label="State duration"
          hint="How long the traffic stays at a level. More phases allow both brief and very long stays."
        >
          <NSelect v-model:value="wanted.sojournPhases" :options="phaseOptions('Hyperexponential')" />
        </FormField>
      </div>
      <p v-else-if="step === 2">
        Do the colours follow the traffic's ups and downs? If not, go back and try another width or number of states.
      </p>
      <template v-else>
        <div class="fields">
          <FormField label="Model" :hint="formHints[form]">
            <NRadioGroup v-model:value="form" :disabled="!!build.job.value">
              <NRadioButton value="MMPP">MMPP</NRadioButton>
              <NRadioButton value="MAP" :disabled="countsOnly">MAP</NRadioButton>
            </NRadioGroup>
          </FormField>
          <FormField
            v-if="form === 'MAP'"
            label="Interarrival distribution"
            hint="The interarrival times within a state. A Coxian can be burstier or more regular than Poisson."
          >
            <NSelect v-model:value="choice.gapPhases" :options="phaseOptions('Coxian')" :disabled="!!build.job.value" />
          </FormField>
        </div>
        <p v-if="saved">
          <a href="#" @click.prevent="go({ page: 'item', id: saved.id })">{{ saved.name }}</a> is saved in the project.
          <template v-if="!countsOnly">The other model can be saved too, from the same states.</template>
        </p>
      </template>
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
        <NButton v-else-if="saved" type="primary" @click="go({ page: 'tool', tool: 'analyze', itemId: saved.id })">
          Check it against replay
        </NButton>
        <NButton v-else type="primary" :disabled="!!build.job.value" @click="save">Save {{ spec }}</NButton>
      </template>
    </WizardFrame>
    <FitProgress v-if="step === 1" :job="search.job.value" :error="search.error.value" :spec="searchSettings.spec" />
    <FitProgress v-if="step === 3" :job="build.job.value" :error="build.error.value" :spec="spec" />
    <PresentationView v-if="step === 3 && saved" :presentation="present(saved)" />
    <PresentationView v-else-if="step > 1 && found" :presentation="presentStates(found)" />
  </div>
</template>
