/** Chooses what the pages after the first hold, so that a default report keeps to its length. */
import { maxReportPages, type Paper } from '@shared/studies/report/schema'
import { counted, listed, sentences } from '@shared/wording'
import { drawSection } from './draw-section'
import { Pages } from './pages'
import { defaultTables, emptySection, inBrief, type Extent, type Section } from './sections'

export interface BodyRequest {
  /** In full, the most important first. */
  sections: Section[]
  /** The items that the first page's story rests on. They are never left out. */
  storyIds: number[]
  paper: Paper
  /** False when the user chose the items, each of which then has a section. */
  isLimited: boolean
}

/** The height in points that is kept at the end for `closingSections`. */
const closingHeight = 125
/** The max number of left-out studies that are named, and the max length of each name. */
const maxNamed = 5
const maxNameLength = 45

/** From the most to the least that a section shows: of the story's items, and of the others. */
const extents: Record<'story' | 'other', (section: Section) => Extent>[] = [
  {
    story: (section) => ({ reasons: 6, warnings: 6, charts: 1, tables: defaultTables(section) }),
    other: (section) => ({ reasons: 4, warnings: 4, charts: 1, tables: defaultTables(section) }),
  },
  {
    story: (section) => ({ reasons: 3, warnings: 4, charts: 1, tables: Math.min(2, defaultTables(section)) }),
    other: () => ({ reasons: 1, warnings: 2, charts: 1, tables: 0 }),
  },
]

/** How many of the sections end within the limit, found by laying them out. */
function fitting(sections: Section[], paper: Paper): number {
  const pages = new Pages(paper, {})
  const lastPage = maxReportPages - 1
  let withClosing = 0
  for (const [i, section] of sections.entries()) {
    drawSection(pages, section, `trial-${i}`)
    if (pages.count > lastPage) return withClosing
    if (pages.count < lastPage || pages.spaceLeft >= closingHeight) withClosing = i + 1
  }
  return sections.length
}

export const numbered = (sections: Section[], first = 1): Section[] =>
  sections.map((section, i) => ({ ...section, title: `${first + i}. ${section.title}` }))

/** The body's sections, in brief. They stand for the first of `sections`; the rest did not fit. */
export function bodyOf({ sections, storyIds, paper, isLimited }: BodyRequest): Section[] {
  let fitted: Section[] = []
  for (const { story, other } of extents) {
    const brief = sections.map((section) =>
      inBrief(section, (storyIds.includes(section.itemId ?? 0) ? story : other)(section)),
    )
    // The trial is numbered from 10, so that no title is wider in the report than it was there.
    fitted = isLimited ? brief.slice(0, fitting(numbered(brief, 10), paper)) : brief
    if (fitted.length === sections.length) break
  }
  return fitted
}

/** Says what the appendix holds, and where it is. */
export const appendixSentence = (hasAppendix: boolean): string =>
  `The other charts and tables, the statistics, the traffic models and all settings are in the appendix${hasAppendix ? '' : ', which is optional and was not asked for'}.`

/** Names the results that did not fit; no section if all did. */
export function closingSections(leftOut: Section[], hasAppendix: boolean): Section[] {
  if (leftOut.length === 0) return []
  const short = (title: string): string => (title.length > maxNameLength ? `${title.slice(0, maxNameLength)}…` : title)
  const names = sentences(
    ...leftOut.slice(0, maxNamed).map(({ title }) => `"${short(title.replace(/\s+/g, ' '))}"`),
    leftOut.length > maxNamed && `${leftOut.length - maxNamed} more`,
  )
  const where = hasAppendix ? 'The appendix follows.' : 'To get them, write the report again with the appendix.'
  const prose = `${counted(leftOut.length, 'result')} did not fit in ${maxReportPages} pages: ${listed(names)}. ${where}`
  return [{ ...emptySection('Left to the appendix'), prose }]
}
