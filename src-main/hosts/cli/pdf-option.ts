/** The options that shape a PDF report, for `caudal report` and for any command that can end with one. */
import { InvalidArgumentError, type Command } from 'commander'
import { parseOrRefuse, Refusal } from '@shared/refusal'
import { papers, reportSettingsSchema, type Paper, type WrittenReport } from '@shared/studies/report/schema'
import { protectFromReport, refuseUnwritable } from '../../export/output-file'
import type { Workbench } from '../../workbench/workbench'
import { forceHelp, printWarning } from './output'

export interface PdfOptions {
  pdf?: string
  title?: string
  notes?: string
  paper?: Paper
  appendix?: boolean
  force?: boolean
}

function paperValue(text: string): Paper {
  const paper = papers.find((name) => name.toLowerCase() === text.toLowerCase())
  if (!paper) throw new InvalidArgumentError(`Give ${papers.join(' or ')}.`)
  return paper
}

/**
 * Checks the report's options before the command's work begins, so that a mistyped path does not cost a whole analysis.
 */
function checkEarly({ pdf, title, notes, paper, appendix, force }: PdfOptions): void {
  if (pdf === undefined) {
    if ((title ?? notes ?? paper ?? appendix) === undefined) return
    if (appendix) throw new Refusal('--appendix is part of a report, and none was asked for; add --pdf FILE.')
    throw new Refusal('--title, --notes and --paper describe a report, and none was asked for; add --pdf FILE.')
  }
  parseOrRefuse(reportSettingsSchema, { path: pdf, title, notes, paper }, 'The report')
  refuseUnwritable(pdf)
  protectFromReport({ path: pdf, force })
}

export function addPdfOptions(command: Command): Command {
  return command
    .optionsGroup('Report:')
    .option('--pdf <file>', 'write a PDF report to this file')
    .option('--title <text>', "the report's title")
    .option('--notes <text>', 'your own notes, printed under the title')
    .option('--paper <size>', 'A4 or Letter (default: A4)', paperValue)
    .option('--appendix', 'add the statistics, the models, the settings and all that six pages leave out')
    .option('--force', forceHelp)
    .hook('preAction', (self) => checkEarly(self.opts()))
}

export async function runReport(
  workbench: Workbench,
  path: string,
  { title, notes, paper, appendix, force }: PdfOptions,
  itemIds?: number[],
): Promise<WrittenReport> {
  const { result } = await workbench.run({
    kind: 'report',
    settings: { path, title, notes, paper, appendix, itemIds, force },
  })
  for (const warning of result.warnings) printWarning(warning)
  return result
}

/** Reports on the workbench's project, whose items must have been saved. Does nothing without --pdf. */
export async function writePdf(workbench: Workbench, options: PdfOptions): Promise<void> {
  if (options.pdf !== undefined) await runReport(workbench, options.pdf, options)
}
