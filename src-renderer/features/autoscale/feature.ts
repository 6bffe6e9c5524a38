import type { Feature } from '../feature'
import AutoscaleTool from './AutoscaleTool.vue'

export default {
  tools: [
    {
      id: 'autoscale',
      label: 'Autoscale',
      summary: 'How many nodes does each hour need, and which autoscaler settings keep my target for the least?',
      group: 'Studies',
      offeredOn: ['trace', 'forecast', 'autoscale'],
      component: AutoscaleTool,
    },
  ],
} satisfies Feature
