<script setup lang="ts">
import { NButton } from 'naive-ui'
import QuantityField from '../../components/QuantityField.vue'
import TraceStudy from '../../components/TraceStudy.vue'
import { go } from '../../state/navigation'
import { useForm } from '../../state/use-form'

const { itemId } = defineProps<{ itemId?: number; files?: string[] }>()
const { form, ready } = useForm('cluster', itemId, { servers: undefined as number | undefined })
</script>

<template>
  <TraceStudy
    kind="cluster"
    :item-id="itemId"
    :settings="ready ? form : null"
    load-label="Utilisation of the busiest node"
  >
    <template #fields="{ learned }">
      <QuantityField
        v-if="learned || form.servers"
        v-model="form.servers"
        kind="count"
        label="Workers"
        hint="On each node."
        :min="1"
        :max="100_000"
        placeholder="as learned"
        optional
      />
      <NButton @click="go({ page: 'tool', tool: 'inspect' })">Import logs as nodes…</NButton>
    </template>
  </TraceStudy>
</template>
