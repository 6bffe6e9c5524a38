import { reactive, watch } from 'vue'
import { defaultPaper } from '@shared/studies/report/schema'
import { project } from '../../state/project'

/** What the user typed outlives the page, so that they can look at a study and come back. */
export const reportForm = reactive({ title: '', notes: '', appendix: false, paper: defaultPaper(navigator.language) })

// Notes on one project must not slip into the report of another. Saving an untitled project keeps them.
watch(
  () => project.value.items[0]?.createdAt,
  () => Object.assign(reportForm, { title: '', notes: '' }),
)
