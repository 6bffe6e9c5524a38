<script setup lang="ts">
/** An overview's tiles, charts and tables. The slot goes under the tiles. */
import { computed } from 'vue'
import type { Chart } from '@shared/charts/chart'
import type { OverviewFilter } from '@shared/overview'
import type { Item } from '@shared/studies'
import { overviewCharts } from '@shared/studies/inspect/overview-charts'
import { groupTables, slowPeriodsTable } from '@shared/studies/inspect/overview-tables'
import {
  apartSentence,
  coverageSentences,
  overviewFigures,
  overviewHeadline,
} from '@shared/studies/inspect/overview-wording'
import type { TraceOverview } from '@shared/studies/inspect/schema'
import ChartView from '../../components/ChartView.vue'
import KeepNamesButton from '../../components/KeepNamesButton.vue'
import KeyFigures from '../../components/KeyFigures.vue'
import { endpointNamesOf, keptNamesOf } from '../../state/present-named'
import SortableTable from './SortableTable.vue'

const { item, result } = defineProps<{ item: Item<'trace'>; result: TraceOverview }>()
const emit = defineEmits<{
  select: [from: number, to: number]
  filter: [filter: OverviewFilter]
  unfilter: [field: keyof OverviewFilter]
}>()

const apart = computed(() => apartSentence(result))
const charts = computed(() => overviewCharts(result))
const overTime = computed(() => charts.value.filter(({ x }) => x.shared))
const others = computed(() => charts.value.filter(({ x }) => !x.shared))
const isLast = (chart: Chart): boolean => chart === overTime.value.at(-1)
const heightOf = ({ heat, series }: Chart): number =>
  heat || series.length > 1 || overTime.value.length < 3 ? 180 : 100

const slow = computed(() => ({
  ...slowPeriodsTable(result, endpointNamesOf(item)),
  forFiles: slowPeriodsTable(result, keptNamesOf(item)),
}))
const isPicked = (field: keyof OverviewFilter): boolean => result.filter[field] !== undefined
const tables = computed(() => {
  const forFiles = groupTables(result, keptNamesOf(item))
  return groupTables(result, endpointNamesOf(item))
    .map((table, k) => ({ ...table, forFiles: forFiles[k] }))
    .filter(({ rows, field }) => rows.length > (field === 'requestKind' && !isPicked(field) ? 1 : 0))
})

function showPeriod(row: number): void {
  const period = result.measured?.slowPeriods[row]
  if (period) emit('select', period.start, period.end)
}
</script>

<template>
  <div class="stack overview">
    <section class="card findings" aria-label="Overview">
      <p class="headline">{{ overviewHeadline(result) }}</p>
      <KeyFigures :figures="overviewFigures(result)" />
      <p v-if="apart" class="hint" :class="{ caution: apart.matters }">{{ apart.text }}</p>
      <p v-for="sentence in coverageSentences(result)" :key="sentence" class="hint">{{ sentence }}</p>
    </section>
    <slot />
    <section v-if="overTime.length" class="card strips">
      <ChartView
        v-for="chart in overTime"
        :key="chart.title"
        :chart="chart"
        :height="heightOf(chart) + (isLast(chart) ? 20 : 0)"
        :strip="isLast(chart) ? 'last' : 'inner'"
        selectable
        @select="(from, to) => emit('select', from, to)"
      />
    </section>
    <SortableTable
      v-if="slow.rows.length"
      :table="slow"
      action="Of the whole trace, whatever the filter. Click one to make it the window."
      @pick="showPeriod"
    />
    <SortableTable
      v-for="table in tables"
      :key="table.field"
      :table="table"
      :picked="isPicked(table.field)"
      :action="isPicked(table.field) ? 'Click again to see all.' : 'Click one to filter by it.'"
      @pick="isPicked(table.field) ? emit('unfilter', table.field) : emit('filter', table.filters[$event])"
    >
      <KeepNamesButton v-if="table.field === 'endpoint'" :trace-id="item.id" />
    </SortableTable>
    <ChartView v-for="chart in others" :key="chart.title" :chart="chart" :height="200" />
  </div>
</template>

<style scoped>
.overview {
  gap: 10px;
}
.findings {
  display: grid;
  gap: 6px;
  padding-block: 12px;
  border-left: 3px solid var(--accent);
}
.headline {
  font-size: 16px;
  font-weight: 600;
  line-height: 1.4;
}
/* Six figures share a line. All are measured, which the bar above says once. */
.findings :deep(.figures) {
  grid-template-columns: repeat(auto-fill, minmax(max(110px, 14%), 1fr));
}
.findings :deep(.basis) {
  display: none;
}
.caution {
  color: var(--caution);
}
.strips {
  display: grid;
  gap: 6px;
}
</style>
