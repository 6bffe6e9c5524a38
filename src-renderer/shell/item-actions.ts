/** What can be done to a saved item, from the sidebar or from its page. */
import { dependantsOf } from '@shared/provenance'
import { isKind, labelOf, type ItemHeader, type StudyRequest } from '@shared/studies'
import type { MenuEntry } from '../components/menu'
import { api } from '../state/connection'
import { go, place } from '../state/navigation'
import { choosePaths } from '../state/paths'
import { headerOf, project } from '../state/project'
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
  go({ page: 'job', id: await api.start({ kind: item.kind, settings } as StudyRequest) })
}

export async function remove(item: ItemHeader): Promise<void> {
  const dependants = dependantsOf(project.value.items, item.id)
  const all = `Delete all ${dependants.length + 1}`
  const answer = await ask({
    title: `Delete "${item.name}"?`,
    danger: true,
    ...(dependants.length === 0
      ? { text: 'Nothing else was made from it. Deleting cannot be undone.', actions: ['Delete'] }
      : {
          text: 'These were made from it. If you keep them they still open, but cannot be run again. Deleting cannot be undone.',
          list: dependants.map((other) => `${other.name} (${kindLabel(other).toLowerCase()})`),
          actions: ['Delete only this', all],
        }),
  })
  if (!answer) return
  await api.deleteItems([item, ...(answer.action === all ? dependants : [])].map(({ id }) => id))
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
