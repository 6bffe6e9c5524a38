/** The project's current selection, and the one that each trace was last studied with. */
import { computed, shallowRef, watch } from 'vue'
import { sameSelection, startingSelection, withCurrent, type TraceSelection } from '@shared/selection'
import { api } from './connection'
import { notifyFailure } from './notices'
import { headerOf, itemsOfKind, project } from './project'

/** The current one comes last. */
const selections = shallowRef<TraceSelection[]>([])
/** How many changes are on their way to the project. Until they arrive, its own list is out of date. */
let unconfirmed = 0

watch(
  project,
  (now, before) => {
    if (unconfirmed === 0 || now.opening !== before?.opening) selections.value = now.selections
  },
  { flush: 'sync', immediate: true },
)

export const selectionOf = (traceId: number): TraceSelection =>
  selections.value.find((each) => each.traceId === traceId) ?? startingSelection(traceId)

/** Null in a project with no trace. */
export const currentSelection = computed((): TraceSelection | null => {
  const traceId =
    selections.value.findLast((each) => headerOf(each.traceId))?.traceId ?? itemsOfKind('trace').at(-1)?.id
  return traceId === undefined ? null : selectionOf(traceId)
})

/** Makes it the current selection, and its trace's own. */
export function select(given: TraceSelection): void {
  if (currentSelection.value && sameSelection(given, currentSelection.value)) return
  const selection = JSON.parse(JSON.stringify(given)) as TraceSelection
  const { opening } = project.value
  selections.value = withCurrent(selections.value, selection)
  unconfirmed++
  void api
    .select(selection)
    .then((saved) => {
      if (unconfirmed === 1 && opening === project.value.opening) selections.value = saved
    }, notifyFailure)
    .finally(() => unconfirmed--)
}

/** Turns to a trace, with the window and server that it was last studied with. */
export const selectTrace = (traceId: number): void => select(selectionOf(traceId))
