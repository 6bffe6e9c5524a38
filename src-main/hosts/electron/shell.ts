/** The entry point of the desktop application: one instance, with one window and one workbench. */
import { mkdirSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { app, dialog, Menu, nativeTheme, type BrowserWindow } from 'electron'
import type { ProjectState } from '@shared/api'
import type { DesktopCommand } from '@shared/bridge'
import { sentenceFor } from '@shared/refusal'
import { serveApi, type Reply } from '@shared/rpc'
import { homeFolder } from '../../files/home-folder'
import { Pool } from '../../jobs/pool'
import { Home } from '../../store/home'
import { Workbench } from '../../workbench/workbench'
import { choosePaths, mayQuitMidJob, mayQuitUnsaved } from './dialogs'
import { commandsFrom, launchSchema, type Launch } from './launch'
import { confineBeforeReady, confineSession, windowUrl } from './lockdown'
import { menuTemplate } from './menu'
import { paced } from './paced-events'
import { noteWritten, saveFile, showFile } from './saved-files'
import { utilityEngine } from './utility-engine'
import { createWindow } from './window'

let window: BrowserWindow | undefined
/** Commands wait here while the page is not listening. */
let waiting: DesktopCommand[] | null = []

function command(given: DesktopCommand): void {
  if (waiting) waiting.push(given)
  else if (window && !window.isDestroyed()) window.webContents.send('command', given)
}

/** Keeps the menu's recent projects, the system's recent files and the macOS title bar in step with the open project. */
function followProject(window: BrowserWindow, workbench: Workbench): () => void {
  let shown = ''
  async function show({ opening, path }: ProjectState): Promise<void> {
    if (shown === `${opening} ${path}`) return
    shown = `${opening} ${path}`
    if (path && process.platform !== 'linux') app.addRecentDocument(path)
    if (process.platform === 'darwin') window.setRepresentedFilename(path ?? '')
    const recent = await workbench.recentProjects().catch(() => [])
    Menu.setApplicationMenu(Menu.buildFromTemplate(menuTemplate(process.platform, recent, command)))
  }
  void workbench.project().then(show)
  return workbench.subscribe((event) => event.type === 'project' && void show(event.project))
}

/** An error that is thrown across Electron's IPC arrives wrapped in words of Electron's own. */
const replyOf = (work: Promise<unknown>): Promise<Reply> =>
  work.then(
    (value) => ({ value }),
    (error: unknown) => ({ error: sentenceFor(error) }),
  )

/** Serves the API to the window. `webContents.ipc` hears only this window, which can show only Caudal's own page. */
function connect(window: BrowserWindow, workbench: Workbench): () => void {
  const { ipc } = window.webContents
  const send = serveApi(workbench, {
    send: (text) => window.isDestroyed() || window.webContents.send('api', text),
    listen: (receive) => ipc.on('api', (_, text: unknown) => receive(String(text))),
  })
  const notify = paced(send)
  ipc.handle('choose-paths', (_, request: unknown) => choosePaths(window, request))
  ipc.handle('save-file', (_, ...args: unknown[]) => replyOf(saveFile(window, args)))
  ipc.handle('show-file', (_, ...args: unknown[]) => replyOf(showFile(args)))
  ipc.on('listening', () => {
    const early = waiting ?? []
    waiting = null
    early.forEach(command)
  })
  // The workbench outlives a crash of the page, so a reload loses nothing.
  window.webContents.on('render-process-gone', (_, { reason }) => {
    waiting ??= []
    if (!['clean-exit', 'launch-failed', 'integrity-failure'].includes(reason)) window.webContents.reload()
  })
  return workbench.subscribe((event) => {
    if (event.type === 'theme') nativeTheme.themeSource = event.choice
    if (event.type === 'job' && event.job.state === 'done') void workbench.finished(event.job.id).then(noteWritten)
    notify(event)
  })
}

async function open(): Promise<void> {
  confineSession()
  const home = new Home(homeFolder())
  const workbench = new Workbench(new Pool(utilityEngine), home)
  app.on('will-quit', () => workbench.close())
  nativeTheme.themeSource = home.preferences().theme
  const opened = (window = createWindow(home))
  for (const unsubscribe of [connect(opened, workbench), followProject(opened, workbench)])
    opened.on('closed', unsubscribe)
  opened.on('close', (event) => workbench.holdsWorkWithoutFile() && !mayQuitUnsaved(opened) && event.preventDefault())
  opened.on('close', (event) => workbench.isBusy() && !mayQuitMidJob(opened) && event.preventDefault())
  await opened.loadURL(windowUrl)
}

function anotherLaunch(launch: unknown): void {
  const parsed = launchSchema.safeParse(launch)
  if (parsed.success) commandsFrom(parsed.data).forEach(command)
  if (!window || window.isDestroyed()) return
  if (window.isMinimized()) window.restore()
  window.focus()
}

// Electron allows one instance for each userData folder, so each CAUDAL_HOME gets its own.
if (process.env.CAUDAL_HOME) {
  const folder = join(resolve(homeFolder()), 'electron')
  mkdirSync(folder, { recursive: true })
  app.setPath('userData', folder)
}

// Run from a checkout, Electron has the application's folder among its arguments.
const args = process.argv.slice(1).filter((argument) => resolve(argument) !== app.getAppPath())
const launch: Launch = { args, folder: process.cwd() }

// Chromium reorders a second instance's arguments, so they travel as data.
if (app.requestSingleInstanceLock(launch)) {
  confineBeforeReady()
  commandsFrom(launch).forEach(command)
  app.on('second-instance', (_event, _argv, _folder, data) => anotherLaunch(data))
  app.on('open-file', (event, path) => {
    event.preventDefault()
    command({ files: [path] })
  })
  app.on('window-all-closed', () => app.quit())
  // Awaiting this at the top level would deadlock an ES module.
  app
    .whenReady()
    .then(open)
    .catch((error: unknown) => {
      if (!window?.isDestroyed()) dialog.showErrorBox('Caudal cannot start', sentenceFor(error))
      app.quit()
    })
} else {
  app.quit()
}
