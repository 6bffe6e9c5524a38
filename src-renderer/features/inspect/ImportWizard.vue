<script setup lang="ts">
/** Files, how to read them and which requests to keep, above a preview that follows every change. */
import { NButton, NTag } from 'naive-ui'
import { computed } from 'vue'
import { fileName } from '@shared/import-settings'
import JobStatus from '../../components/JobStatus.vue'
import { go } from '../../state/navigation'
import { choosePaths } from '../../state/paths'
import { useKept } from '../../state/use-form'
import { usePreview, useStudy } from '../../state/use-study'
import FormatFields from './FormatFields.vue'
import { ruleSettings, type FormatForm, type RuleRow } from './import-form'
import PreviewPanel from './PreviewPanel.vue'
import ReadingQuestions from './ReadingQuestions.vue'
import RuleFields from './RuleFields.vue'

const { files: given = [] } = defineProps<{ itemId?: number; files?: string[] }>()
const files = useKept('files', [...given])
const form = useKept<FormatForm>('format', {})
const rules = useKept<RuleRow[]>('rules', [])
const classBy = useKept<FormatForm['classBy'] | null>('classes', null)
const settings = computed(() => ({
  ...form.value,
  ...ruleSettings(rules.value),
  classBy: classBy.value ?? undefined,
  files: files.value,
}))

const previewing = usePreview<'import-preview'>(() =>
  files.value.length > 0 ? { kind: 'import-preview', settings: settings.value } : null,
)
const preview = computed(() => previewing.item.value?.result ?? null)
/** The preview decides which fields are shown, and a wrong field must stay while it withholds the preview. */
const lastPreview = computed<typeof preview.value>(
  (before) => preview.value ?? (previewing.blocked.value ? (before ?? null) : null),
)
const { job, error, run, blocked } = useStudy<'trace'>()
const canImport = computed(() => !blocked.value && !job.value && preview.value?.refusal === null)

async function add(mode: 'open-many' | 'open-folder'): Promise<void> {
  const chosen = await choosePaths({ title: 'Choose logs to import', mode })
  files.value = [...new Set([...files.value, ...chosen])]
}

async function importAll(): Promise<void> {
  const item = await run({ kind: 'trace', settings: settings.value })
  if (item) go({ page: 'item', id: item.id })
}
</script>

<template>
  <section v-if="files.length === 0" class="card stack">
    <p>
      Access logs of web servers, proxies and load balancers, JMeter and k6 results, packet captures, or any table or
      JSON Lines with a time column; plain or compressed. The format is recognised from the content.
    </p>
    <p class="hint">
      The project keeps times, sizes, durations and class labels: no address, URL, user name or header.
    </p>
    <div class="row">
      <NButton type="primary" @click="add('open-many')">Choose files…</NButton
      ><NButton @click="add('open-folder')">Choose a folder…</NButton>
    </div>
  </section>
  <template v-else>
    <ReadingQuestions v-if="lastPreview" :key="files.join()" v-model="form" :preview="lastPreview">
      <NButton type="primary" :disabled="!canImport" :loading="job !== null" @click="importAll"
        >Read it this way</NButton
      >
    </ReadingQuestions>
    <section class="card stack">
      <div class="row">
        <NTag v-for="(path, k) in files" :key="path" closable :title="path" @close="files.splice(k, 1)">{{
          fileName(path)
        }}</NTag>
        <NButton size="small" @click="add('open-many')">Add files…</NButton>
      </div>
      <FormatFields
        v-model="form"
        :preview="lastPreview"
        :several="files.length > 1 || (lastPreview?.fileCount ?? 0) > 1"
      />
      <RuleFields v-model:rows="rules" v-model:class-by="classBy" :columns="lastPreview?.columns ?? []" />
      <JobStatus :job="job" :error="error" />
      <div v-if="!job" class="row">
        <NButton type="primary" :disabled="!canImport" @click="importAll">Import</NButton>
      </div>
    </section>
    <JobStatus :job="previewing.job.value" :error="previewing.error.value" />
    <PreviewPanel v-if="preview" :preview="preview" />
  </template>
</template>
