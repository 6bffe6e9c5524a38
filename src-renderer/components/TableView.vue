<script setup lang="ts">
import { computed } from 'vue'
import { tableCsv } from '@shared/csv'
import { formatCell, type Table } from '@shared/presentation'
import { formatCount } from '@shared/units'
import { go } from '../state/navigation'
import { headerOf } from '../state/project'
import { downloadCsv } from './download'
import IconButton from './IconButton.vue'
import { SaveIcon } from './icons'
import TermText from './TermText.vue'

const { table } = defineProps<{ table: Table }>()

const maxRows = 500
const rows = computed(() => table.rows.slice(0, maxRows))
/** The item that each row links to, if the project still has it. */
const linked = computed(() => table.rowItems?.map(headerOf) ?? [])
const labels = computed(() => table.columns.map(({ label }) => label))
const numeric = computed(() =>
  table.columns.map(({ unit }, j) => {
    const cells = rows.value.map((row) => row[j])
    const figures = j > 0 && cells.every((cell) => /^[-–+±<>\d].{0,24}$|^$/.test(formatCell(cell)))
    return unit !== undefined || figures || cells.some((cell) => typeof cell === 'object')
  }),
)
const firstCellsAbove = (i: number): string =>
  rows.value
    .slice(0, i)
    .map(([cell]) => formatCell(cell))
    .join(' ')
</script>

<template>
  <section class="card">
    <header class="card-head">
      <h3>{{ table.title }}</h3>
      <IconButton
        :icon="SaveIcon"
        label="Download as CSV"
        @click="downloadCsv(table.title, tableCsv(table.forFiles ?? table))"
      />
    </header>
    <div class="scroll">
      <table :aria-label="table.title">
        <thead>
          <tr>
            <th v-for="(label, j) in labels" :key="j" scope="col" :class="{ number: numeric[j] }">
              <TermText :text="label" :before="labels.slice(0, j).join(' ')" />
            </th>
          </tr>
        </thead>
        <tbody>
          <tr v-for="(row, i) in rows" :key="i">
            <td v-for="(cell, j) in row" :key="j" :class="{ number: numeric[j], figure: typeof cell !== 'string' }">
              <a v-if="j === 0 && linked[i]" href="#" @click.prevent="go({ page: 'item', id: linked[i].id })">{{
                formatCell(cell)
              }}</a>
              <TermText
                v-else-if="j === 0 && i < 40 && typeof cell === 'string'"
                :text="cell"
                :before="firstCellsAbove(i)"
              />
              <template v-else>{{ formatCell(cell, table.columns[j].unit) }}</template>
            </td>
          </tr>
        </tbody>
      </table>
    </div>
    <p v-if="table.rows.length > maxRows" class="hint">
      These are the first {{ maxRows }} of {{ formatCount(table.rows.length) }} rows; the CSV holds them all.
    </p>
    <p v-if="table.caption" class="hint"><TermText :text="table.caption" /></p>
  </section>
</template>

<style scoped src="./table.css" />
<style scoped>
.scroll {
  max-height: 640px;
  overflow: auto;
}
.figure {
  white-space: nowrap;
}
/* A caption wraps to its table, and never widens it. */
.hint {
  contain: inline-size;
  margin-top: 6px;
}
</style>
