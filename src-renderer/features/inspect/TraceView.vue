<script setup lang="ts">
/** A trace's page. The timeline comes from its summary, so dragging costs the same however many requests it has. */
import { NAlert, NButton } from 'naive-ui'
import { computed } from 'vue'
import type { Presentation } from '@shared/presentation'
import type { Item } from '@shared/studies'
import { rateChart, importTables, timelineChart, traceFindings } from '@shared/studies/inspect/present'
import { presentProfile } from '@shared/studies/inspect/profile'
import { present } from '@shared/studies/present'
import type { Timeline } from '@shared/trace-profile'
import { formatCount } from '@shared/units'
import { requestsWithin, resolveWindow, wholeWindow, windowWarnings } from '@shared/windows'
import ChartView from '../../components/ChartView.vue'
import JobStatus from '../../components/JobStatus.vue'
import PresentationView from '../../components/PresentationView.vue'
import SelectionFields from '../../components/SelectionFields.vue'
import { go } from '../../state/navigation'
import { usePreview } from '../../state/use-study'
import { useWorkload } from '../../state/use-workload'

const { item } = defineProps<{ item: Item<'trace'> }>()
const trace = computed(() => item.result)
const workload = useWorkload(item.id)
const window = computed(() => resolveWindow(trace.value, workload.value.window))
const isWhole = computed(() => window.value.start === 0 && window.value.end >= wholeWindow(trace.value).end)
/** Whether the workload is the default one, whose profile was computed at import. */
const isStored = computed(() => {
  const { window: choice, node, service } = workload.value
  const isDefault = choice === 'auto' || (choice === 'all' && !trace.value.activity?.proposed)
  return isDefault && node === undefined && service.kind === 'auto'
})

const {
  item: profiled,
  job,
  error,
  blocked,
} = usePreview<'profile'>(() => (isStored.value ? null : { kind: 'profile', settings: { workload: workload.value } }))

const timeline = computed(() => {
  const { activity } = trace.value
  if (!activity) return null
  const chart = timelineChart(trace.value, activity, isWhole.value ? null : window.value)
  const held = isWhole.value
    ? ''
    : ` This one holds about ${formatCount(requestsWithin(activity, window.value))} requests.`
  return { ...chart, caption: `${chart.caption} Drag over the plot to choose a window.${held}` }
})

/** The close-up's timeline. A window with too few requests keeps the previous one, so the user can drag again. */
const detail = computed<Timeline | undefined>((before) => {
  const own = (isStored.value ? trace.value.profile : profiled.value?.result.profile)?.timeline
  return own ?? (before && before.start <= window.value.start && window.value.end <= before.end ? before : undefined)
})

/** A short window is a sliver of the timeline, so it gets a plot of its own to narrow it on. */
const closeUp = computed(() => {
  if (!detail.value || detail.value.end - detail.value.start >= wholeWindow(trace.value).end / 3) return null
  const chart = rateChart('Rate within the window', trace.value, detail.value)
  const spans = error.value ? [{ from: window.value.start, to: window.value.end, label: 'Window', colour: 1 }] : []
  return {
    ...chart,
    spans,
    caption: `${chart.caption} Drag here to narrow the window, or on the plot above to widen it.`,
  }
})

const presentation = computed((): Presentation => {
  const { profile, warnings, assumptions } = trace.value
  const stored = {
    ...{ findings: [], charts: [], tables: [], notes: assumptions },
    ...(profile && isStored.value && presentProfile(profile)),
    warnings: [...warnings, ...windowWarnings(trace.value, window.value)],
  }
  const shown = profiled.value && !isStored.value ? present(profiled.value) : stored
  return { ...shown, tables: [...shown.tables, ...importTables(trace.value)] }
})

function select(from: number, to: number): void {
  // A drag is no finer than a thousandth of its length, and further digits would only fill the fields.
  const step = 10 ** Math.floor(Math.log10((to - from) / 1000))
  const rounded = (time: number): number => Number((step * Math.round(time / step)).toPrecision(12))
  const [start, end] = [Math.max(0, rounded(from)), Math.min(wholeWindow(trace.value).end, rounded(to))]
  if (end > start) workload.value = { ...workload.value, window: { start, end } }
}
</script>

<template>
  <div v-if="timeline" class="stack">
    <p>{{ traceFindings(trace).join(' ') }}</p>
    <ChartView :chart="timeline" :height="210" selectable @select="select" />
    <section class="card choice">
      <div class="fields"><SelectionFields v-model="workload" :trace="trace" steady /></div>
      <NButton
        type="primary"
        :disabled="blocked || Boolean(error)"
        @click="go({ page: 'tool', tool: 'analyze', itemId: item.id })"
      >
        Analyse this window
      </NButton>
    </section>
    <JobStatus :job="job" :error="error" />
    <ChartView
      v-if="closeUp && !blocked"
      :key="`${closeUp.x.min} ${closeUp.x.max}`"
      :chart="closeUp"
      :height="170"
      selectable
      :class="{ outdated: job }"
      @select="select"
    />
    <PresentationView v-if="!blocked" :presentation="presentation" :class="{ outdated: job }" />
  </div>
  <div v-else class="stack">
    <NAlert type="info">This trace is too short to characterise or to fit a model to.</NAlert>
    <PresentationView :presentation="present(item)" />
  </div>
</template>

<style scoped>
.choice {
  display: flex;
  flex-wrap: wrap;
  align-items: flex-start;
  gap: 12px 16px;
}
.choice .fields {
  flex: 1 1 440px;
}
.choice > .n-button {
  margin-top: 23px;
}
.outdated {
  opacity: 0.5;
  transition: opacity 0.2s 0.3s;
}
</style>
