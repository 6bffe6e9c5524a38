/** The import wizard's form: settings with nothing but what the user has chosen. */
import type { ImportSettings } from '@shared/import-settings'
import type { Rule } from '@shared/request-rules'

export type FormatForm = Partial<Omit<ImportSettings, 'files' | 'only' | 'except' | 'classes'>>

export interface RuleRow {
  action: 'only' | 'except' | 'class'
  name: string
  rule: Rule
}

const isSet = (value: unknown): boolean => value !== undefined && value !== null && value !== ''

/** Widgets clear to null or to "", where the settings want nothing. */
export const withoutBlanks = <Fields extends object>(fields: Fields): Fields =>
  Object.fromEntries(Object.entries(fields).filter(([, value]) => isSet(value))) as Fields

/** A rule with nothing filled in yet is left out. */
export function ruleSettings(rows: RuleRow[]): Pick<ImportSettings, 'only' | 'except' | 'classes'> {
  const filled = rows
    .map((row) => ({ ...row, rule: withoutBlanks(row.rule) }))
    .filter(({ rule }) => Object.keys(rule).length > 0)
  const listOf = <Value>(wanted: RuleRow['action'], value: (row: RuleRow, k: number) => Value): Value[] | undefined => {
    const list = filled.filter(({ action }) => action === wanted).map(value)
    return list.length > 0 ? list : undefined
  }
  return {
    only: listOf('only', ({ rule }) => rule),
    except: listOf('except', ({ rule }) => rule),
    classes: listOf('class', ({ name, rule }, k) => ({ name: name.trim() || `class ${k + 1}`, rule })),
  }
}

export const optionsOf = (labels: Record<string, string>): { value: string; label: string }[] =>
  Object.entries(labels).map(([value, label]) => ({ value, label }))
