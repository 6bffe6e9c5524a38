<script setup lang="ts">
/**
 * Chooses a workload and the models to check against its replay. The job's own page then shows the curves as they come.
 */
import { NAlert, NButton, NCheckbox, NCheckboxGroup, NInput } from 'naive-ui'
import { computed, ref } from 'vue'
import { withoutFlags } from '@shared/flag-wording'
import { defaultModels, fitsInterarrivals, formatModelSpec, parseModelSpec } from '@shared/model-spec'
import { Refusal, sentenceFor } from '@shared/refusal'
import { learnsServer } from '@shared/selection'
import FormField from '../../components/FormField.vue'
import QuantityField from '../../components/QuantityField.vue'
import WizardFrame from '../../components/WizardFrame.vue'
import { api } from '../../state/connection'
import { go } from '../../state/navigation'
import { distinctName } from '../../state/item-names'
import { headerOf, itemsOfKind } from '../../state/project'
import { useKept } from '../../state/use-form'
import { useTraceSummary, useWorkload } from '../../state/use-workload'

const { itemId } = defineProps<{ itemId?: number }>()
const workload = useWorkload(itemId, { steady: true })
const saved = computed(() => itemsOfKind('model'))
const defaultSpecs = defaultModels.map(({ spec }) => spec)

// Opened on a model, the wizard puts that one beside Poisson.
const modelIds = useKept(
  'models',
  saved.value.flatMap(({ id }) => (id === itemId ? [id] : [])),
)
const specs = useKept('specs', modelIds.value.length > 0 ? ['Poisson'] : defaultSpecs)
const step = useKept('step', modelIds.value.length > 0 ? 2 : 1)
const offered = useKept<{ spec: string; meaning: string }[]>('offered', [...defaultModels])
const typed = useKept('typed', '')
const error = ref<string | null>(null)

const trace = useTraceSummary(() => workload.value.traceId)
const workers = useKept<number | undefined>('workers', undefined)
/** A server that is learned has workers of its own, which are corrected with the selection. */
const asksWorkers = computed(() => trace.value !== null && !learnsServer(trace.value, workload.value))
/** What an empty field stands for. A selection that came from the command line may name workers. */
const selectedWorkers = computed(() => {
  const { kind = 'pool', size = 1 } = workload.value.server ?? {}
  return kind === 'pool' ? size : 1
})
/** Whether a model needs interarrival times that this trace does not have. */
const isUnsuited = (spec: string): boolean =>
  Boolean(trace.value?.countInterval) && fitsInterarrivals(parseModelSpec(spec))
const needsTimes = 'needs a time for each request, and this log has only counts'

/** Exactly the models that are shown as ticked. */
const ticked = computed({
  get: () => offered.value.map(({ spec }) => spec).filter((spec) => specs.value.includes(spec) && !isUnsuited(spec)),
  set: (chosen) => (specs.value = [...chosen, ...specs.value.filter(isUnsuited)]),
})
const tickedIds = computed(() => modelIds.value.filter(headerOf))

/** Returns false if the typed name is no model for this trace. */
function addTyped(): boolean {
  try {
    const spec = formatModelSpec(parseModelSpec(typed.value))
    if (isUnsuited(spec)) throw new Refusal(`${spec} ${needsTimes}; choose another, such as MMPP(auto,Exp).`)
    if (!offered.value.some((model) => model.spec === spec)) offered.value.push({ spec, meaning: 'Your own choice.' })
    ;[specs.value, typed.value, error.value] = [[...new Set([...specs.value, spec])], '', null]
  } catch (failure) {
    error.value = sentenceFor(failure)
  }
  return error.value === null
}

async function run(): Promise<void> {
  if (typed.value.trim() && !addTyped()) return void (step.value = 2)
  const chosen = ticked.value
  const settings = {
    workload: workload.value,
    specs: chosen.join() === defaultSpecs.filter((spec) => !isUnsuited(spec)).join() ? undefined : chosen,
    modelIds: tickedIds.value,
    options: { workers: asksWorkers.value ? workers.value : undefined },
  }
  try {
    go({ page: 'job', id: await api.start({ kind: 'comparison', settings }) })
  } catch (failure) {
    error.value = sentenceFor(failure)
  }
}
</script>

<template>
  <WizardFrame v-model="step" :steps="['Choose the traffic', 'Choose the models', 'Compare with replay']">
    <template v-if="step === 1">
      <p>
        If the log has durations, the server is learned from them. Traffic models are then checked against replay: your
        logged requests, played through the server at many utilisations.
      </p>
    </template>
    <template v-else>
      <FormField label="Models to fit">
        <NCheckboxGroup v-model:value="ticked" class="choices">
          <template v-for="{ spec, meaning } in offered" :key="spec">
            <NCheckbox :value="spec" :label="spec" :disabled="isUnsuited(spec)" />
            <span class="hint">{{ isUnsuited(spec) ? `It ${needsTimes}.` : meaning }}</span>
          </template>
        </NCheckboxGroup>
      </FormField>
      <FormField
        label="Another model"
        hint="Such as MAP(4), MMPP(auto,Exp), Cox(3), HErlang(6), Moments(3) or MAP(20,Cox2,Hr4)."
      >
        <div class="row">
          <NInput v-model:value="typed" placeholder="Its name" style="width: 220px" @keydown.enter="addTyped" />
          <NButton :disabled="!typed" @click="addTyped">Add</NButton>
        </div>
      </FormField>
      <FormField
        v-if="saved.length"
        label="Models in the project"
        hint="Each is scaled to the utilisation, so one from another log shows how well it carries over."
      >
        <NCheckboxGroup v-model:value="modelIds" class="row">
          <NCheckbox v-for="model in saved" :key="model.id" :value="model.id" :label="distinctName(model)" />
        </NCheckboxGroup>
      </FormField>
    </template>
    <QuantityField
      v-if="asksWorkers"
      v-model="workers"
      kind="count"
      label="Workers"
      hint="Requests served at once."
      :min="1"
      :max="100_000"
      :placeholder="String(selectedWorkers)"
      style="max-width: 280px"
      optional
    />
    <NAlert v-if="error" type="error">{{ withoutFlags(error) }}</NAlert>
    <template #actions>
      <NButton
        type="primary"
        :disabled="workload.traceId === undefined || (ticked.length + tickedIds.length === 0 && !typed.trim())"
        @click="run"
        >Compare</NButton
      >
      <NButton v-if="step === 1" :disabled="workload.traceId === undefined" @click="step = 2"
        >Choose the models</NButton
      >
    </template>
  </WizardFrame>
</template>

<style scoped>
.choices {
  display: grid;
  grid-template-columns: max-content 1fr;
  align-items: baseline;
  gap: 6px 12px;
  margin-top: 4px;
}
</style>
