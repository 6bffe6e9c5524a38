<script setup lang="ts">
import type { ECharts } from 'echarts/core'
import { NButton } from 'naive-ui'
import { computed, onBeforeUnmount, onMounted, ref, shallowRef, useTemplateRef, watch } from 'vue'
import type { Chart } from '@shared/charts/chart'
import { middleOf, scalesOf, zoomed, type Range } from '@shared/charts/scale'
import { chartCsv } from '@shared/csv'
import { theme } from '../state/theme'
import { chartPng, chartSvg, init, screenOption } from './chart-drawing'
import { download, downloadCsv } from './download'
import IconButton from './IconButton.vue'
import { EnlargeIcon, SaveIcon, ShrinkIcon, ZoomIcon } from './icons'
import type { MenuEntry } from './menu'
import MenuButton from './MenuButton.vue'
import TermText from './TermText.vue'

/**
 * Dragging over the plot zooms. With `selectable` it emits the dragged range of the x axis instead, and Shift zooms.
 * A `strip` is one of several charts in one card, which share an x axis: only the last names it, and none zooms alone.
 */
const {
  chart,
  height = 300,
  selectable = false,
  strip = undefined,
} = defineProps<{ chart: Chart; height?: number; selectable?: boolean; strip?: 'inner' | 'last' }>()
const emit = defineEmits<{ select: [from: number, to: number] }>()

const plot = useTemplateRef('plot')
const zoom = shallowRef<{ x: Range; y?: Range } | null>(null)
const large = ref(false)
const shifted = ref(false)
const shown = computed(() => (zoom.value ? zoomed(chart, zoom.value.x, zoom.value.y) : chart))
/** The series that the user has switched off in the legend. */
let selected: Record<string, boolean> = {}
let drawn: ECharts | undefined

const observer = new ResizeObserver(() => {
  drawn?.resize()
  draw()
})

function draw(): void {
  if (!drawn || drawn.getWidth() === 0) return
  const option = screenOption(shown.value, theme.value, drawn.getWidth(), drawn.getHeight())
  const xAxis = strip === 'inner' ? { ...option.xAxis, name: '' } : option.xAxis
  drawn.setOption({ ...option, xAxis, legend: { ...option.legend, selected } }, true)
  const brushType = selectable || chart.x.categories ? 'lineX' : 'rect'
  drawn.dispatchAction({ type: 'takeGlobalCursor', key: 'brush', brushOption: { brushType } })
}

function dragged(event: unknown): void {
  const [area] = (event as { areas: { coordRange?: Range | [Range, Range]; range: unknown[] }[] }).areas
  drawn?.dispatchAction({ type: 'brush', areas: [] })
  if (!area?.coordRange) return
  const [left, right, y0, y1] = area.range.flat() as number[]
  const [from, to, low, high] = area.coordRange.flat()
  if (right - left < 4) return
  if (selectable && (strip || !shifted.value)) return emit('select', from, to)
  // A flat drag means the x axis alone.
  zoom.value = { x: [from, to], y: Math.abs(y1 - y0) > 16 ? [low, high] : undefined }
}

function zoomIn(): void {
  const { min, max } = scalesOf(shown.value, 0).x
  zoom.value = { x: middleOf([min, max], chart.x.log) }
}

const formats: MenuEntry[] = [
  { label: 'PNG picture', run: async () => download(chart.title, 'png', await chartPng(shown.value)) },
  { label: 'SVG drawing', run: () => download(chart.title, 'svg', chartSvg(shown.value)) },
  { label: 'CSV data', run: () => downloadCsv(chart.title, chartCsv(chart)) },
]

onMounted(() => {
  if (!plot.value) return
  drawn = init(plot.value)
  drawn.on('brushEnd', dragged)
  drawn.on('legendselectchanged', (event) => void ({ selected } = event as { selected: typeof selected }))
  observer.observe(plot.value)
})
watch([() => chart.title, () => chart.x.label, () => chart.y.label], () => (zoom.value = null))
// A result that is presented again often has the same chart, and drawing it is costly without a GPU.
watch([() => JSON.stringify(shown.value), theme, () => selectable, () => strip], draw)
onBeforeUnmount(() => {
  observer.disconnect()
  drawn?.dispose()
})
</script>

<template>
  <section class="chart" :class="{ large, card: !strip }">
    <header class="card-head">
      <h3>
        {{ chart.title }}<span v-if="strip && chart.caption" class="hint">{{ chart.caption }}</span>
      </h3>
      <NButton v-if="zoom" size="tiny" secondary @click="zoom = null">Reset zoom</NButton>
      <IconButton
        v-if="!strip"
        :icon="ZoomIcon"
        :label="`Zoom in (or ${selectable ? 'Shift-' : ''}drag)`"
        @click="zoomIn"
      />
      <IconButton
        :icon="large ? ShrinkIcon : EnlargeIcon"
        :label="large ? 'Shrink' : 'Enlarge'"
        @click="large = !large"
      />
      <MenuButton v-slot="{ trigger }" :entries="formats" placement="bottom-end">
        <IconButton :icon="SaveIcon" label="Download chart" v-bind="trigger" />
      </MenuButton>
    </header>
    <div
      ref="plot"
      class="plot"
      role="img"
      :aria-label="chart.title"
      :style="{ height: large ? `max(${height}px, 100vh - 220px)` : `${height}px` }"
      @pointerdown.capture="shifted = $event.shiftKey"
      @dblclick="zoom = null"
    />
    <p v-if="chart.caption && !strip" class="hint"><TermText :text="chart.caption" /></p>
  </section>
</template>

<style scoped>
.large {
  grid-column: 1 / -1;
}
/* Without this the canvas would keep its card from ever getting narrower. */
.plot {
  contain: inline-size;
}
.hint {
  margin-top: 6px;
}
h3 .hint {
  margin-left: 10px;
  font-weight: 400;
}
.chart:not(.card) .card-head {
  margin-bottom: -6px;
}
</style>
