<script setup lang="ts">
/** Finds the model to plan with, and offers to fit one when the trace has none. */
import { NButton } from 'naive-ui'
import { ref } from 'vue'
import JobStatus from '../../components/JobStatus.vue'
import NothingYet from '../../components/NothingYet.vue'
import WorkloadFields from '../../components/WorkloadFields.vue'
import { notifyFailure } from '../../state/notices'
import { itemsOfKind, project } from '../../state/project'
import { useStudy } from '../../state/use-study'
import { useWorkload } from '../../state/use-workload'
import { emptyForm, startingForm, type CapacityForm } from './capacity-form'
import CapacityPlanner from './CapacityPlanner.vue'

const { itemId } = defineProps<{ itemId?: number; files?: string[] }>()
/** Undefined until it is known whether there is a model. */
const form = ref<CapacityForm | null>()
startingForm(itemId).then((found) => (form.value = found), notifyFailure)

const workload = useWorkload(itemId)
const { run, job, error } = useStudy<'model'>()

async function fit(): Promise<void> {
  const model = await run({ kind: 'model', settings: { workload: workload.value, spec: 'Calibrated' } })
  if (model) form.value = { ...emptyForm(), modelId: model.id }
}
</script>

<template>
  <CapacityPlanner v-if="form" v-model="form" />
  <NothingYet v-else-if="form === null && itemsOfKind('trace').length === 0" />
  <section v-else-if="form === null" class="card stack">
    <p>Capacity is planned with a model of the traffic, and this trace has none yet.</p>
    <div class="fields"><WorkloadFields v-model="workload" /></div>
    <div class="row">
      <NButton type="primary" :disabled="job !== null || project.readOnly" @click="fit">Fit a model</NButton>
    </div>
    <JobStatus :job="job" :error="error" />
  </section>
</template>
