/** What can be done to a saved item, from the sidebar or from its page. */
import { dependantsOf } from '@shared/provenance'
import { isKind, labelOf, type ItemHeader, type StudyRequest } from '@shared/studies'
import type { MenuEntry } from '../components/menu'
import { api } from '../state/connection'
import { go, place } from '../state/navigation'
import { choosePaths } from '../state/paths'
import { distinctName } from '../state/item-names'
import { headerOf, jobs, project } from '../state/project'
import { ask } from './prompt'

export function kindLabel({ kind }: ItemHeader): string {
  return labelOf(kind).replace(/^./, (first) => first.toUpperCase())
}

export async function rename({ id, name }: ItemHeader): Promise<void> {
  const answer = await ask({ title: 'Rename', name, actions: ['Rename'] })
  if (answer) await api.renameItem(id, answer.name)
}

/** A project keeps no path of a log, so importing again asks where it is. */
async function runAgain({ id }: ItemHeader): Promise<void> {
  const item = await api.item(id)
  let { settings } = item
  if (isKind(item, 'trace')) {
    const files = await choosePaths({ mode: 'open-many', title: `Import again: where is ${item.name}?` })
    if (files.length === 0) return
    settings = { ...item.settings, files }
  }
  go({ page: 'job', id: await api.start({ kind: item.kind, settings } as StudyRequest), rerunOf: id })
}

export async function remove(item: ItemHeader): Promise<void> {
  const dependants = dependantsOf(project.value.items, item.id)
  const keep = 'Delete only this'
  const busy = item.kind === 'trace' && [...jobs.values()].some(({ state, save }) => state === 'running' && save)
  const ending = `${busy ? 'Any job that is using it will be cancelled. ' : ''}Deleting cannot be undone.`
  const answer = await ask({
    title: `Delete "${distinctName(item)}"?`,
    danger: true,
    ...(dependants.length === 0
      ? { text: `Nothing else was made from it. ${ending}`, actions: ['Delete'] }
      : {
          text: `These depend on it. If you keep them they still show their results, but nothing can be worked out from this ${labelOf(item.kind).toLowerCase()} again. ${ending}`,
          list: dependants.map((other) => `${distinctName(other)} · ${kindLabel(other)}`),
          actions: [keep, `Delete all ${dependants.length + 1}`],
        }),
  })
  if (!answer) return
  // A running job may have made more from it while the question was open.
  const others = answer.action === keep ? [] : dependantsOf(project.value.items, item.id)
  await api.deleteItems([item, ...others].map(({ id }) => id))
  if (place.value.page === 'item' && !headerOf(place.value.id)) go({ page: 'start' }, { replace: true })
}

export function actionsOn(item: ItemHeader): MenuEntry[] {
  const disabled = project.value.readOnly
  const withoutTrace = item.kind === 'model' && item.inputs.length === 0
  return [
    { label: 'Rename…', keys: 'F2', disabled, run: () => rename(item) },
    { label: 'Duplicate', disabled, run: async () => go({ page: 'item', id: await api.duplicateItem(item.id) }) },
    { label: 'Run again', disabled: disabled || withoutTrace, run: () => runAgain(item) },
    { label: 'Delete…', keys: 'Del', disabled, apart: true, run: () => remove(item) },
  ]
}
