<script setup lang="ts">
/** Compares two traces, or two windows of one. It starts on the two latest traces, or on the halves of the only one. */
import { NButton } from 'naive-ui'
import { computed, watch } from 'vue'
import type { Reading } from '@shared/parse/reading'
import { sentenceFor } from '@shared/refusal'
import { isKind, type StudyRequest } from '@shared/studies'
import {
  forBoth,
  sideNames,
  type Both,
  type SideName,
  type DiffSelection,
  type DiffSettings,
} from '@shared/studies/diff/schema'
import { parseTarget, targetText, type Target } from '@shared/target'
import { wholeWindow } from '@shared/windows'
import { capitalized } from '@shared/wording'
import FormField from '../../components/FormField.vue'
import NothingYet from '../../components/NothingYet.vue'
import PresentationView from '../../components/PresentationView.vue'
import StudyFrame from '../../components/StudyFrame.vue'
import TypedInput from '../../components/TypedInput.vue'
import { api } from '../../state/connection'
import { notifyFailure } from '../../state/notices'
import { presentNamed } from '../../state/present-named'
import { headerOf, itemsOfKind, traceOf } from '../../state/project'
import { selectionOf } from '../../state/selection'
import { useForm } from '../../state/use-form'
import { usePreview } from '../../state/use-study'
import SideFields from './SideFields.vue'

const { itemId = undefined } = defineProps<{ itemId?: number; files?: string[] }>()

const { form, ready } = useForm('diff', itemId, {
  before: undefined as DiffSelection | undefined,
  after: undefined as DiffSelection | undefined,
  target: undefined as Target | undefined,
  failIf: [] as DiffSettings['failIf'],
  strict: false,
  seed: 1,
})

const traceIds = computed(() => itemsOfKind('trace').map(({ id }) => id))
const sides = computed((): Both<DiffSelection> | null => {
  const { before, after } = form
  return before && after && [before, after].every(({ traceId }) => headerOf(traceId)) ? { before, after } : null
})

/** With what the user has said of its server elsewhere. */
const wholeTrace = (traceId: number): DiffSelection => ({ traceId, window: 'all', server: selectionOf(traceId).server })

async function halvesOf(traceId: number): Promise<Both<DiffSelection>> {
  const trace = await api.item(traceId)
  const end = isKind(trace, 'trace') ? wholeWindow(trace.result).end : 0
  const middle = end > 10 ? Math.round(end / 2) : end / 2
  const windows = { before: { start: 0, end: middle }, after: { start: middle, end: end > 10 ? Math.ceil(end) : end } }
  return forBoth((side) => ({ ...wholeTrace(traceId), window: windows[side] }))
}

/** Two different traces are compared whole, and one trace by its halves. */
async function compare(before: number, after: number): Promise<void> {
  Object.assign(
    form,
    before === after ? await halvesOf(after) : { before: wholeTrace(before), after: wholeTrace(after) },
  )
}

function chooseTrace(side: SideName, traceId: number): void {
  const now = sides.value
  if (!now || now[side].traceId === traceId) return
  const ids = { ...forBoth((each) => now[each].traceId), [side]: traceId }
  if (ids.before === ids.after || now.before.traceId === now.after.traceId)
    compare(ids.before, ids.after).catch(notifyFailure)
  else form[side] = wholeTrace(traceId)
}

watch(
  [ready, sides, traceIds],
  () => {
    const opened = traceOf(headerOf(itemId))?.id ?? traceIds.value.at(-1)
    if (!ready.value || sides.value || opened === undefined) return
    const other = traceIds.value.findLast((id) => id !== opened) ?? opened
    compare(Math.min(opened, other), Math.max(opened, other)).catch(notifyFailure)
  },
  { immediate: true },
)

function readTarget(text: string): Reading<Target> {
  try {
    const value = parseTarget(text)
    if (value && value.metric !== 'loss') return { value, understood: targetText(value) }
    return { problem: 'Give a latency such as p99=500ms or mean=50ms.' }
  } catch (error) {
    return { problem: sentenceFor(error) }
  }
}

const request = computed((): StudyRequest<'diff'> | null =>
  ready.value && sides.value ? { kind: 'diff', settings: { ...form, ...sides.value } } : null,
)
const { item, job, error } = usePreview(() => request.value)
</script>

<template>
  <NothingYet v-if="traceIds.length === 0" />
  <StudyFrame v-else :request="request" :job="job" :error="error">
    <template v-if="sides" #fields>
      <SideFields
        v-for="side in sideNames"
        :key="side"
        :model-value="sides[side]"
        :label="capitalized(side)"
        @update:model-value="form[side] = $event"
        @trace="chooseTrace(side, $event)"
      />
      <NButton size="small" @click="Object.assign(form, { before: sides.after, after: sides.before })">
        Swap before and after
      </NButton>
      <FormField label="Latency target" hint="Compares the headroom up to it.">
        <TypedInput
          v-model="form.target"
          label="Latency target"
          :read="readTarget"
          :write="targetText"
          placeholder="such as p99=500ms"
          optional
        />
      </FormField>
    </template>
    <PresentationView v-if="item" :presentation="presentNamed(item)" />
  </StudyFrame>
</template>
