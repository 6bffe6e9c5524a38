<script setup lang="ts">
import { NAlert, NButton, NEmpty, NRadioButton, NRadioGroup, NSelect } from 'naive-ui'
import { computed, watch } from 'vue'
import { withoutFlags } from '@shared/flag-wording'
import type { StudyRequest } from '@shared/studies'
import { labelOf } from '@shared/studies'
import { holdsModel, defaultExportItem } from '@shared/studies/export/items'
import {
  exportDefaults,
  exportFormats,
  extensionOf,
  formatNames,
  type ExportFormat,
  type ExportOption,
} from '@shared/studies/export/schema'
import { formatBytes } from '@shared/units'
import ChartView from '../../components/ChartView.vue'
import FormField from '../../components/FormField.vue'
import JobStatus from '../../components/JobStatus.vue'
import ShowFileButtons from '../../components/ShowFileButtons.vue'
import { choosePaths } from '../../state/paths'
import { distinctName } from '../../state/item-names'
import { project } from '../../state/project'
import { useKept } from '../../state/use-form'
import { usePreview, useStudy } from '../../state/use-study'
import ExportOptionFields from './ExportOptionFields.vue'

const props = defineProps<{ itemId?: number; files?: string[] }>()
const items = computed(() => project.value.items)
const picked = useKept('item', props.itemId)
const item = computed(() => items.value.find(({ id }) => id === picked.value) ?? defaultExportItem(items.value))
const hasModel = computed(() => item.value !== undefined && holdsModel(item.value))

const wanted = useKept<ExportFormat>('format', 'json')
const format = computed(() => (hasModel.value ? wanted.value : 'csv'))
const info = computed(() => exportFormats[format.value])
const groups = [...new Set(formatNames.map((name) => exportFormats[name].group))].map((group) => ({
  group,
  names: formatNames.filter((name) => exportFormats[name].group === group),
}))
const values = useKept<Record<ExportOption, number | null>>('options', {
  rate: null,
  meanService: null,
  step: null,
  table: null,
  ...exportDefaults,
})

/** The save dialog has asked before it gives the path of a file that exists. */
function request(path?: string): StudyRequest<'export'> | null {
  if (!item.value) return null
  const options = Object.fromEntries(info.value.options.map((name) => [name, values.value[name] ?? undefined]))
  return { kind: 'export', settings: { format: format.value, itemId: item.value.id, options, path, force: true } }
}

const { item: preview, error: problem } = usePreview(request)
const { item: written, error, job, run, blocked } = useStudy<'export'>()

watch(picked, () => (values.value.table = null))
watch(
  () => JSON.stringify(request()),
  () => ([written.value, error.value] = [null, null]),
)

async function save(): Promise<void> {
  const { file: name, label } = info.value
  const extensions = [extensionOf(format.value)]
  const [path] = await choosePaths({ mode: 'save', title: `Export: ${label}`, name, extensions })
  const chosen = path && request(path)
  if (chosen) await run(chosen)
}
</script>

<template>
  <NEmpty v-if="!item" class="card" description="There is nothing to export yet. Analyse a log first." />
  <div v-else class="export">
    <section class="card stack">
      <FormField
        label="What to export"
        :hint="hasModel ? undefined : 'This item has tables only. Choose a model or an analysis for the other formats.'"
      >
        <NSelect
          :value="item.id"
          filterable
          :options="items.map((each) => ({ value: each.id, label: `${distinctName(each)} · ${labelOf(each.kind)}` }))"
          @update:value="picked = $event"
        />
      </FormField>
      <div class="formats">
        <template v-for="{ group, names } in groups" :key="group">
          <span>{{ group }}</span>
          <NRadioGroup :value="format" name="format" size="small" :aria-label="group" @update:value="wanted = $event">
            <NRadioButton
              v-for="name in names"
              :key="name"
              :value="name"
              :label="exportFormats[name].label"
              :disabled="!hasModel && name !== 'csv'"
            />
          </NRadioGroup>
        </template>
      </div>
      <p>{{ info.summary }}</p>
      <ExportOptionFields
        v-if="info.options.length > 0"
        v-model="values"
        :shown="info.options"
        :tables="preview?.result.tables ?? []"
      />
      <div>
        <NButton type="primary" :disabled="blocked || problem !== null || job !== null" @click="save"
          >Save the file…</NButton
        >
      </div>
      <JobStatus :job="job" :error="error ?? problem" />
      <template v-if="written?.result.file && !job">
        <NAlert type="success" role="status">
          Wrote {{ formatBytes(written.result.file.bytes) }} to {{ written.result.file.path }}
          <ShowFileButtons :path="written.result.file.path" />
        </NAlert>
        <template v-for="warning in written.result.warnings" :key="warning">
          <NAlert v-if="!preview?.result.warnings.includes(warning)" type="warning">{{ withoutFlags(warning) }}</NAlert>
        </template>
      </template>
    </section>

    <div v-if="preview" class="stack">
      <NAlert v-for="warning in preview.result.warnings" :key="warning" type="warning">{{
        withoutFlags(warning)
      }}</NAlert>
      <ChartView v-if="preview.result.chart" :chart="preview.result.chart" />
      <section class="card stack" aria-label="Preview">
        <h3>{{ preview.name }}: how the file begins</h3>
        <p v-if="preview.result.notes.length > 0" class="hint">{{ withoutFlags(preview.result.notes.join(' ')) }}</p>
        <pre tabindex="0">{{ preview.result.excerpt }}</pre>
      </section>
    </div>
  </div>
</template>

<style scoped>
.export {
  display: grid;
  grid-template-columns: repeat(auto-fit, minmax(440px, 1fr));
  align-items: start;
  gap: 14px;
  overflow-wrap: anywhere;
}

.formats {
  display: grid;
  grid-template-columns: max-content 1fr;
  align-items: center;
  gap: 8px 12px;
}

.formats .n-radio-button {
  padding-inline: 9px;
}

pre {
  max-height: 380px;
  margin: 0;
  padding: 10px;
  overflow: auto;
  border-radius: 6px;
  background: var(--ground);
  font-size: 12px;
}
</style>
