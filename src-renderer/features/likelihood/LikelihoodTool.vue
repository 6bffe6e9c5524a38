<script setup lang="ts">
/** Scores models of the project, and one that is pasted, on the selected traffic. */
import { NCheckbox, NCheckboxGroup, NInput } from 'naive-ui'
import { computed } from 'vue'
import { sentenceFor } from '@shared/refusal'
import type { Settings, StudyRequest } from '@shared/studies'
import { arrivalIn } from '@shared/studies/likelihood/schema'
import { present } from '@shared/studies/present'
import FormField from '../../components/FormField.vue'
import PresentationView from '../../components/PresentationView.vue'
import StudyFrame from '../../components/StudyFrame.vue'
import { distinctName } from '../../state/item-names'
import { headerOf, itemsOfKind } from '../../state/project'
import { useForm, useKept } from '../../state/use-form'
import { usePreview } from '../../state/use-study'
import { useWorkload } from '../../state/use-workload'

type Given = Settings<'likelihood'>['given']

const { itemId } = defineProps<{ itemId?: number }>()
const workload = useWorkload(itemId, { steady: true })
const saved = computed(() => itemsOfKind('model'))
const { form, ready } = useForm('likelihood', itemId, {
  modelIds: saved.value.flatMap(({ id }) => (id === itemId ? [id] : [])),
  /** The models from elsewhere that a saved result was given. */
  given: [] as Given,
})
const text = useKept('pasted', '')

const pasted = computed((): { models: Given; problem: string | null } => {
  if (text.value.trim() === '') return { models: [], problem: null }
  try {
    const arrival = arrivalIn(JSON.parse(text.value), 'The pasted model')
    return { models: [{ name: 'The pasted model', arrival }], problem: null }
  } catch (failure) {
    const notJson = 'The pasted model is not JSON; paste all of it, from its first brace to its last.'
    return { models: [], problem: failure instanceof SyntaxError ? notJson : sentenceFor(failure) }
  }
})

const request = computed((): StudyRequest<'likelihood'> | null => {
  const modelIds = form.modelIds.filter(headerOf)
  const given = [...form.given, ...pasted.value.models]
  if (!ready.value || workload.value.traceId === undefined || pasted.value.problem) return null
  if (modelIds.length + given.length === 0) return null
  return { kind: 'likelihood', settings: { workload: workload.value, modelIds, given } }
})
const { item, job, error } = usePreview(() => request.value)
</script>

<template>
  <StudyFrame :request="request" :job="job" :error="pasted.problem ?? error">
    <template #fields>
      <FormField v-if="saved.length" label="Models in the project">
        <NCheckboxGroup v-model:value="form.modelIds" class="choices">
          <NCheckbox v-for="model in saved" :key="model.id" :value="model.id" :label="distinctName(model)" />
        </NCheckboxGroup>
      </FormField>
      <FormField
        label="A model as JSON"
        hint="A MAP with D0 and D1, or a PH with alpha and S, in requests a second. An exported model works too."
      >
        <NInput
          v-model:value="text"
          type="textarea"
          :rows="6"
          placeholder='{"kind": "map", "D0": [[-3, 1], [1, -9]], "D1": [[2, 0], [0, 8]]}'
        />
      </FormField>
    </template>
    <PresentationView v-if="item" :presentation="present(item)" />
    <p v-else-if="!request && !pasted.problem" class="card">
      {{ saved.length ? 'Tick a model, or paste one.' : 'Paste a model, or fit or import one first.' }}
    </p>
  </StudyFrame>
</template>

<style scoped>
.choices {
  display: grid;
  gap: 4px;
}
</style>
