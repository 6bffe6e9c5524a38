/** Places are kept in the browser's history, so Back and Reload work. */
import { shallowRef } from 'vue'
import { project } from './project'

/** What the main area shows. A tool starts from the item that it was opened on, if any. */
export type Place =
  | { page: 'start' }
  | { page: 'item'; id: number }
  /** `rerunOf` is the item whose settings the job runs again. */
  | { page: 'job'; id: number; files?: string[]; rerunOf?: number }
  | { page: 'tool'; tool: string; itemId?: number; files?: string[] }

interface Visit {
  place: Place
  depth: number
  /** Which opening of a project this visit belongs to; item ids are valid only within one. */
  opening: number
  /** The values of the page's form, by name. */
  kept?: Record<string, unknown>
}

const currentVisit = (): Visit | null => history.state as Visit | null

export const place = shallowRef<Place>({ page: 'start' })
export const depth = shallowRef(currentVisit()?.depth ?? 0)

/** `values` are those of the page's form, for a return to a page that was left. */
export function go(to: Place, { replace = false, values }: { replace?: boolean; values?: Visit['kept'] } = {}): void {
  const text = JSON.stringify(to)
  const stays = replace || text === JSON.stringify(place.value)
  const kept = values ?? (text === JSON.stringify(placeInHistory()) ? currentVisit()?.kept : undefined)
  place.value = JSON.parse(text) as Place
  if (!stays) depth.value++
  const visit: Visit = { place: place.value, depth: depth.value, opening: project.value.opening, kept }
  history[stays ? 'replaceState' : 'pushState'](visit, '')
}

export const goBack = (): void => history.back()

/** The place that the history holds, if it is one of the open project. */
export function placeInHistory(): Place | null {
  const visit = currentVisit()
  return visit?.opening === project.value.opening ? visit.place : null
}

/** The form values kept with the visit on show. `keep` does nothing once the user has gone elsewhere. */
export function keptValues(): { values: Record<string, unknown>; keep(name: string, value: unknown): void } {
  const identity = (): string => `${currentVisit()?.depth} ${JSON.stringify(placeInHistory())}`
  const mine = identity()
  return {
    values: (placeInHistory() && currentVisit()?.kept) ?? {},
    keep(name, value) {
      const visit = currentVisit()
      if (visit && identity() === mine) history.replaceState({ ...visit, kept: { ...visit.kept, [name]: value } }, '')
    },
  }
}

/** A function that goes to the page on show, with its form as it is now. */
export function wayBack(): () => void {
  const [here, values] = [place.value, currentVisit()?.kept]
  return () => go(here, { values })
}

addEventListener('popstate', () => {
  place.value = placeInHistory() ?? { page: 'start' }
  depth.value = currentVisit()?.depth ?? 0
})
