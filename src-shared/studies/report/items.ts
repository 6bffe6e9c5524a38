/** Which items a report holds. */
import { kinds, type ItemHeader } from '..'
import { reportLimits } from './schema'

/** The numbers of the given items, and of all that they were made from. */
export function withInputs(headers: ItemHeader[], ids: number[]): Set<number> {
  const found = new Set(ids)
  for (const id of found) for (const input of headers.find((header) => header.id === id)?.inputs ?? []) found.add(input)
  return found
}

/**
 * The latest analysis and all other studies, with the traces behind them. Earlier analyses are left out, and so are
 * the server and the models of an analysis: its own section shows them. The item `wantedId` is always in,
 * and if it is an analysis it takes the place of the latest.
 */
export function defaultReportItems(headers: ItemHeader[], wantedId?: number): number[] {
  const analyses = headers.filter(({ kind }) => kind === 'comparison')
  const analysis = analyses.find(({ id }) => id === wantedId) ?? analyses.at(-1)
  const compared = new Set(analyses.flatMap(({ inputs }) => inputs))
  const studies = headers
    .filter(({ id, kind }) => {
      if (id === wantedId) return true
      // A later release may have saved a kind that this one lacks.
      if (!Object.hasOwn(kinds, kind)) return false
      if (kind === 'comparison') return id === analysis?.id
      return kind === 'model' || kind === 'server' ? !compared.has(id) : kind !== 'trace'
    })
    .map(({ id }) => id)
  const needed = withInputs(headers, studies)
  const ids = headers
    .filter(({ id, kind }) => (kind === 'trace' ? needed.has(id) || studies.length === 0 : studies.includes(id)))
    .map(({ id }) => id)
  // Of too many items the earliest go, but not the analysis or its trace, which the first page rests on.
  const story = withInputs(headers, analysis ? [analysis.id] : [])
  const kept = [...ids.filter((id) => !story.has(id)), ...ids.filter((id) => story.has(id))].slice(-reportLimits.items)
  return kept.sort((a, b) => a - b)
}
