/** What a report is asked for. */
import { z } from 'zod'

export const papers = ['A4', 'Letter'] as const
export const defaultTitle = 'Performance report'
/** The max pages of a report that is kept short, apart from its appendix and the user's own long notes. */
export const maxReportPages = 6
export const reportLimits = { title: 200, notes: 20_000, items: 200 } as const

export const reportSettingsSchema = z.object({
  path: z.string().min(1).max(4096),
  /** Replace a file at `path` even if Caudal did not write it. */
  force: z.boolean().optional(),
  title: z.string().trim().max(reportLimits.title).default(''),
  /** The user's own words, printed as they are. */
  notes: z.string().trim().max(reportLimits.notes).default(''),
  paper: z.enum(papers).default('A4'),
  /** Add all that the body leaves out: the other charts and tables, the statistics, the models and the settings. */
  appendix: z.boolean().default(false),
  /** Leave to the appendix what does not fit in `maxReportPages`. By default, true unless `itemIds` is given. */
  keepShort: z.boolean().optional(),
  itemIds: z.array(z.int()).min(1).max(reportLimits.items).optional(),
})

export type ReportSettings = z.output<typeof reportSettingsSchema>
export type Paper = ReportSettings['paper']

/** The paper of the country in a language tag such as "en-US". */
export const defaultPaper = (language: string): Paper => (/-(US|CA|MX|PH|CL|CO)\b/.test(language) ? 'Letter' : 'A4')

export interface WrittenReport {
  path: string
  pages: number
  bytes: number
  warnings: string[]
}
