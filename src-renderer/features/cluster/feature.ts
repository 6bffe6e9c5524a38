import type { Feature } from '../feature'
import ClusterTool from './ClusterTool.vue'

export default {
  tools: [
    {
      id: 'cluster',
      label: 'Study a cluster',
      summary: "What latency do the nodes' logs add up to, and which node is the slow one?",
      group: 'Studies',
      specialist: true,
      offeredOn: ['trace', 'cluster'],
      component: ClusterTool,
    },
  ],
} satisfies Feature
