import type { Feature } from '../feature'
import CapacityTool from './CapacityTool.vue'

export default {
  tools: [
    {
      id: 'capacity',
      label: 'Plan capacity',
      summary: 'How much load can I take, and how many servers do I need, to meet my target?',
      group: 'Studies',
      offeredOn: ['comparison', 'model', 'trace', 'capacity'],
      component: CapacityTool,
    },
  ],
} satisfies Feature
