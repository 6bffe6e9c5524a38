import { allKinds } from '@shared/studies'
import type { Feature } from '../feature'
import ExportTool from './ExportTool.vue'
import ImportModelTool from './ImportModelTool.vue'

export default {
  tools: [
    {
      id: 'export',
      label: 'Export',
      summary: 'A model for another tool, synthetic traffic, a load test, or tables for a spreadsheet.',
      group: 'Share',
      offeredOn: allKinds,
      component: ExportTool,
    },
    {
      id: 'import-model',
      label: 'Import a model',
      summary: "Work with a colleague's model, without their log.",
      group: 'Share',
      offeredOn: [],
      component: ImportModelTool,
    },
  ],
} satisfies Feature
