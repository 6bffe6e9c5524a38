<script setup lang="ts">
/** Any Scenario: the common ones from a short form, the rest as JSON. */
import { NAlert, NButton, NCheckbox, NInput } from 'naive-ui'
import { computed, shallowRef, watch } from 'vue'
import { serverToPlay } from '@shared/learned-server'
import { workRateOf } from '@shared/server'
import { parseJsonOrRefuse, sentenceFor } from '@shared/refusal'
import { fullScenarioSchema, isPlain, type FullScenarioInput } from '@shared/scenario/classes'
import { isKind, type StudyRequest } from '@shared/studies'
import { present } from '@shared/studies/present'
import { scenarioExamples } from '@shared/studies/solve/examples'
import {
  scenarioFor,
  scenarioText,
  simpleQueueOf,
  type ModelInputs,
  type SimpleQueue,
} from '@shared/studies/solve/simple-scenario'
import FormField from '../../components/FormField.vue'
import ModelSelect from '../../components/ModelSelect.vue'
import PresentationView from '../../components/PresentationView.vue'
import PresetMenu from '../../components/PresetMenu.vue'
import StudyFrame from '../../components/StudyFrame.vue'
import { api } from '../../state/connection'
import { notifyFailure } from '../../state/notices'
import { headerOf, itemsOfKind } from '../../state/project'
import { useKept, useOpenedItem } from '../../state/use-form'
import { useMatchingModel } from '../../state/use-models'
import { usePreview } from '../../state/use-study'
import { useWorkload } from '../../state/use-workload'
import SolveFields from './SolveFields.vue'

const { itemId } = defineProps<{ itemId?: number; files?: string[] }>()

const form = useKept<SimpleQueue>('form', {
  ...{ rate: 80, meanService: 0.01, gapScv: 1, serviceScv: 1, servers: 1, room: null },
  ...{ method: 'exact', discipline: 'fcfs', preemptive: true, boundaries: null },
})
const modelId = useKept<number | undefined>('model', undefined)
/** The model whose rate and service time the form has already taken, so that the user's changes to them stay. */
const takenFrom = useKept<number | undefined>('taken from', undefined)
const model = shallowRef<ModelInputs | null>(null)
/** The Scenario as the user edits it; null while the form is in use. */
const text = useKept<string | null>('text', null)
const workload = useWorkload(itemId, { used: () => text.value === null && modelId.value !== undefined, steady: true })
const { modelId: matching, mismatch } = useMatchingModel(workload)

const ready = useOpenedItem(itemId, (item) => {
  if (!isKind(item, 'queue')) return void (modelId.value = item.id)
  const { scenario, fromModel } = item.settings
  const id = headerOf(fromModel?.modelId)?.id
  const queue = isPlain(scenario) && simpleQueueOf(scenario, id === undefined ? undefined : fromModel)
  if (!queue) return void (text.value = scenarioText(scenario))
  form.value = queue
  modelId.value = takenFrom.value = id
})

async function adopt(id: number): Promise<void> {
  const [item, job] = await Promise.all([api.item(id), api.start({ kind: 'model-means', settings: { modelId: id } })])
  const means = await api.finished(job)
  if (modelId.value !== id || !isKind(item, 'model') || !isKind(means, 'model-means')) return
  const { rate, meanService } = means.result
  model.value = { arrival: item.result.model, service: item.result.service.law, rate, meanService }
  if (takenFrom.value === id) return
  takenFrom.value = id
  form.value = { ...form.value, rate: Number(rate.toPrecision(4)), meanService: Number(meanService.toPrecision(3)) }
  const learned = item.result.workload.server
  if (learned) form.value.servers = Math.round(workRateOf(serverToPlay(learned).server))
  else if (item.result.workers) form.value.servers = item.result.workers
}
function load(id?: number): void {
  model.value = null
  if (id === undefined) takenFrom.value = undefined
  else adopt(id).catch(notifyFailure)
}
watch(modelId, load, { immediate: true })

const fromForm = computed(() => {
  const { discipline, boundaries } = form.value
  const waiting = (discipline === 'priority' && !boundaries) || (modelId.value !== undefined && !model.value)
  return waiting ? null : scenarioFor(form.value, model.value)
})

const written = computed((): { scenario?: FullScenarioInput; problem?: string } => {
  if (text.value === null) return { scenario: fromForm.value ?? undefined }
  try {
    return { scenario: parseJsonOrRefuse(fullScenarioSchema, JSON.parse(text.value), 'The scenario') }
  } catch (failure) {
    return {
      problem: failure instanceof SyntaxError ? `This is not JSON yet (${failure.message}).` : sentenceFor(failure),
    }
  }
})
const request = computed((): StudyRequest<'queue'> | null => {
  const { scenario } = written.value
  const { rate, meanService } = form.value
  const id = text.value === null ? modelId.value : undefined
  const fromModel = id === undefined ? undefined : { modelId: id, rate, meanService }
  return ready.value && scenario ? { kind: 'queue', settings: { scenario, fromModel } } : null
})
const { item, job, error, blocked } = usePreview(() => request.value)

function simulate(): void {
  if (text.value === null) form.value.method = 'simulation'
  else text.value = scenarioText({ ...(JSON.parse(text.value) as object), method: 'simulation' })
}
</script>

<template>
  <StudyFrame :request="request" :job="job" :error="error">
    <template #fields>
      <template v-if="text === null">
        <template v-if="itemsOfKind('model').length > 0">
          <NCheckbox
            :checked="modelId !== undefined"
            @update:checked="modelId = $event ? (matching ?? itemsOfKind('model').at(-1)?.id) : undefined"
          >
            Use a fitted model
          </NCheckbox>
          <FormField v-if="modelId !== undefined" label="Model"><ModelSelect v-model="modelId" /></FormField>
        </template>
        <SolveFields v-model="form" :from-model="modelId !== undefined" />
        <NButton :disabled="blocked || !fromForm" @click="text = scenarioText(fromForm)">Edit as JSON</NButton>
      </template>
      <template v-else>
        <p class="hint">
          A Scenario can hold any arrival process and service-time distribution, classes, batches, feedback, a schedule
          and the points to report. It is the same JSON that
          <code>caudal solve</code> reads.
        </p>
        <NButton @click="text = null">Back to the form</NButton>
      </template>
      <PresetMenu :presets="scenarioExamples" @choose="text = scenarioText($event.scenario)" />
    </template>
    <div v-if="error?.includes('simulation') && written.scenario?.method !== 'simulation'" class="row">
      <NButton type="primary" @click="simulate">Simulate it instead</NButton>
    </div>
    <FormField v-if="text !== null" class="card" label="Scenario">
      <NInput
        v-model:value="text"
        class="code"
        type="textarea"
        :rows="12"
        :input-props="{ spellcheck: false, wrap: 'off' }"
      />
    </FormField>
    <NAlert v-if="text === null && mismatch(modelId)" type="warning">{{ mismatch(modelId) }}</NAlert>
    <NAlert v-if="written.problem" type="error">{{ written.problem }}</NAlert>
    <PresentationView v-if="item" :presentation="present(item)" />
  </StudyFrame>
</template>

<style scoped>
.code {
  font-family: ui-monospace, monospace;
  font-size: 12.5px;
}
</style>
