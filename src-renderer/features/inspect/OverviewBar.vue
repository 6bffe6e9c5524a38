<script setup lang="ts">
/** Says which time range and which requests the overview shows, and moves or widens the range. */
import { NButton } from 'naive-ui'
import { computed } from 'vue'
import { clockOf, rangeText } from '@shared/clock'
import type { EndpointNames } from '@shared/endpoint-names'
import type { OverviewFilter } from '@shared/overview'
import { filterLabels } from '@shared/studies/inspect/overview-tables'
import type { TraceSummary } from '@shared/trace'
import type { TimeRange } from '@shared/trace-profile'
import { wholeWindow } from '@shared/windows'
import { CloseIcon } from '../../components/icons'

const { trace, window } = defineProps<{
  trace: TraceSummary
  /** Null for the whole trace. */
  window: TimeRange | null
  filter: OverviewFilter
  names: EndpointNames
}>()
const emit = defineEmits<{ select: [from: number, to: number]; whole: []; unfilter: [field: keyof OverviewFilter] }>()

const last = computed(() => wholeWindow(trace).end)

/** Moves the window's start by `shift` times its length, and stretches it by `scale`, within the trace. */
function move({ start, end }: TimeRange, shift: number, scale = 1): void {
  const length = scale * (end - start)
  if (length >= last.value) return emit('whole')
  const from = Math.min(last.value - length, Math.max(0, start + shift * (end - start)))
  emit('select', from, from + length)
}
</script>

<template>
  <section class="spread bar" aria-label="Shown">
    <div class="row">
      <span class="soft">Measured from {{ rangeText(clockOf(trace), window ?? wholeWindow(trace)) }}</span>
      <template v-if="window">
        <NButton size="tiny" :disabled="window.start <= 0" @click="move(window, -0.5)">Earlier</NButton>
        <NButton size="tiny" :disabled="window.end >= last" @click="move(window, 0.5)">Later</NButton>
        <NButton size="tiny" @click="move(window, -0.5, 2)">Zoom out</NButton>
        <NButton size="tiny" @click="emit('whole')">Whole trace</NButton>
      </template>
      <span v-else-if="trace.span > 0" class="hint">· drag over a chart to choose a window</span>
      <NButton
        v-for="{ field, label } in filterLabels(filter, trace, names)"
        :key="field"
        size="tiny"
        type="primary"
        secondary
        icon-placement="right"
        :aria-label="`Remove the filter ${label}`"
        @click="emit('unfilter', field)"
      >
        <template #icon><CloseIcon /></template>
        <span class="clipped filter">{{ label }}</span>
      </NButton>
    </div>
    <slot />
  </section>
</template>

<style scoped>
.bar {
  position: sticky;
  top: 0;
  z-index: 2;
  margin-block: -6px;
  padding-block: 6px;
  background: var(--ground);
  font-size: 13px;
}
.filter {
  max-width: 300px;
  line-height: 1.4;
}
</style>
