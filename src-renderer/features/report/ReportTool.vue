<script setup lang="ts">
import { NAlert, NButton, NCheckbox, NCheckboxGroup, NEmpty, NInput, NRadioButton, NRadioGroup } from 'naive-ui'
import { computed, watch } from 'vue'
import { withoutFlags } from '@shared/flag-wording'
import { labelOf } from '@shared/studies'
import { defaultReportItems } from '@shared/studies/report/items'
import { defaultTitle, maxReportPages, papers, reportLimits } from '@shared/studies/report/schema'
import { formatBytes } from '@shared/units'
import { counted } from '@shared/wording'
import FormField from '../../components/FormField.vue'
import JobStatus from '../../components/JobStatus.vue'
import ShowFileButtons from '../../components/ShowFileButtons.vue'
import { choosePaths } from '../../state/paths'
import { distinctName } from '../../state/item-names'
import { project } from '../../state/project'
import { useKept, useKeptObject } from '../../state/use-form'
import { useStudy } from '../../state/use-study'
import { reportForm } from './report-form'

const props = defineProps<{ itemId?: number; files?: string[] }>()
const { item: written, error, job, run } = useStudy<'report'>()
const items = computed(() => project.value.items)
const form = useKeptObject('form', reportForm)
const ticked = useKept('items', defaultReportItems(items.value, props.itemId))
const itemIds = computed(() => ticked.value.filter((id) => items.value.some((item) => item.id === id)))

const isDefault = computed(() => {
  const defaults = defaultReportItems(items.value, props.itemId)
  return defaults.length === itemIds.value.length && defaults.every((id) => itemIds.value.includes(id))
})

const groups = computed(() =>
  [
    { name: 'Traces', members: items.value.filter(({ kind }) => kind === 'trace') },
    { name: 'Studies', members: items.value.filter(({ kind }) => kind !== 'trace' && kind !== 'model') },
    { name: 'Models', members: items.value.filter(({ kind }) => kind === 'model') },
  ].filter(({ members }) => members.length > 0),
)

function tickDefaults(): void {
  ticked.value = defaultReportItems(items.value, props.itemId)
}
watch(() => items.value.length > 0, tickDefaults)

async function write(): Promise<void> {
  const name = `${project.value.path ? project.value.name : 'report'}.pdf`
  const [path] = await choosePaths({ mode: 'save', title: 'Save the report', name, extensions: ['pdf'] })
  // The save dialog has asked before it gives the path of a file that exists.
  if (path)
    await run({
      kind: 'report',
      settings: { ...form, path, force: true, itemIds: itemIds.value, keepShort: isDefault.value },
    })
}
</script>

<template>
  <NEmpty
    v-if="items.length === 0"
    class="card"
    description="There is nothing to report on yet. Analyse a log first."
  />
  <div v-else class="report">
    <section class="card stack">
      <FormField label="Title">
        <NInput v-model:value="form.title" :maxlength="reportLimits.title" :placeholder="defaultTitle" />
      </FormField>
      <FormField label="Your notes" hint="Printed under the title, or in a section of their own if they are long.">
        <NInput
          v-model:value="form.notes"
          type="textarea"
          :maxlength="reportLimits.notes"
          :autosize="{ minRows: 5, maxRows: 12 }"
          placeholder="Why you looked, and what you propose"
        />
      </FormField>
      <FormField label="Paper">
        <NRadioGroup v-model:value="form.paper">
          <NRadioButton v-for="paper in papers" :key="paper" :value="paper" :label="paper" />
        </NRadioGroup>
      </FormField>
      <NCheckbox v-model:checked="form.appendix">Add the appendix: statistics, models and settings</NCheckbox>
      <div class="row">
        <NButton type="primary" :disabled="itemIds.length === 0 || job !== null" @click="write">Save the PDF…</NButton>
        <span v-if="itemIds.length === 0" class="hint">Tick at least one item.</span>
      </div>
      <JobStatus :job="job" :error="error" />
      <template v-if="written && !job">
        <NAlert type="success" role="status">
          Wrote {{ counted(written.result.pages, 'page') }} ({{ formatBytes(written.result.bytes) }}) to
          {{ written.result.path }}
          <ShowFileButtons :path="written.result.path" />
        </NAlert>
        <NAlert v-for="warning in written.result.warnings" :key="warning" type="warning">{{
          withoutFlags(warning)
        }}</NAlert>
      </template>
      <p class="hint">
        The report holds no address from a log, and names endpoints only if the project keeps their names. It does show
        the names of the log files and of the items.
      </p>
    </section>

    <section class="card stack" aria-label="What the report holds">
      <div class="row">
        <h3 style="flex: 1">What it holds</h3>
        <NButton size="tiny" @click="tickDefaults">Default</NButton>
        <NButton size="tiny" @click="ticked = items.map(({ id }) => id)">All</NButton>
        <NButton size="tiny" @click="ticked = []">None</NButton>
      </div>
      <NCheckboxGroup v-model:value="ticked" class="stack">
        <div v-for="{ name, members } in groups" :key="name" class="choices">
          <span class="hint">{{ name }}</span>
          <NCheckbox v-for="member in members" :key="member.id" :value="member.id">
            {{ distinctName(member) }}
            <span v-if="name === 'Studies'" class="hint">· {{ labelOf(member.kind) }}</span>
          </NCheckbox>
        </div>
      </NCheckboxGroup>
      <p class="hint">
        The first page gives today's latency, the server, the headroom, what to do and how far to trust it.
        <template v-if="isDefault">What does not fit in {{ maxReportPages }} pages is left to the appendix.</template>
        <template v-else>Each ticked item gets a section, however many pages that takes.</template>
      </p>
    </section>
  </div>
</template>

<style scoped>
.report {
  display: grid;
  grid-template-columns: repeat(auto-fit, minmax(380px, 1fr));
  align-items: start;
  gap: 14px;
  overflow-wrap: anywhere;
}

.choices {
  display: flex;
  flex-direction: column;
  gap: 4px;
}
</style>
