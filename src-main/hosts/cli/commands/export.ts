import { createReadStream } from 'node:fs'
import { extname, join } from 'node:path'
import { InvalidArgumentError, type Command } from 'commander'
import { Refusal } from '@shared/refusal'
import {
  exportDefaults,
  exportFormats,
  extensionOf,
  formatNames,
  type ExportFormat,
  type ExportOptions,
} from '@shared/studies/export/schema'
import { formatBytes } from '@shared/units'
import { signatureOf, sqliteSignature } from '../../../export/output-file'
import { makeScratch } from '../../../files/scratch'
import type { Workbench } from '../../../workbench/workbench'
import { itemNumber, printItems } from '../item-option'
import { rateValue, secondsValue, wholeValue } from '../options'
import { forceHelp, presentationText } from '../output'
import { runAndPrint, withWorkbench, type OutputOptions } from '../session'

interface CommandOptions extends ExportOptions, OutputOptions {
  format?: ExportFormat
  out?: string
  item?: string
  list?: boolean
  force?: boolean
}

function exportFormatValue(text: string): ExportFormat {
  const format = formatNames.find((name) => name === text.toLowerCase().replace('octave', 'matlab'))
  if (!format) throw new InvalidArgumentError(`Give one of ${formatNames.join(', ')}.`)
  return format
}

function formatOfFile(path = ''): ExportFormat {
  const ending = extname(path.replace(/\.gz$/i, '')).slice(1).toLowerCase()
  const formats = formatNames.filter((format) => extensionOf(format).toLowerCase() === ending)
  // A Scenario is JSON too, and is written only when it is asked for by name.
  if (formats.length === 1 || ending === 'json') return formats[0]
  throw new Refusal(
    `The format is not clear; add --format with one of ${(formats.length > 0 ? formats : formatNames).join(', ')}.`,
  )
}

/** An engine process cannot write to standard output, so it writes this file, which is then copied there. */
const temporaryFile = (format: ExportFormat): string => join(makeScratch(), exportFormats[format].file)

async function runExport(workbench: Workbench, modelFile: string | undefined, given: CommandOptions): Promise<void> {
  const { items } = await workbench.project()
  if (given.list) return printItems(items, given)
  const out = given.out === '-' ? undefined : given.out
  const { format = formatOfFile(out), item, json, force, ...options } = given
  if (json && out === undefined && format !== 'json')
    throw new Refusal('With --json the export cannot go to standard output too; add --out FILE.')
  const path = out ?? temporaryFile(format)
  const itemId = item === undefined ? undefined : itemNumber(items, item)
  const { name, result } = await workbench.run({
    kind: 'export',
    settings: { format, path, itemId, modelFile, options, force },
  })
  const { file, notes, warnings } = result
  const said = (findings: string[]): string => presentationText({ findings, warnings, notes, charts: [], tables: [] })
  if (out !== undefined) {
    const wrote = `Wrote ${name} to ${out} (${formatBytes(file?.bytes ?? 0)}).`
    return console.log(json ? JSON.stringify({ ...file, format, name, notes, warnings }, null, 2) : said([wrote]))
  }
  for await (const chunk of createReadStream(path)) {
    const failure = await new Promise((done) => process.stdout.write(chunk as Buffer, done))
    // `watchStandardOutput` reports it.
    if (failure) return
  }
  if (notes.length + warnings.length > 0) console.error(said([]))
}

const isProject = (path: string): boolean => /\.caudal$/i.test(path) || signatureOf(path, 'read') === sqliteSignature

export function addExportCommands(program: Command): void {
  const formats = formatNames.map((name) => `  ${name.padEnd(8)} ${exportFormats[name].summary}`)
  program
    .command('export')
    .description('write a model for another tool, a synthetic trace, a load schedule, or tables as CSV')
    .argument('<source>', 'a project, a model in JSON, or - for a model on standard input')
    .option('--format <name>', 'one of the formats below (default: from the ending of --out)', exportFormatValue)
    .option('-o, --out <file>', 'the file to write, compressed if it ends in .gz (default: standard output)')
    .option('--force', forceHelp)
    .option('--item <number or name>', 'what to export (default: the latest analysis, or the model that it recommends)')
    .option('--list', "list the project's items and write nothing")
    .option('--rate <n>', 'run the traffic faster or slower, to this many requests a second', rateValue)
    .option('--mean-service <time>', 'scale the service times to this mean', secondsValue)
    .option('--requests <n>', `the length of a synthetic trace (default: ${exportDefaults.requests})`, wholeValue)
    .option(
      '--duration <time>',
      `the length of a load schedule (default: ${exportDefaults.duration / 60}min)`,
      secondsValue,
    )
    .option(
      '--step <time>',
      'the shortest step of a load schedule (default: to suit the tool and the rate)',
      secondsValue,
    )
    .option('--seed <n>', `the seed of every random choice (default: ${exportDefaults.seed})`, wholeValue)
    .option('--table <n>', "only this one of the item's tables, counted from 1", wholeValue)
    .option('--json', 'describe the written file in one JSON document')
    .addHelpText('after', `\nFormats:\n${formats.join('\n')}`)
    .action((source: string, options: CommandOptions) => {
      const project = isProject(source) ? source : undefined
      if (!project && (options.list || options.item !== undefined))
        throw new Refusal(
          `"${source}" is not a project, so it has no items; name a .caudal file, or leave out --list and --item.`,
        )
      return withWorkbench(
        { project },
        (workbench) => runExport(workbench, project ? undefined : source, options),
        'read',
      )
    })

  program
    .command('import-model')
    .description('add a model in JSON to a project')
    .argument('<file>', 'a model that Caudal exported, a Scenario or a Process; - is standard input')
    .requiredOption('--project <file>', 'the project, which is made if there is none')
    .option('--json', 'print one JSON document, with times in seconds')
    .action(
      async (path: string, options: OutputOptions) =>
        void (await runAndPrint({ kind: 'modelImport', settings: { path } }, options)),
    )
}
