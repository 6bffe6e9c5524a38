<script setup lang="ts">
/** A doubtful reading, shown on a few of the user's own lines, with a button for each way to read them. */
import { NButton } from 'naive-ui'
import { computed, shallowRef, watch } from 'vue'
import type { ImportPreview, PreviewRow } from '@shared/import-preview'
import { formatCell } from '@shared/presentation'
import {
  currentAnswer,
  questionOrder,
  readingQuestions,
  withAnswer,
  type ReadingAnswer,
  type ReadingQuestion,
} from '@shared/studies/inspect/reading-questions'
import type { FormatForm } from './import-form'

const form = defineModel<FormatForm>({ required: true })
const { preview } = defineProps<{ preview: ImportPreview }>()

const shownLines = 3

/** An answered question is no longer in doubt, and stays so that its answer can be changed. */
const questions = shallowRef<ReadingQuestion[]>([])
watch(
  () => preview,
  () => {
    const answered = questions.value.filter(({ about }) =>
      about === 'duration' ? (form.value.columns?.duration ?? form.value.columns?.end) : form.value[about],
    )
    const all = [...answered, ...readingQuestions(preview)]
    questions.value = questionOrder.flatMap((about) => all.find((each) => each.about === about) ?? [])
  },
  { immediate: true },
)

/** The unit and the moment were those of the old field, so a new field has them worked out afresh. */
function choose(question: ReadingQuestion, answer: ReadingAnswer): void {
  form.value = withAnswer(form.value, question.about === 'duration' ? questions.value : [question], answer)
}

const rows = computed(() => {
  const timed = preview.rows.filter(({ duration }) => duration)
  return (timed.length > 0 ? timed : preview.rows).slice(0, shownLines)
})
const header = computed(() => (preview.format === 'csv' && preview.rows[0]?.line === 2 ? preview.firstLines[0] : ''))

function arrivalOf({ time, duration }: PreviewRow): string {
  const before = preview.stamp === 'end' ? (duration ?? 0) : 0
  if (!time.endsWith('Z')) return before > 0 ? `${Number((parseFloat(time) - before).toFixed(3))} s` : time
  return new Date(Date.parse(time) - Math.round(1000 * before)).toJSON()?.slice(11, 23) ?? ''
}
</script>

<template>
  <section v-if="questions.length" class="card stack doubt" aria-label="Check the reading">
    <h3>The log can be read in more than one way <span class="hint">These lines are shown, and never saved.</span></h3>
    <table>
      <thead>
        <tr>
          <th scope="col">Your lines</th>
          <th scope="col" class="read">{{ rows[0]?.time.endsWith('Z') ? 'Arrived (UTC)' : 'Arrived' }}</th>
          <th scope="col" class="read">Took</th>
        </tr>
      </thead>
      <tbody>
        <tr v-if="header">
          <td colspan="3" class="line soft">{{ header }}</td>
        </tr>
        <tr v-for="row in rows" :key="row.line">
          <td class="line">{{ row.text }}</td>
          <td class="read">{{ arrivalOf(row) }}</td>
          <td class="read">{{ formatCell(row.duration, 'seconds') }}</td>
        </tr>
      </tbody>
    </table>
    <div v-for="question in questions" :key="question.about" class="row" role="group" :aria-label="question.text">
      <span class="question">{{ question.text }}</span>
      <NButton
        v-for="answer in question.answers"
        :key="answer.label"
        size="small"
        :type="answer === currentAnswer(form, question) ? 'primary' : 'default'"
        :ghost="answer === currentAnswer(form, question)"
        :aria-pressed="answer === currentAnswer(form, question)"
        @click="choose(question, answer)"
        >{{ answer.label }}</NButton
      >
    </div>
    <div class="row"><slot /></div>
  </section>
</template>

<style scoped>
.doubt {
  gap: 10px;
  border-left: 3px solid var(--caution);
}
h3 .hint {
  margin-left: 8px;
  font-weight: 400;
}
table {
  width: 100%;
  border-spacing: 0;
  font-size: 13px;
}
th,
td {
  padding: 4px 8px 4px 0;
  border-bottom: 1px solid var(--line);
  text-align: left;
  vertical-align: top;
}
th {
  color: var(--soft);
}
.line {
  font-family: ui-monospace, monospace;
  font-size: 12px;
  overflow-wrap: anywhere;
}
.read {
  width: 104px;
  font-variant-numeric: tabular-nums;
  font-weight: 600;
  text-align: right;
  white-space: nowrap;
}
.question {
  width: 220px;
}
[aria-pressed='true'] {
  background: var(--chosen);
  font-weight: 600;
}
</style>
