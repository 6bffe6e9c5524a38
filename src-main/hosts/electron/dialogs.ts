import { existsSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { app, dialog, type BrowserWindow } from 'electron'
import { pathRequestSchema, withExtension, type PathRequest } from '@shared/bridge'
import { parseOrRefuse } from '@shared/refusal'

let lastFolder: string | undefined

/** Asks a yes-or-no question. Escape and Enter both mean no. */
function confirms(window: BrowserWindow, message: string, detail: string, buttons: [no: string, yes: string]): boolean {
  const options = { message, detail, buttons, defaultId: 0, cancelId: 0, noLink: true }
  return dialog.showMessageBoxSync(window, { type: 'question', ...options }) === 1
}

export const mayQuitMidJob = (window: BrowserWindow): boolean =>
  confirms(window, 'A job is still running', 'Quitting cancels it. What has finished is saved.', [
    'Keep working',
    'Quit',
  ])

export const mayQuitUnsaved = (window: BrowserWindow): boolean =>
  confirms(window, 'This work has no file', 'Quitting may lose it. Save the project first to keep it.', [
    'Keep working',
    'Quit',
  ])

const filtersOf = ({ extensions = [] }: PathRequest): Electron.FileFilter[] =>
  extensions.length > 0 ? [{ name: extensions.map((extension) => `.${extension}`).join(', '), extensions }] : []

async function pathToSave(window: BrowserWindow, request: PathRequest): Promise<string[]> {
  const { canceled, filePath } = await dialog.showSaveDialog(window, {
    title: request.title,
    defaultPath: join(lastFolder ?? app.getPath('home'), request.name ?? ''),
    filters: filtersOf(request),
    properties: ['createDirectory', 'showOverwriteConfirmation'],
  })
  if (canceled || !filePath) return []
  // Linux adds no extension, so the dialog may have asked about another name than the one that will be written.
  const path = withExtension(filePath, request)
  if (path === filePath || !existsSync(path)) return [path]
  return confirms(window, `Replace "${basename(path)}"?`, 'It exists already.', ['Cancel', 'Replace']) ? [path] : []
}

async function pathsToOpen(window: BrowserWindow, request: PathRequest): Promise<string[]> {
  const { filePaths } = await dialog.showOpenDialog(window, {
    title: request.title,
    defaultPath: lastFolder,
    filters: [...filtersOf(request), { name: 'All files', extensions: ['*'] }],
    properties:
      request.mode === 'open-folder'
        ? ['openDirectory']
        : request.mode === 'open-many'
          ? ['openFile', 'multiSelections']
          : ['openFile'],
  })
  return filePaths
}

export async function choosePaths(window: BrowserWindow, given: unknown): Promise<string[]> {
  const request = parseOrRefuse(pathRequestSchema, given, 'The request')
  const paths = await (request.mode === 'save' ? pathToSave : pathsToOpen)(window, request)
  if (paths.length > 0) lastFolder = dirname(paths[0])
  return paths
}
