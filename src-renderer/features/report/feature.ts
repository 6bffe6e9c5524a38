import { allKinds } from '@shared/studies'
import type { Feature } from '../feature'
import ReportTool from './ReportTool.vue'

export default {
  tools: [
    {
      id: 'report',
      label: 'PDF report',
      summary: 'Latency, headroom and what to do, on one page for a manager; then the evidence.',
      group: 'Share',
      offeredOn: allKinds,
      component: ReportTool,
    },
  ],
} satisfies Feature
