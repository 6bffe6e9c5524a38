import type { Command } from 'commander'
import { Refusal } from '@shared/refusal'
import { counted } from '@shared/wording'
import { itemNumber, printItems } from '../item-option'
import { addPdfOptions, runReport, type PdfOptions } from '../pdf-option'
import { withWorkbench } from '../session'

interface ReportOptions extends PdfOptions {
  item?: string[]
  list?: boolean
  json?: boolean
}

export function addReportCommand(program: Command): void {
  const report = program
    .command('report')
    .description("write a PDF report of a project's studies")
    .argument('<project>', 'a .caudal file')
  addPdfOptions(report)
    .option(
      '--item <number or name>',
      'include this item; may be repeated (default: the latest analysis and all other studies)',
      (item, items: string[] = []) => [...items, item],
    )
    .option('--list', "list the project's items and write nothing")
    .option('--json', 'print one JSON document')
    .action((project: string, options: ReportOptions) =>
      withWorkbench(
        { project },
        async (workbench) => {
          const { items } = await workbench.project()
          if (options.list) return printItems(items, options)
          if (options.pdf === undefined) throw new Refusal('No file was named for the report; add --pdf FILE.')
          const written = await runReport(
            workbench,
            options.pdf,
            options,
            options.item?.map((given) => itemNumber(items, given)),
          )
          console.log(
            options.json
              ? JSON.stringify(written, null, 2)
              : `Wrote ${counted(written.pages, 'page')} to ${options.pdf}.`,
          )
        },
        'read',
      ),
    )
}
