<script setup lang="ts">
import { NAlert } from 'naive-ui'
import type { Presentation } from '@shared/presentation'
import ChartView from './ChartView.vue'
import TableView from './TableView.vue'
import TermText from './TermText.vue'

/** Shows a Presentation. The slot goes between the charts and the tables. */
defineProps<{ presentation: Presentation }>()

const upTo = (lines: string[], end: number): string => lines.slice(0, end).join(' ')
</script>

<template>
  <div class="stack">
    <section v-if="presentation.findings.length" class="card findings" aria-label="Findings">
      <p v-for="(finding, i) in presentation.findings" :key="i">
        <TermText :text="finding" :before="upTo(presentation.findings, i)" />
      </p>
    </section>
    <NAlert v-if="presentation.warnings.length" type="warning" class="warnings">
      <p v-for="(warning, i) in presentation.warnings" :key="i">
        <TermText :text="warning" :before="upTo(presentation.findings, Infinity) + upTo(presentation.warnings, i)" />
      </p>
    </NAlert>
    <div v-if="presentation.charts.length" class="charts">
      <ChartView v-for="(chart, i) in presentation.charts" :key="i" :chart="chart" />
    </div>
    <slot />
    <div v-if="presentation.tables.length" class="tables">
      <TableView v-for="(table, i) in presentation.tables" :key="i" :table="table" />
    </div>
    <section v-if="presentation.notes.length" class="notes">
      <h3>Assumptions and method</h3>
      <ul>
        <li v-for="(note, i) in presentation.notes" :key="i">
          <TermText :text="note" :before="upTo(presentation.notes, i)" />
        </li>
      </ul>
    </section>
  </div>
</template>

<style scoped>
.findings {
  display: grid;
  gap: 6px;
  border-left: 3px solid var(--accent);
}
.findings p {
  max-width: 125ch;
}
.findings p:first-child {
  font-size: 15.5px;
}
.warnings p + p {
  margin-top: 6px;
}
.tables {
  display: flex;
  flex-wrap: wrap;
  gap: 14px;
}
.tables > * {
  flex: 1 1 auto;
  min-width: min(100%, 40%);
  max-width: 100%;
}
.notes {
  padding: 0 4px;
  color: var(--soft);
  font-size: 13px;
}
ul {
  max-width: 125ch;
  margin: 4px 0 0;
  padding-left: 18px;
}
</style>
