import type { Feature } from '../feature'
import WhyTool from './WhyTool.vue'

export default {
  tools: [
    {
      id: 'why',
      label: 'Why is it slow?',
      summary: "How much of the latency is the requests' own time, and how much is waiting, and for what?",
      group: 'Studies',
      offeredOn: ['trace', 'comparison', 'model', 'delay'],
      component: WhyTool,
    },
  ],
} satisfies Feature
