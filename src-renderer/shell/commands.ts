/** What the menus, the keys and dropped files do. A failure is left to the window's one handler, which shows it. */
import { ref, shallowRef } from 'vue'
import { commands, type CommandName, type DesktopCommand, type PathRequest } from '@shared/bridge'
import { holdsAnotherVersion, whatHappened } from '@shared/lost-file'
import { Refusal } from '@shared/refusal'
import { isKind } from '@shared/studies'
import { isShared } from '@shared/studies/export/items'
import { readingQuestions } from '@shared/studies/inspect/reading-questions'
import { counted } from '@shared/wording'
import type { MenuEntry } from '../components/menu'
import { api, desktop } from '../state/connection'
import { go } from '../state/navigation'
import { clearErrors, notify, notifyFailure } from '../state/notices'
import { choosePaths } from '../state/paths'
import { itemsOfKind, jobs, project } from '../state/project'
import { confirm } from './prompt'

export const overlay = ref<'find' | 'help' | null>(null)

/** Logs that were dropped, until the user says what to do with them. */
export const droppedLogs = shallowRef<string[]>([])

export const isProjectFile = (path: string): boolean => /\.caudal$/i.test(path)
const chooseProject = async (mode: PathRequest['mode'], title: string, name?: string): Promise<string | undefined> =>
  (await choosePaths({ mode, title, name: name && `${name}.caudal`, extensions: ['caudal'] }))[0]

/** Moves to another project, once the user has agreed to the loss of any running job. */
async function leaveFor(move: () => Promise<unknown>): Promise<void> {
  const busy = [...jobs.values()].some(({ state, save }) => state === 'running' && save)
  const text = 'Leaving this project cancels it. What has finished is saved.'
  if (busy && !(await confirm({ title: 'A job is still running', text, action: 'Cancel it and leave' }))) return
  const { opening, path, items, lostFile } = project.value
  const loss = { title: 'This work has no file', text: 'Leaving may lose it. Save the project first to keep it.' }
  if (lostFile?.kept === false && !(await confirm({ ...loss, action: 'Leave anyway' }))) return
  await move()
  const late = project.value.opening !== opening && project.value.lostOnLeaving
  if (late) {
    const fate = late.kept
      ? 'Your work is kept as an untitled project; the start page lists it.'
      : 'No copy could be kept.'
    notify(`${whatHappened(late)}. ${fate}`, 'error')
  } else if (path === null && items.length > 0 && lostFile?.kept !== false)
    notify('The untitled project is kept; the start page lists it.', 'info')
}

export const openProject = (path: string): Promise<void> => leaveFor(() => api.openProject(path, false))

/** If the preview fails, so will the import, whose page says why. */
async function isReadingInDoubt(files: string[]): Promise<boolean> {
  try {
    const item = await api.finished(await api.start({ kind: 'import-preview', settings: { files }, save: false }))
    return isKind(item, 'import-preview') && !item.result.refusal && readingQuestions(item.result).length > 0
  } catch {
    return false
  }
}

/** Imports the logs, and opens their overview. A reading that is in doubt is first shown in the import wizard. */
export async function analyse(files: string[]): Promise<void> {
  if (await isReadingInDoubt(files)) return go({ page: 'tool', tool: 'inspect', files })
  go({ page: 'job', id: await api.start({ kind: 'trace', settings: { files } }), files })
}

/** Takes files that were dropped, or that the system handed over. */
export async function receiveFiles(paths: string[]): Promise<void> {
  clearErrors()
  if (!paths.some(isProjectFile)) droppedLogs.value = paths
  else if (paths.length === 1) await openProject(paths[0])
  else throw new Refusal('One project can be open at a time; drop a project by itself, or only logs.')
}

/** Never the name of a file that now holds somebody else's version. */
function suggestedName(): string {
  const { path, name, lostFile } = project.value
  const lostName = lostFile?.path.replace(/^.*[\\/]|\.caudal$/gi, '')
  if (lostFile && lostName) return holdsAnotherVersion(lostFile) ? `${lostName}-mine` : lostName
  return path ? name : (itemsOfKind('trace')[0]?.name.match(/[\p{L}\p{N}_ -]+/u)?.[0] ?? 'project')
}

export const run: Record<CommandName, () => unknown> = {
  async new() {
    const path = await chooseProject('save', 'New project', 'project')
    if (path) await leaveFor(() => api.newProject(path))
  },
  async open() {
    const path = await chooseProject('open', 'Open a project')
    if (path) await openProject(path)
  },
  async saveAs() {
    const path = await chooseProject('save', 'Save the project as', suggestedName())
    if (path) notify(`Saved as ${(await api.saveProjectAs(path)).path}. New work is saved there as it finishes.`)
  },
  async shareModels() {
    if (!project.value.items.some(isShared))
      throw new Refusal('The project has no model to share; analyse a log first.')
    const path = await chooseProject('save', 'Share the models, without any trace', `${suggestedName()}-models`)
    if (!path) return
    const count = await api.shareModels(path)
    notify(`Wrote ${counted(count, 'model')} and no trace to ${path}.`)
  },
  close: () => leaveFor(api.closeProject),
  async analyse() {
    const files = await choosePaths({ mode: 'open-many', title: 'Choose a log, or several of one service' })
    if (files.length > 0) await (files.some(isProjectFile) ? receiveFiles(files) : analyse(files))
  },
  async analyseFolder() {
    const files = await choosePaths({ mode: 'open-folder', title: 'Choose a folder of logs' })
    if (files.length > 0) await analyse(files)
  },
  sample: async () => go({ page: 'job', id: await api.startSample() }),
  find: () => (overlay.value = 'find'),
  help: () => (overlay.value = 'help'),
}

const isMac = navigator.userAgent.includes('Mac')

/** A browser keeps Ctrl+N for itself. */
export function keysOf(name: CommandName): string | undefined {
  const { key } = commands[name]
  return key && (desktop || name !== 'new') ? `${isMac ? '⌘' : 'Ctrl+'}${key}` : undefined
}

export const commandNames = Object.keys(commands) as CommandName[]

export const entryOf = (name: CommandName): MenuEntry => ({
  label: commands[name].label,
  keys: keysOf(name),
  run: run[name],
})

let lastCommand: Promise<unknown> = Promise.resolve()

/** Runs commands in sequence, because a launch may ask for a project, and then for the sample in it. */
function carryOut(command: DesktopCommand): void {
  lastCommand = lastCommand
    .then(() => {
      if ('refusal' in command) throw new Refusal(command.refusal)
      return 'name' in command ? run[command.name]() : receiveFiles(command.files)
    })
    .catch(notifyFailure)
}

/** Under Electron the native menu holds the shortcuts. */
export function listenForCommands(): void {
  if (desktop) return desktop.onCommand(carryOut)
  addEventListener('keydown', (event) => {
    if (!(isMac ? event.metaKey : event.ctrlKey) || event.altKey) return
    const name = commandNames.find((name) => commands[name].key === event.key.toUpperCase())
    if (!name || (event.shiftKey && name !== 'help')) return
    event.preventDefault()
    run[name]()
  })
}
