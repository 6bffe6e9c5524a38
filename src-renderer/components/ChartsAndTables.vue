<script setup lang="ts">
import type { Chart } from '@shared/charts/chart'
import type { Table } from '@shared/presentation'
import ChartView from './ChartView.vue'
import TableView from './TableView.vue'

defineProps<{ charts: Chart[]; tables: Table[] }>()
</script>

<template>
  <div v-if="charts.length" class="charts">
    <ChartView v-for="(chart, i) in charts" :key="i" :chart="chart" />
  </div>
  <div v-if="tables.length" class="tables">
    <TableView v-for="(table, i) in tables" :key="i" :table="table" />
  </div>
</template>

<style scoped>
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
</style>
