<script setup lang="ts">
/**
 * How to read the files. Every field starts empty, which means "as recognised"; only those that can matter are shown.
 */
import { NCheckbox, NInput, NSelect } from 'naive-ui'
import { computed, ref } from 'vue'
import type { ImportPreview } from '@shared/import-preview'
import { formatLabels, unitNames, type Role } from '@shared/import-settings'
import FormField from '../../components/FormField.vue'
import QuantityField from '../../components/QuantityField.vue'
import { optionsOf, withoutBlanks, type FormatForm } from './import-form'

const form = defineModel<FormatForm>({ required: true })
const { preview, several } = defineProps<{ preview: ImportPreview | null; several: boolean }>()
const more = ref(false)

const change = (part: FormatForm): void => void (form.value = withoutBlanks({ ...form.value, ...part }))
const format = computed(() => form.value.format ?? preview?.format ?? '')
const isBare = computed(() => ['numbers', 'gaps', 'timestamps', 'counts'].includes(format.value))
const isTable = computed(() => ['csv', 'jsonl'].includes(format.value) || Boolean(preview?.refusal))
const has = (role: Role): boolean => preview?.chosen[role] !== undefined
/** Whether a message of the preview names this flag, in which case its field is shown. */
const asks = (flag: string): boolean =>
  [preview?.refusal, ...(preview?.warnings ?? [])].some((text) => text?.includes(flag))

interface Choice {
  key: 'numbers' | 'timeUnit' | 'durationUnit' | 'stamp' | 'dateOrder' | 'decimal' | 'transactions' | 'ties'
  label: string
  labels: Record<string, string>
  found?: string
  hint?: string
  shown: boolean
}

const choices = computed(() => {
  const moments = { start: "The request's start", end: "The request's end" }
  const all: Choice[] = [
    {
      key: 'numbers',
      label: 'The numbers are',
      labels: { gaps: 'Interarrival times', timestamps: 'Timestamps', counts: 'Counts' },
      found: preview?.formatLabel,
      shown: isBare.value,
    },
    { key: 'timeUnit', label: 'Unit of times', labels: unitNames, shown: isBare.value || asks('--time-unit') },
    { key: 'durationUnit', label: 'Unit of durations', labels: unitNames, shown: has('duration') },
    {
      key: 'stamp',
      label: 'A timestamp marks',
      labels: moments,
      found: preview ? moments[preview.stamp] : undefined,
      shown: has('duration'),
    },
    {
      key: 'dateOrder',
      label: 'Order in dates',
      labels: { dmy: 'Day, month, year', mdy: 'Month, day, year', ymd: 'Year, month, day' },
      shown: asks('--date-order'),
    },
    {
      key: 'decimal',
      label: 'Decimal mark',
      labels: { point: 'Point: 1,234.5', comma: 'Comma: 1.234,5' },
      shown: asks('--decimal'),
    },
    {
      key: 'transactions',
      label: "JMeter's transactions",
      labels: { all: 'Count every row', drop: 'Leave out their totals', only: 'Count only their totals' },
      found: 'Count every row',
      shown: format.value.startsWith('jmeter'),
    },
    {
      key: 'ties',
      label: 'Requests with one timestamp',
      labels: { cascade: 'Spread, keeping bursts', uniform: 'Spread uniformly', batch: 'Keep as batches' },
      found: 'Spread, keeping bursts',
      hint: 'A coarse clock makes requests look simultaneous.',
      shown: false,
    },
  ]
  return all.filter(({ key, shown }) => shown || more.value || form.value[key] !== undefined)
})

const roleLabels: Record<Role, string> = {
  ...{ time: 'Time', date: 'Date', gap: 'Interarrival time', size: 'Size', duration: 'Duration', count: 'Count' },
  ...{ end: 'End time', status: 'Status', method: 'Method', path: 'Path' },
  ...{
    endpoint: 'Endpoint',
    node: 'Node',
    users: 'Active users',
    thread: 'Thread',
    wait: 'Wait',
    weight: 'Sample rate',
  },
}
const shownRoles = computed(() => {
  if (!preview?.columns.length) return []
  const isCommon = (role: Role): boolean => isTable.value && (['time', 'size', 'duration'].includes(role) || has(role))
  return (Object.keys(roleLabels) as Role[]).filter(
    (role) => more.value || isCommon(role) || form.value.columns?.[role],
  )
})
const columns = computed(() => (preview?.columns ?? []).map((value) => ({ value, label: value })))

const keepAlso = (names: string[]): void => change({ measures: names.length > 0 ? names : undefined })

