import type { Feature } from '../feature'
import SurgeTool from './SurgeTool.vue'

export default {
  tools: [
    {
      id: 'surge',
      label: 'Follow a surge',
      summary:
        'Does the server recover from a spike, a retry storm, a lost node or a backlog, and how bad does it get?',
      group: 'Studies',
      offeredOn: ['trace', 'model', 'comparison', 'surge'],
      component: SurgeTool,
    },
  ],
} satisfies Feature
