import type { Feature } from '../feature'
import SolveTool from './SolveTool.vue'

export default {
  tools: [
    {
      id: 'solve',
      label: 'Solve a queue',
      summary: 'Describe any queue, with or without a log, and solve it exactly or by simulation.',
      group: 'Studies',
      specialist: true,
      offeredOn: ['model', 'queue'],
      component: SolveTool,
    },
  ],
} satisfies Feature
