<script setup lang="ts">
/** The start and end of a window. While they cannot be used, the model is the window from before the edit. */
import { computed, reactive, watch } from 'vue'
import { zoneName } from '@shared/clock'
import { readMoment, windowProblem } from '@shared/parse/moment'
import { exactTime } from '@shared/parse/time'
import type { TraceSummary } from '@shared/trace'
import type { TimeRange } from '@shared/trace-profile'
import FieldProblem from './FieldProblem.vue'
import FormField from './FormField.vue'
import TypedInput from './TypedInput.vue'

const window = defineModel<TimeRange>({ required: true })
const { trace } = defineProps<{ trace: TraceSummary }>()
/** As typed: the start may be before the trace's, or after the end. */
const edges = reactive({ ...window.value })
const problem = computed(() => windowProblem(trace, edges))
const hint = computed(
  () => `Counted from the first request${trace.start ? `, or a time of day in ${zoneName(trace)}` : ''}.`,
)

let beforeEdit = { ...window.value }
let sent = beforeEdit

function endEdit(): void {
  beforeEdit = { ...window.value }
}

watch([() => window.value.start, () => window.value.end], ([start, end]) => {
  if (start === sent.start && end === sent.end) return
  sent = { start, end }
  Object.assign(edges, sent)
  endEdit()
})

function move(edge: keyof TimeRange, time = edges[edge]): void {
  edges[edge] = time
  sent = problem.value ? beforeEdit : { start: Math.max(0, edges.start), end: edges.end }
  window.value = { ...sent }
}
</script>

<template>
  <FormField label="From and to" :hint="hint">
    <div class="edges" @focusout="endEdit">
      <TypedInput
        :model-value="edges.start"
        label="From"
        :read="(text) => readMoment(text, trace)"
        :write="exactTime"
        @update:model-value="move('start', $event)"
      />
      <TypedInput
        :model-value="edges.end"
        label="To"
        :read="(text) => readMoment(text, trace, edges.start)"
        :write="exactTime"
        @update:model-value="move('end', $event)"
      />
    </div>
    <FieldProblem label="From and to" :problem="problem" />
  </FormField>
</template>

<style scoped>
.edges {
  display: grid;
  grid-template-columns: repeat(2, minmax(0, 1fr));
  gap: 8px;
}
</style>
