<script setup lang="ts">
/** One line that says which trace, window, node and server a study uses. A click unfolds the fields that change them. */
import { NButton } from 'naive-ui'
import { computed, ref } from 'vue'
import { learnsServer, overWholeLog, windowOf } from '@shared/selection'
import { learnedText, nodeText, serviceText } from '@shared/selection-text'
import { describeWindow } from '@shared/windows'
import { sentences } from '@shared/wording'
import type { WorkloadSelection } from '@shared/workload'
import { usePageFields } from '../state/page-fields'
import { headerOf, traceOf } from '../state/project'
import { select, selectionOf } from '../state/selection'
import { useLearnedServer } from '../state/use-learned-server'
import { useTraceSummary, type PageSelection } from '../state/use-workload'
import FormField from './FormField.vue'
import { MenuIcon } from './icons'
import ItemSelect from './ItemSelect.vue'
import KnownServerFields from './KnownServerFields.vue'
import SelectionFields from './SelectionFields.vue'

const { page } = defineProps<{ page: PageSelection }>()
const { selection, own, isApart, steady, whole, ownServer, itemId } = page
const { blocked } = usePageFields()
const open = ref(false)
const trace = useTraceSummary(() => selection.value.traceId)
const origin = computed(() => headerOf(itemId))
const used = computed((): WorkloadSelection =>
  ownServer ? { ...selection.value, service: { kind: 'auto' } } : selection.value,
)
const learns = computed(() => trace.value !== null && learnsServer(trace.value, used.value))
const learned = useLearnedServer(() => (learns.value ? used.value : null))

const parts = computed(() => {
  if (!trace.value) return []
  const { node, service, server } = used.value
  // A log whose durations are too few to learn from is studied as one without them.
  const onServer = learns.value && learned.value !== null
  const window = windowOf(trace.value, whole ? overWholeLog(used.value) : used.value, steady || !onServer)
  return sentences(
    describeWindow(trace.value, window),
    nodeText(trace.value, node),
    !onServer && serviceText(service, trace.value),
    onServer && (learned.value ? learnedText(learned.value, server) : 'learning the server…'),
  )
})

function turnTo(traceId?: number): void {
  if (traceId !== undefined && traceId !== selection.value.traceId) selection.value = selectionOf(traceId)
}

function rejoin(keep: boolean): void {
  if (keep && own.value) select(own.value)
  own.value = null
}
</script>

<template>
  <section v-if="selection.traceId !== undefined" class="card selection" aria-label="Selection">
    <!-- Folding would take a wrong field away, and the study would run on its earlier value. -->
    <button class="plain line" :aria-expanded="open" @click="open = !open || blocked !== null">
      <span class="parts">
        <span class="strong">{{ headerOf(selection.traceId)?.name }}</span>
        <template v-for="part in parts" :key="part"> · {{ part }}</template>
      </span>
      <span class="change">Change <MenuIcon class="icon" /></span>
    </button>
    <p v-if="isApart" class="row apart">
      <span>These inputs are from “{{ origin?.name ?? 'a deleted item' }}”, not the current selection.</span>
      <NButton size="tiny" @click="rejoin(false)">Use the current selection</NButton>
      <NButton size="tiny" @click="rejoin(true)">Make these current</NButton>
    </p>
    <p v-else-if="origin && origin.kind !== 'trace' && !traceOf(origin)" class="apart">
      “{{ origin.name }}” has no trace in this project, so this is the current selection.
    </p>
    <div v-if="open" class="fields">
      <FormField label="Trace">
        <ItemSelect :model-value="selection.traceId" kind="trace" @update:model-value="turnTo" />
      </FormField>
      <template v-if="trace">
        <SelectionFields
          v-model="selection"
          :trace="trace"
          :steady="steady"
          :whole="whole"
          :without-service="ownServer"
        />
        <KnownServerFields
          v-if="learns && !ownServer"
          :model-value="selection.server"
          :learned="learned ?? undefined"
          @update:model-value="selection = { ...selection, server: $event }"
        />
      </template>
    </div>
  </section>
</template>

<style scoped>
.selection {
  padding: 0;
  font-size: 13px;
}
.line {
  display: flex;
  align-items: baseline;
  gap: 12px;
  width: 100%;
  padding: 6px 14px;
}
.parts {
  flex: 1;
  min-width: 0;
}
.change {
  display: flex;
  align-items: center;
  gap: 2px;
  color: var(--accent);
}
.apart {
  padding: 5px 14px;
  border-top: 1px solid var(--line);
  background: var(--chosen);
}
.fields {
  padding: 12px 14px;
  border-top: 1px solid var(--line);
}
.fields :deep(.pair) {
  display: contents;
}
</style>
