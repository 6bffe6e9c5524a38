/** Sentences as paper needs them: without hints at command-line options, and with each figure on one line with its unit. */
import { withoutFlags } from '@shared/flag-wording'
import type { Section } from './sections'
import type { Story } from './story'

const set = (sentence: string): string =>
  withoutFlags(sentence)
    .replace(/(?<=\d)\/s\b/g, ' a second')
    .replace(/(?<=\d) (?=([nµm]?s|min|h|[kMGT]?B)\b)/g, '\u00a0')

export const sectionForPaper = ({ headline, findings, warnings, notes, ...section }: Section): Section => ({
  ...section,
  headline: headline && set(headline),
  findings: findings.map(set),
  warnings: warnings.map(set),
  notes: notes.map(set),
})

export const storyForPaper = ({ verdict, parts, ...story }: Story): Story => ({
  ...story,
  verdict: set(verdict),
  parts: parts.map((part) => ({
    ...part,
    sentences: part.sentences.map(set),
    warning: part.warning && set(part.warning),
  })),
})
