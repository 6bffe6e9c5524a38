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

/** The height in points that is kept at the end for `closingSection`. */
const closingHeight = 150
/** The max number of left-out studies that are named, and the max length of each name. */
const maxNamed = 5
const maxNameLength = 45

/** From the most to the least that a section shows: of the story's items, and of the others. */
const extents: Record<'story' | 'other', (section: Section) => Extent>[] = [
  {
    story: (section) => ({ reasons: 6, warnings: 6, charts: 1, tables: Math.max(2, defaultTables(section)) }),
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
  for (const [i, section] of sections.entries()) {
    drawSection(pages, section, `trial-${i}`)
    if (pages.count > lastPage || (pages.count === lastPage && pages.spaceLeft < closingHeight)) return i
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

/** Says what the body leaves out, and where to find it. */
export function closingSection(leftOut: Section[], hasAppendix: boolean): Section {
  const short = (title: string): string => (title.length > maxNameLength ? `${title.slice(0, maxNameLength)}…` : title)
  const names = sentences(
    ...leftOut.slice(0, maxNamed).map(({ title }) => `"${short(title)}"`),
    leftOut.length > maxNamed && `${leftOut.length - maxNamed} more`,
  )
  return {
    ...emptySection('Left to the appendix'),
    findings: sentences(
      leftOut.length > 0 &&
        `${counted(leftOut.length, 'more result')} did not fit in ${maxReportPages} pages: ${listed(names)}.`,
      `The appendix has each study's other charts, tables and method, the traffic's statistics and models, a glossary, and all settings and seeds. ${hasAppendix ? 'It follows.' : 'To get it, write the report again with the appendix.'}`,
    ),
  }
}
