import type { Feature } from '../feature'
import SchedulingTool from './SchedulingTool.vue'
import SchedulingView from './SchedulingView.vue'

export default {
  tools: [
    {
      id: 'scheduling',
      label: 'Compare scheduling',
      summary: 'Would processor sharing, SRPT or priority classes beat first come, first served?',
      group: 'Studies',
      specialist: true,
      offeredOn: ['trace', 'comparison', 'delay', 'scheduling'],
      component: SchedulingTool,
    },
  ],
  views: { scheduling: SchedulingView },
} satisfies Feature
