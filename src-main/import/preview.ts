/** Reads the start of the files as an import would, and keeps what a user needs to see to judge the reading. */
import type { ImportPreview, PreviewRow } from '@shared/import-preview'
import type { ImportSettings } from '@shared/import-settings'
import { Refusal } from '@shared/refusal'
import { Builder } from './builder'
import { fileSource } from './bytes'
import { readAll, refuseIfEmpty } from './import-trace'
import { formatsOf, interpretationOf } from './summarize'

const shownRows = 12
/** A preview reads about this many lines of each of this many files. */
const previewedLines = 20_000
const previewedFiles = 4

const shownLineLength = 700

const clipped = (text: string, length = 300): string => (text.length > length ? `${text.slice(0, length)}…` : text)
const orNull = (value: number): number | null => (value >= 0 ? value : null)

class PreviewBuilder extends Builder {
  readonly rows: PreviewRow[] = []
  readonly skippedTexts: string[] = []
  firstLines: string[] = []
  whole = true

  constructor(settings: ImportSettings) {
    super(settings, () => (this.whole &&= this.line < previewedLines) || this.line < previewedLines)
    this.needsMethodAndPath = true
  }

  override look(head: string[]): void {
    if (this.firstLines.length === 0) this.firstLines = head.slice(0, 6).map((line) => clipped(line))
  }

  override readonly readsWholeFiles = false

  override get wantsAnotherFile(): boolean {
    return (this.whole &&= this.parts.length < previewedFiles) || this.parts.length < previewedFiles
  }

  override add(): void {
    const before = this.length
    super.add()
    if (this.length === before || this.rows.length >= shownRows) return
    const { row, selection } = this
    const { times, measures = [] } = this.parts[this.parts.length - 1].layout
    const fraction = row.fraction
      .toFixed(9)
      .slice(1)
      .replace(/\.?0*$/, '')
    const date = times === 'dates' && new Date(1000 * row.seconds).toJSON()
    this.rows.push({
      line: this.line,
      text: clipped(this.text, shownLineLength),
      time: date
        ? `${date.slice(0, 19)}${fraction}Z`
        : times === 'gaps'
          ? `+${row.gap} s`
          : `${row.seconds}${fraction} s`,
      size: orNull(row.size),
      duration: orNull(row.duration),
      count: orNull(row.count),
      request: clipped([row.method, row.path, row.status || ''].filter(Boolean).join(' ')),
      className: selection.labels ? (selection.classNames.at(selection.classOf(row)) ?? this.fieldValue()) : null,
      measures: measures.map((_, k) => orNull(row.measures[k])),
    })
  }

  /** What the row's class will be made from, once the whole log is read. */
  private fieldValue(): string {
    const { row, selection, settings } = this
    const value = selection.readsColumn ? row.label : settings.classBy === 'node' ? row.node : row.path || row.target
    return clipped(value, 40)
  }

  override skip(reason: string, line = this.line): void {
    super.skip(reason, line)
    if (this.skippedTexts.length < this.firstSkipped.length)
      this.skippedTexts.push(line === this.line ? clipped(this.text) : '')
  }
}

export async function previewImport(settings: ImportSettings): Promise<ImportPreview> {
  if (settings.files.includes('-')) throw new Refusal('Standard input cannot be previewed; save it to a file first.')
  let seen = new PreviewBuilder(settings)
  let refusal = null
  try {
    const sources = settings.files.slice(0, previewedFiles).map(fileSource)
    const read = await readAll(sources, settings, (current) => (seen = new PreviewBuilder(current)))
    // A filter may rightly match nothing at the start of a long file.
    if (read.whole || read.tally.filtered === 0) refuseIfEmpty(read)
  } catch (error) {
    if (!(error instanceof Refusal)) throw error
    refusal = error.message
  }
  const layout = seen.parts.at(0)?.layout
  return {
    ...formatsOf(seen.parts),
    columns: seen.offered,
    chosen: layout?.fields ?? {},
    stamp: layout?.timestampMarks ?? 'start',
    interpretation: interpretationOf(seen.parts),
    measures: layout?.measures ?? [],
    rows: seen.rows,
    fileCount: seen.parts.length,
    records: seen.length,
    filtered: seen.tally.filtered,
    skipped: seen.tally.skipped,
    whole: seen.whole && settings.files.length <= previewedFiles,
    firstSkipped: seen.firstSkipped.map((skip, k) => ({ ...skip, text: seen.skippedTexts[k] })),
    firstLines: seen.firstLines,
    assumptions: [...seen.assumptions],
    warnings: [...seen.warnings],
    refusal,
  }
}
