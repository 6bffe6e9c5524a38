<script setup lang="ts">
/** Rising service times, separated by commas. Null while the text is anything else. */
import { NInput } from 'naive-ui'
import { ref } from 'vue'
import { boundariesSchema } from '@shared/scenario/simulation'
import { formatSeconds, parseSeconds } from '@shared/units'

const boundaries = defineModel<number[] | null>({ required: true })
const text = ref(boundaries.value?.map(formatSeconds).join(', ') ?? '')

function typed(value: string): void {
  text.value = value
  boundaries.value = boundariesSchema.safeParse(value.split(',').map(parseSeconds)).data ?? null
}
</script>

<template>
  <NInput
    :value="text"
    placeholder="such as 5 ms, 50 ms"
    :status="text && !boundaries ? 'error' : undefined"
    @update:value="typed"
  />
</template>
