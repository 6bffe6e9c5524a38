<script setup lang="ts">
import { NButton } from 'naive-ui'
import { watch } from 'vue'
import JobStatus from '../../components/JobStatus.vue'
import { go } from '../../state/navigation'
import { choosePaths } from '../../state/paths'
import { useStudy } from '../../state/use-study'

const props = defineProps<{ itemId?: number; files?: string[] }>()
const { error, job, run } = useStudy<'modelImport'>()

const example = `{
  "name": "Calm and busy periods",
  "arrival": { "kind": "map", "D0": [[-10.1, 0.1], [0.5, -80.5]], "D1": [[10, 0], [0, 80]] },
  "service": { "kind": "moments", "mean": 0.01, "scv": 2 }
}`

/** Stops at the first file that is invalid, so that its error stays on the page. */
async function add(paths: string[]): Promise<void> {
  let id: number | undefined
  for (const path of paths) {
    id = (await run({ kind: 'modelImport', settings: { path } }))?.id
    if (id === undefined) return
  }
  if (id !== undefined) go({ page: 'item', id })
}

async function choose(): Promise<void> {
  await add(await choosePaths({ mode: 'open-many', title: 'Choose a model', extensions: ['json'] }))
}

watch(
  () => props.files?.join('\n'),
  () => add(props.files ?? []),
  { immediate: true },
)
</script>

<template>
  <section class="card stack" style="max-width: 820px">
    <p>
      A model describes traffic and holds no request of the log that it came from. Once imported, it works like one that
      you fitted: solve queues with it, plan capacity, or check it against a log of your own.
    </p>
    <div><NButton type="primary" :disabled="job !== null" @click="choose">Choose a model file…</NButton></div>
    <JobStatus :job="job" :error="error" />
    <p class="hint">
      Caudal reads its own JSON exports, the models attached to its PDF reports, and files that you write, such as this
      one. Rates are per second; times are in seconds.
    </p>
    <pre style="margin: 0; overflow: auto; font-size: 12px" tabindex="0">{{ example }}</pre>
  </section>
</template>
