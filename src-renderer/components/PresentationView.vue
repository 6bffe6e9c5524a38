<script setup lang="ts">
/**
 * Shows a Presentation: the headline, its figures and one chart, with all else folded. `unfolded` shows everything, as
 * does a presentation without a headline. The slot `controls` goes above the chart, and the default slot below it.
 */
import { NAlert } from 'naive-ui'
import { computed } from 'vue'
import { withoutFlags } from '@shared/flag-wording'
import { mainTableCount, type Presentation } from '@shared/presentation'
import { counted } from '@shared/wording'
import ChartsAndTables from './ChartsAndTables.vue'
import FoldedSection from './FoldedSection.vue'
import KeyFigures from './KeyFigures.vue'
import SentenceList from './SentenceList.vue'
import TermText from './TermText.vue'

const { presentation, unfolded = false } = defineProps<{ presentation: Presentation; unfolded?: boolean }>()

const folds = computed(() => !unfolded && presentation.findings.length > 0)
const reasons = computed(() => presentation.findings.slice(1))
const split = computed(() => {
  const { charts, tables } = presentation
  const chartCount = folds.value ? 1 : Infinity
  const tableCount = folds.value ? mainTableCount(presentation, charts.length > 0) : Infinity
  return {
    main: { charts: charts.slice(0, chartCount), tables: tables.slice(0, tableCount) },
    more: { charts: charts.slice(chartCount), tables: tables.slice(tableCount) },
  }
})
const moreTitles = computed(() => [...split.value.more.charts, ...split.value.more.tables].map(({ title }) => title))
</script>

<template>
  <div class="stack presentation">
    <section v-if="presentation.findings.length" class="card findings" aria-label="Findings">
      <p class="headline"><TermText :text="presentation.findings[0]" /></p>
      <KeyFigures v-if="presentation.figures?.length" :figures="presentation.figures" />
      <SentenceList v-if="!folds && reasons.length" :sentences="reasons" />
    </section>
    <template v-if="presentation.warnings.length">
      <FoldedSection
        v-if="folds"
        class="warnings"
        :title="counted(presentation.warnings.length, 'warning')"
        :hint="withoutFlags(presentation.warnings[0])"
      >
        <SentenceList :sentences="presentation.warnings" />
      </FoldedSection>
      <NAlert v-else type="warning"><SentenceList :sentences="presentation.warnings" /></NAlert>
    </template>
    <slot name="controls" />
    <ChartsAndTables v-bind="split.main" />
    <FoldedSection v-if="folds && reasons.length" title="Reasons" :hint="withoutFlags(reasons[0])">
      <section aria-label="Reasons"><SentenceList :sentences="reasons" /></section>
    </FoldedSection>
    <slot />
    <FoldedSection v-if="moreTitles.length" title="More charts and tables" :hint="[...new Set(moreTitles)].join(' · ')">
      <ChartsAndTables v-bind="split.more" />
    </FoldedSection>
    <FoldedSection v-if="presentation.notes.length" title="Assumptions and method">
      <SentenceList class="notes" :sentences="presentation.notes" />
    </FoldedSection>
  </div>
</template>

<style scoped>
.presentation {
  gap: 10px;
}
.findings {
  display: grid;
  gap: 8px;
  padding-block: 12px;
  border-left: 3px solid var(--accent);
}
.headline {
  max-width: 110ch;
  font-size: 16px;
  font-weight: 600;
  line-height: 1.4;
}
.warnings {
  border-color: color-mix(in srgb, var(--caution) 45%, transparent);
  background: color-mix(in srgb, var(--caution) 8%, var(--paper));
}
.warnings :deep(summary) {
  color: var(--caution);
}
.notes {
  color: var(--soft);
  font-size: 13px;
}
</style>
