/** Lays the report out and writes it. This module brings in pdfkit and ECharts, so it is imported on demand. */
import type { EndpointNames } from '@shared/endpoint-names'
import type { OnProgress } from '@shared/progress'
import { isKind, type Item } from '@shared/studies'
import { workloadOf } from '@shared/studies/inputs'
import { defaultTitle, type ReportSettings, type WrittenReport } from '@shared/studies/report/schema'
import { version } from '@shared/version'
import { modelJson } from '../export/model-json'
import { fillDraft, protectFromReport, type OutputFile } from '../export/output-file'
import { attachmentName, modelAppendix, provenanceAppendix, termsAppendix } from './appendix'
import { chartFrameHeight, chartRows, drawCharts, minPlotHeight } from './draw-chart'
import { drawTable, openingHeight } from './draw-table'
import { drawFirstPage, notesFitFirstPage } from './first-page'
import { Pages, styles } from './pages'
import { emptySection, sectionsOf, type Section } from './sections'

export interface ReportRequest extends Pick<ReportSettings, 'title' | 'notes' | 'paper'> {
  file: OutputFile
  /** The items that get a section. */
  items: Item[]
  /** The other items that those were made from. */
  inputs: Item[]
  /** The endpoint names that the project keeps, by the number of the item that they go with. */
  names?: Record<number, EndpointNames>
}

/** The models that the findings depend on: those chosen, recommended by an analysis, or used by another study. */
function modelsInUse(items: Item[]): Set<number> {
  const used = (item: Item): number[] => {
    if (!isKind(item, 'comparison')) return [item.id, ...item.inputs]
    return item.result.models.filter(({ name }) => name === item.result.recommended).map(({ itemId }) => itemId)
  }
  return new Set(items.flatMap(used))
}

function traceNames(items: Item[]): string {
  const nameOf = (item: Item): string[] => (isKind(item, 'trace') ? [item.name] : [])
  const traces = items.flatMap(nameOf)
  return [...new Set(traces.length > 0 ? traces : items.flatMap((item) => workloadOf(item)?.traceName ?? []))].join(
    ', ',
  )
}

/** Returns the number of the page on which the section begins. */
function drawSection(
  pages: Pages,
  { title, inputs, findings, warnings, charts, tables, notes, wideCharts = 1 }: Section,
  anchor: string,
  prose?: string,
): number {
  const { doc } = pages
  // A heading stays with its findings, and with its first chart or table too when those are only a line or two.
  const textHeight = [...findings, ...warnings].reduce((sum, text) => sum + pages.bulletHeight(text, styles.body), 0)
  const figure = charts[0]
    ? chartFrameHeight(pages, [charts[0]]) + minPlotHeight
    : tables[0]
      ? openingHeight(pages, tables[0])
      : 0
  pages.skip(24)
  pages.ensureSpace(
    pages.heightOf(title, styles.section) +
      10 +
      (inputs ? pages.heightOf(inputs, styles.small) + 6 : 0) +
      Math.max(60, textHeight < 45 ? textHeight + figure : Math.min(textHeight, 130)),
  )
  const page = pages.count
  doc.addNamedDestination(anchor, 'XYZ', 0, doc.y - 12, null)
  doc.outline.addItem(title)
  pages.paragraph(title, styles.section)
  pages.rule(doc.y + 2)
  pages.skip(10)
  if (inputs) {
    pages.paragraph(inputs, styles.small)
    pages.skip(6)
  }
  if (prose) pages.paragraph(prose, styles.body)
  for (const finding of findings) pages.bullet(finding, styles.body)
  for (const warning of warnings) pages.bullet(`Warning: ${warning}`, styles.warning)
  for (const row of chartRows(charts, wideCharts)) drawCharts(pages, row)
  for (const table of tables) drawTable(pages, table)
  if (notes.length > 0) {
    pages.skip(12)
    pages.ensureSpace(Math.min(150, 20 + notes.reduce((sum, note) => sum + pages.bulletHeight(note, styles.small), 0)))
    pages.paragraph('Assumptions and method', styles.heading)
    pages.skip(3)
    for (const note of notes) pages.bullet(note, styles.small)
  }
  return page
}

export async function writeReport(
  { file, items, inputs, names, paper, ...text }: ReportRequest,
  report: OnProgress,
): Promise<WrittenReport> {
  protectFromReport(file)
  const all = [...items, ...inputs].sort((a, b) => a.id - b.id)
  const models = all.filter((item) => isKind(item, 'model'))
  const traces = traceNames(all)
  const title = text.title.replace(/\s+/g, ' ') || defaultTitle
  const pages = new Pages(paper, { Title: title, Creator: `Caudal ${version}` })
  const { doc, glyphs } = pages
  const date = new Date().toLocaleDateString('en-GB', { dateStyle: 'long' })
  const titleBlock = glyphs.drawableCopy({
    title,
    notes: text.notes,
    subtitle: [date, `Caudal ${version}`, traces].filter(Boolean).join('  ·  '),
  })
  const longNotes = notesFitFirstPage(pages, titleBlock.notes) ? undefined : titleBlock.notes

  const body = [...(longNotes ? [emptySection('Notes')] : []), ...sectionsOf(items, names)]
  const appendices = [
    ...(models.length > 0 ? [modelAppendix(models, modelsInUse(items))] : []),
    ...termsAppendix(body),
    provenanceAppendix(all),
  ]
  const sections = glyphs.drawableCopy([
    ...body,
    ...appendices.map((section, i) => ({ ...section, title: `Appendix ${'ABC'[i]}. ${section.title}` })),
  ])
  const warnings = glyphs.warnings()
  sections[sections.length - 1].warnings = warnings

  doc.outline.addItem('Findings')
  const references = drawFirstPage(pages, { ...titleBlock, notes: longNotes ? '' : titleBlock.notes }, sections)
  const startPages = sections.map((section, i) => {
    report({ stage: 'Laying out the pages', fraction: i / sections.length })
    if (i === 0) doc.addPage()
    const title = i < body.length ? `${i + 1}. ${section.title}` : section.title
    return drawSection(pages, { ...section, title }, `section-${i}`, i === 0 ? longNotes : undefined)
  })
  doc.switchToPage(0)
  for (const { section, y } of references) {
    pages.atRight(`page ${startPages[section]}`, styles.small, y)
    doc.goTo(pages.left, y - 1, pages.width, 12, `section-${section}`)
  }
  for (const model of models)
    doc.file(Buffer.from(modelJson(model)), { name: attachmentName(model), type: 'application/json' })
  const { count } = pages
  return { path: file.path, pages: count, bytes: await fillDraft(file, await pages.finish(titleBlock.title)), warnings }
}
