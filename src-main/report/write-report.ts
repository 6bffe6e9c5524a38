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
import { assumptionsOf } from './assumptions'
import { appendixSentence, bodyOf, closingSections, numbered } from './body'
import { drawSection } from './draw-section'
import { drawFirstPage, notesFitFirstPage } from './first-page'
import { Pages, styles } from './pages'
import { sectionForPaper, storyForPaper } from './paper-wording'
import { addsToStory, byImportance, emptySection, isEmpty, restOf, sectionsOf, type Section } from './sections'
import { storyOf } from './story'
import { footingOf } from './story/footing'

export interface ReportRequest extends Pick<ReportSettings, 'title' | 'notes' | 'paper' | 'appendix'> {
  file: OutputFile
  /** The items to report on. */
  items: Item[]
  /** Whether items are left to the appendix once the body is full. */
  isLimited: boolean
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

/** The appendix: what the body left out of each section, and then the assumptions, models, terms and settings. */
function appendixOf({ items, inputs }: ReportRequest, sections: Section[], body: Section[]): Section[] {
  const all = [...items, ...inputs].sort((a, b) => a.id - b.id)
  const models = all.filter((item) => isKind(item, 'model'))
  const assumptions = assumptionsOf(items.filter(({ kind }) => kind !== 'trace'))
  const rest = sections.map((section, i) => (body[i] ? restOf(section, body[i]) : section))
  const parts = [
    ...rest.filter((section) => !isEmpty(section)),
    ...(assumptions ? [sectionForPaper({ ...assumptions, title: 'The window and the assumptions' })] : []),
    ...(models.length > 0 ? [modelAppendix(models, modelsInUse(items))] : []),
    ...termsAppendix(sections),
    provenanceAppendix(all),
  ]
  return parts.map((section, i) => ({ ...section, title: `Appendix ${i + 1}. ${section.title}` }))
}

export async function writeReport(request: ReportRequest, report: OnProgress): Promise<WrittenReport> {
  const { file, items, inputs, names, paper, appendix, isLimited } = request
  protectFromReport(file)
  const all = [...items, ...inputs].sort((a, b) => a.id - b.id)
  const title = request.title.replace(/\s+/g, ' ') || defaultTitle
  const pages = new Pages(paper, { Title: title, Creator: `Caudal ${version}` })
  const { doc, glyphs } = pages
  const date = new Date().toLocaleDateString('en-GB', { dateStyle: 'long' })
  const { notes, ...heading } = glyphs.drawableCopy({
    title,
    notes: request.notes,
    subtitle: [date, `Caudal ${version}`, traceNames(all)].filter(Boolean).join('  ·  '),
  })
  const hasLongNotes = !notesFitFirstPage(pages, notes)

  const footing = footingOf(items, all, names)
  const story = glyphs.drawableCopy(footing && storyForPaper(storyOf(footing)))
  const full = glyphs.drawableCopy(sectionsOf(byImportance(items, footing), footing, names).map(sectionForPaper))
  doc.outline.addItem('Summary')
  const footnotes = [...glyphs.warnings(), appendixSentence(appendix)]
  const storyIds = story?.told ?? []
  const others = full.filter(({ itemId = 0 }) => !storyIds.includes(itemId))
  const untold = items.filter(({ id }) => !storyIds.includes(id))
  const leadingKinds = new Set(untold.map(({ kind }) => kind).filter((kind) => addsToStory(kind, footing)))
  const titleBlock = { ...heading, notes: hasLongNotes ? '' : notes }
  const { references, hasChart } = drawFirstPage(pages, {
    story,
    others,
    leading: leadingKinds.size,
    titleBlock,
    footnotes,
  })

  // A chart that is on the first page is not drawn again.
  const sections = full.map((section) =>
    hasChart && section.itemId === story?.chart?.itemId ? { ...section, charts: section.charts.slice(1) } : section,
  )
  const body = bodyOf({ sections, storyIds, paper, isLimited })
  const back = appendix ? glyphs.drawableCopy(appendixOf(request, sections, body)) : []
  const warnings = glyphs.warnings()
  const closing = closingSections(sections.slice(body.length), appendix)
  // Each run begins on a new page.
  const runs = [hasLongNotes ? [{ ...emptySection('Notes'), prose: notes }] : [], [...numbered(body), ...closing], back]

  const starts = new Map<number | undefined, { page: number; anchor: string }>()
  const total = runs.flat().length
  let drawn = 0
  for (const run of runs.filter(({ length }) => length > 0)) {
    doc.addPage()
    for (const section of run) {
      report({ stage: 'Laying out the pages', fraction: drawn / total })
      const anchor = `section-${drawn++}`
      const page = drawSection(pages, section, anchor)
      if (!starts.has(section.itemId)) starts.set(section.itemId, { page, anchor })
    }
  }
  doc.switchToPage(0)
  for (const { itemId, y } of references) {
    const start = starts.get(itemId)
    if (!start) continue
    pages.use(styles.fine).text(`page ${start.page}`, pages.left, y, { lineBreak: false })
    doc.goTo(pages.left, y - 12, 90, 22, start.anchor)
  }
  for (const model of all.filter((item) => isKind(item, 'model')))
    doc.file(Buffer.from(modelJson(model)), { name: attachmentName(model), type: 'application/json' })
  const { count } = pages
  return { path: file.path, pages: count, bytes: await fillDraft(file, await pages.finish(heading.title)), warnings }
}
