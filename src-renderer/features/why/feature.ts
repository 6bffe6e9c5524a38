import type { Feature } from '../feature'
import WhyTool from './WhyTool.vue'

export default {
  tools: [
    {
      id: 'why',
      label: 'Why is it slow?',
      summary:
        'How much of the latency comes from uneven arrivals, from bursts and from the order of the service times?',
      group: 'Studies',
      offeredOn: ['trace', 'comparison', 'model', 'delay'],
      component: WhyTool,
    },
  ],
} satisfies Feature
