<script setup lang="ts">
/** A trace's page: its overview, which comes with the trace until a window or a filter is chosen; the rest is folded. */
import { NButton } from 'naive-ui'
import { computed, shallowRef } from 'vue'
import { withoutFlags } from '@shared/flag-wording'
import type { OverviewFilter } from '@shared/overview'
import type { Item } from '@shared/studies'
import { importTables } from '@shared/studies/inspect/present'
import type { TraceOverview } from '@shared/studies/inspect/schema'
import { wholeWindow } from '@shared/windows'
import { counted } from '@shared/wording'
import ChartsAndTables from '../../components/ChartsAndTables.vue'
import FoldedSection from '../../components/FoldedSection.vue'
import JobStatus from '../../components/JobStatus.vue'
import SelectionFields from '../../components/SelectionFields.vue'
import SentenceList from '../../components/SentenceList.vue'
import { api } from '../../state/connection'
import { go } from '../../state/navigation'
import { endpointNamesOf } from '../../state/present-named'
import { project } from '../../state/project'
import { usePreview } from '../../state/use-study'
import { useWorkload } from '../../state/use-workload'
import OverviewBar from './OverviewBar.vue'
import OverviewPanel from './OverviewPanel.vue'
import TraceStatistics from './TraceStatistics.vue'

const { item } = defineProps<{ item: Item<'trace'> }>()
const trace = computed(() => item.result)
const workload = useWorkload(item.id)
/** The automatic window is for fitting models; the overview then shows the whole trace. */
const window = computed(() => (typeof workload.value.window === 'object' ? workload.value.window : null))
const picked = shallowRef<OverviewFilter>({})
const filter = computed(() => ({ ...picked.value, node: picked.value.node ?? workload.value.node }))

/** Null unless all of the trace is to be shown. A trace that the first release saved has no overview of its own. */
const stored = computed((): TraceOverview | null => {
  const { measured = null, overview } = trace.value
  const isWhole = !window.value && Object.values(filter.value).every((value) => value === undefined)
  return overview && isWhole ? { measured, overview, filter: {} } : null
})

const preview = usePreview<'overview'>(() => {
  const settings = { workload: { traceId: item.id, window: window.value ?? ('all' as const) }, filter: filter.value }
  return stored.value ? null : { kind: 'overview', settings }
})
const { job, error, blocked } = preview

/** The last overview stays while the next is on its way, so that the page does not jump. */
const shown = computed<TraceOverview | undefined>(
  (before) => stored.value ?? preview.item.value?.result ?? (error.value || blocked.value ? undefined : before),
)

function select(from: number, to: number): void {
  // A drag is no finer than a thousandth of its length, and further digits would only fill the fields.
  const step = 10 ** Math.floor(Math.log10((to - from) / 1000))
  const rounded = (time: number): number => Number((step * Math.round(time / step)).toPrecision(12))
  const last = wholeWindow(trace.value).end
  const [start, end] = [Math.max(0, rounded(from)), to >= last - step ? last : rounded(to)]
  if (end > start) workload.value = { ...workload.value, window: { start, end } }
}

function unfilter(field: keyof OverviewFilter): void {
  if (field === 'node' && picked.value.node === undefined) workload.value = { ...workload.value, node: undefined }
  picked.value = { ...picked.value, [field]: undefined }
}

async function analyse(): Promise<void> {
  go({ page: 'job', id: await api.start({ kind: 'comparison', settings: { workload: workload.value } }) })
}
</script>

<template>
  <div class="stack trace">
    <OverviewBar
      :trace="trace"
      :window="window"
      :filter="filter"
      :names="endpointNamesOf(item)"
      @select="select"
      @whole="workload = { ...workload, window: 'auto' }"
      @unfilter="unfilter"
    >
      <NButton
        v-if="trace.activity"
        size="small"
        type="primary"
        secondary
        title="Predict latency under more traffic. The overview's filters do not apply."
        :disabled="blocked || Boolean(error) || project.readOnly"
        @click="analyse"
      >
        {{ window ? 'Analyse this window' : 'Analyse this trace' }}
      </NButton>
    </OverviewBar>
    <JobStatus v-if="!shown" :job="job" :error="error" />
    <OverviewPanel
      v-else
      :item="item"
      :result="shown"
      :class="{ outdated: job }"
      @select="select"
      @filter="picked = { ...picked, ...$event }"
      @unfilter="unfilter"
    >
      <FoldedSection
        v-if="trace.warnings.length"
        class="warnings"
        :title="counted(trace.warnings.length, 'warning')"
        :hint="withoutFlags(trace.warnings[0])"
      >
        <SentenceList :sentences="trace.warnings" />
      </FoldedSection>
    </OverviewPanel>
    <template v-if="trace.activity">
      <section class="card">
        <header class="card-head"><h3>What the studies use</h3></header>
        <div class="fields"><SelectionFields v-model="workload" :trace="trace" steady /></div>
      </section>
      <FoldedSection title="Statistics of the traffic" hint="Steady periods · burstiness · distributions">
        <TraceStatistics :item="item" :workload="workload" @select="select" />
      </FoldedSection>
    </template>
    <p v-else class="hint">This trace is too short to characterise or to fit a model to.</p>
    <FoldedSection
      title="How the log was read"
      :hint="`${trace.formatLabel} · ${counted(trace.skipped, 'skipped line')}`"
    >
      <SentenceList :sentences="trace.assumptions" />
      <ChartsAndTables :charts="[]" :tables="importTables(trace)" />
    </FoldedSection>
  </div>
</template>

<style scoped>
.trace {
  gap: 10px;
}
.outdated {
  opacity: 0.5;
  transition: opacity 0.2s 0.3s;
}
.warnings {
  border-color: color-mix(in srgb, var(--caution) 45%, transparent);
  background: color-mix(in srgb, var(--caution) 8%, var(--paper));
}
.warnings :deep(summary) {
  color: var(--caution);
}
</style>
