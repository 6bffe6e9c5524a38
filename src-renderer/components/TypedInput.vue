<script setup lang="ts" generic="Value">
/**
 * Text that stands for a value. The model follows each keystroke. While the text cannot be read, the input says why
 * and blocks the page, and the model is back at its value from before the edit, never at a prefix of the text.
 */
import { NInput } from 'naive-ui'
import { computed, ref, useId, watch } from 'vue'
import { normalized, type Reading } from '@shared/parse/reading'
import { usePageFields } from '../state/page-fields'
import FieldProblem from './FieldProblem.vue'

const props = defineProps<{
  modelValue: Value | undefined
  label: string
  read: (text: string) => Reading<Value>
  write: (value: Value) => string
  /** Lets the text be empty, which gives undefined. */
  optional?: boolean
  placeholder?: string
  /** What is wrong with a readable value, given the other fields. */
  problem?: string | null
}>()
const emit = defineEmits<{ 'update:modelValue': [value: Value | undefined] }>()
const { noteKeystroke } = usePageFields()
const messageId = useId()

const textOf = (value: Value | undefined): string => (value === undefined ? '' : props.write(value))
/** Null until the user types, and again once the model is changed from elsewhere. */
const typed = ref<string | null>(null)
const text = computed(() => typed.value ?? textOf(props.modelValue))
let beforeEdit = props.modelValue
let sent = textOf(props.modelValue)

const reading = computed((): Reading<Value | undefined> => {
  if (text.value.trim() !== '') return props.read(text.value)
  return props.optional ? { value: undefined, understood: '' } : { problem: 'Fill this in.' }
})
const shownProblem = computed(() => ('problem' in reading.value ? reading.value.problem : props.problem))
const understood = computed(() => {
  if (typed.value === null || 'problem' in reading.value) return null
  return reading.value.understood === normalized(typed.value) ? null : reading.value.understood
})

function send(): void {
  if (typed.value === null) return
  const value = 'problem' in reading.value ? beforeEdit : reading.value.value
  if (textOf(value) === sent) return
  sent = textOf(value)
  emit('update:modelValue', value)
}

function onInput(value: string): void {
  noteKeystroke()
  typed.value = value
  send()
}

function endEdit(): void {
  beforeEdit = props.modelValue
}

watch(
  () => textOf(props.modelValue),
  (current) => {
    if (current === sent) return
    sent = current
    typed.value = null
    endEdit()
  },
)
// The same text can come to mean another value, as when its bounds change.
watch(reading, send, { flush: 'post' })
</script>

<template>
  <div class="typed">
    <NInput
      :value="text"
      :placeholder="placeholder ?? ''"
      :status="shownProblem ? 'error' : undefined"
      :input-props="{
        'aria-label': label,
        'aria-invalid': Boolean(shownProblem),
        'aria-describedby': messageId,
        spellcheck: false,
      }"
      @update:value="onInput"
      @blur="endEdit"
    />
    <div :id="messageId">
      <FieldProblem :label="label" :problem="shownProblem" />
      <p v-if="understood && !shownProblem" class="hint understood">Read as {{ understood }}</p>
    </div>
  </div>
</template>

<style scoped>
.typed {
  min-width: 0;
}
.understood {
  margin-top: 4px;
}
</style>
