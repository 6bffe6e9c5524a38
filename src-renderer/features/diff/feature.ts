import type { Feature } from '../feature'
import DiffTool from './DiffTool.vue'

export default {
  tools: [
    {
      id: 'diff',
      label: 'Compare before and after',
      summary: 'What changed between two logs or two windows: the traffic, the work or the mix?',
      group: 'Studies',
      offeredOn: ['trace', 'comparison', 'server', 'diff'],
      component: DiffTool,
    },
  ],
} satisfies Feature
