<script setup lang="ts">
/** One side of a comparison: a trace, which can be imported here, and its window. */
import { NButton, NSelect } from 'naive-ui'
import { computed } from 'vue'
import type { DiffSelection } from '@shared/studies/diff/schema'
import { describeWindow, wholeWindow } from '@shared/windows'
import FormField from '../../components/FormField.vue'
import ItemSelect from '../../components/ItemSelect.vue'
import JobStatus from '../../components/JobStatus.vue'
import WindowEdges from '../../components/WindowEdges.vue'
import { choosePaths } from '../../state/paths'
import { project } from '../../state/project'
import { useStudy } from '../../state/use-study'
import { useTraceSummary } from '../../state/use-workload'

const side = defineModel<DiffSelection>({ required: true })
const { label } = defineProps<{ label: string }>()
const emit = defineEmits<{ trace: [id: number] }>()

const summary = useTraceSummary(() => side.value.traceId)
const range = computed(() => (typeof side.value.window === 'object' ? side.value.window : undefined))
const windows = [
  { label: 'All of it', value: 'all' },
  { label: 'A window', value: 'own' },
]

const setWindow = (window: DiffSelection['window']): void => void (side.value = { ...side.value, window })

const { run, job, error } = useStudy<'trace'>()

async function importLog(): Promise<void> {
  const files = await choosePaths({ mode: 'open-many', title: `Choose the log ${label.toLowerCase()}` })
  const trace = files.length > 0 && (await run({ kind: 'trace', settings: { files } }))
  if (trace) emit('trace', trace.id)
}
</script>

<template>
  <section class="stack side" role="group" :aria-label="label">
    <FormField :label="`Trace ${label.toLowerCase()}`">
      <ItemSelect
        :model-value="side.traceId"
        kind="trace"
        :consistent-menu-width="false"
        @update:model-value="$event && emit('trace', $event)"
      />
    </FormField>
    <div class="pick">
      <NSelect
        :value="range ? 'own' : 'all'"
        :options="windows"
        :aria-label="`Window ${label.toLowerCase()}`"
        @update:value="setWindow($event === 'own' && summary ? (range ?? wholeWindow(summary)) : 'all')"
      />
      <NButton :disabled="project.readOnly || job !== null" @click="importLog">Import…</NButton>
    </div>
    <JobStatus :job="job" :error="error" />
    <template v-if="summary">
      <WindowEdges v-if="range" :model-value="range" :trace="summary" @update:model-value="setWindow" />
      <p v-else class="hint">{{ describeWindow(summary, wholeWindow(summary)) }}</p>
    </template>
  </section>
</template>

<style scoped>
.side {
  gap: 6px;
}
.pick {
  display: grid;
  grid-template-columns: minmax(0, 1fr) auto;
  gap: 6px;
}
</style>