function chooseColumn(role: Role, name: string | null): void {
  const chosen = withoutBlanks({ ...form.value.columns, [role]: name })
  change({ columns: Object.keys(chosen).length > 0 ? chosen : undefined })
}
</script>

<template>
  <div class="fields">
    <FormField label="Format">
      <NSelect
        :value="form.format ?? null"
        :options="optionsOf(formatLabels)"
        :placeholder="preview?.formatLabel || 'Not recognised'"
        :consistent-menu-width="false"
        clearable
        @update:value="change({ format: $event, logFormat: undefined, pattern: undefined })"
      />
    </FormField>
    <FormField label="Lines given twice">
      <NSelect
        :value="form.keepDuplicates ? 'keep' : 'drop'"
        :options="optionsOf({ drop: 'Count once', keep: 'Count each time' })"
        @update:value="change({ keepDuplicates: $event === 'keep' || undefined })"
      />
    </FormField>
    <FormField v-if="several" label="The files are">
      <NSelect
        :value="form.nodes ? 'nodes' : 'parts'"
        :options="optionsOf({ parts: 'Parts of one log', nodes: 'Nodes of a cluster' })"
        @update:value="change({ nodes: $event === 'nodes' || undefined })"
      />
    </FormField>
    <FormField
      v-if="form.format === 'log-format'"
      label="LogFormat or log_format"
      class="wide"
      hint="Paste the line from the server's configuration. It is not kept in the project."
    >
      <NInput
        :value="form.logFormat ?? ''"
        type="textarea"
        :rows="2"
        placeholder=""
        @update:value="change({ logFormat: $event })"
      />
    </FormField>
    <FormField
      v-if="form.format === 'pattern'"
      label="Pattern"
      class="wide"
      hint="A regular expression with groups named time, size, duration, status or path. It is not kept in the project."
    >
      <NInput
        :value="form.pattern ?? ''"
        placeholder="^(?<time>\S+ \S+) .* took (?<duration>\d+ms)"
        @update:value="change({ pattern: $event })"
      />
    </FormField>
    <FormField v-for="role in shownRoles" :key="role" :label="`${roleLabels[role]} column`">
      <NSelect
        :value="form.columns?.[role] ?? null"
        :options="[{ value: 'none', label: 'None' }, ...columns]"
        :placeholder="preview?.chosen[role] ?? 'None'"
        clearable
        filterable
        @update:value="chooseColumn(role, $event)"
      />
    </FormField>
    <FormField v-if="columns.length && (isTable || more)" label="Also keep" hint="Numbers to make service times from.">
      <NSelect
        :value="form.measures ?? []"
        :options="columns"
        :placeholder="preview?.measures.join(', ') || 'None'"
        multiple
        @update:value="keepAlso"
      />
    </FormField>
    <FormField v-for="{ key, label, labels, found, hint } in choices" :key="key" :label="label" :hint="hint">
      <NSelect
        :value="form[key] ?? null"
        :options="optionsOf(labels)"
        :placeholder="found || 'As recognised'"
        clearable
        @update:value="change({ [key]: $event })"
      />
    </FormField>
    <QuantityField
      v-if="more || has('count') || form.numbers === 'counts' || form.interval"
      label="Each count covers"
      :model-value="form.interval"
      kind="time"
      placeholder="such as 1 min"
      optional
      @update:model-value="change({ interval: $event })"
    />
    <FormField v-if="more || form.zone" label="Time zone" hint="For timestamps that name none.">
      <NInput
        :value="form.zone ?? ''"
        placeholder="UTC, or Europe/Berlin"
        @update:value="change({ zone: $event.trim() })"
      />
    </FormField>
    <FormField v-if="format === 'spans'" label="Service" hint="Its name or number, as the notes list them.">
      <NInput
        :value="form.spanService ?? ''"
        placeholder="The one that takes the requests first"
        @update:value="change({ spanService: $event.trim() })"
      />
    </FormField>
    <FormField v-if="more || form.encoding" label="Code page" hint="For text that is not Unicode.">
      <NInput
        :value="form.encoding ?? ''"
        placeholder="windows-1252"
        @update:value="change({ encoding: $event.trim() })"
      />
    </FormField>
  </div>
  <NCheckbox v-model:checked="more" label="Show every option" />
</template>

<style scoped>
.wide {
  grid-column: 1 / -1;
}
/* A placeholder here is what was recognised, which the user needs to read. */
.fields :deep(.n-base-selection-placeholder) {
  color: var(--soft);
}
</style>
