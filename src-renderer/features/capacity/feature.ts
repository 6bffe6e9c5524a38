import type { Feature } from '../feature'
import CapacityTool from './CapacityTool.vue'

export default {
  tools: [
    {
      id: 'capacity',
      label: 'Plan capacity',
      summary: 'What throughput can I take, and how many workers do I need, to meet my latency target?',
      group: 'Studies',
      offeredOn: ['comparison', 'model', 'trace', 'server', 'capacity'],
      component: CapacityTool,
    },
  ],
} satisfies Feature
