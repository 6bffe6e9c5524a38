import type { Feature } from '../feature'
import ServerTool from './ServerTool.vue'
import ServerView from './ServerView.vue'

export default {
  tools: [
    {
      id: 'server',
      label: 'Learn the server',
      summary: 'What do requests wait for, how busy is that, and at what throughput does it saturate?',
      group: 'Studies',
      offeredOn: ['trace', 'comparison', 'server'],
      component: ServerTool,
    },
  ],
  views: { server: ServerView },
} satisfies Feature
