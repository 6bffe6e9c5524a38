import { existsSync } from 'node:fs'
import type { Command } from 'commander'
import { Refusal } from '@shared/refusal'
import { homeFolder } from '../../../files/home-folder'
import { Home } from '../../../store/home'
import type { Workbench } from '../../../workbench/workbench'
import type { BrowserHost } from '../../browser/server'
import { builtPaths } from '../../built-paths'
import { launchPath } from '../../launch-path'
import { findDesktop, isPackaged, runDesktop, type Obstacle } from '../desktop'
import { wholeValue } from '../options'
import { startWorkbench } from '../session'
import { isClosedPipe } from '../standard-output'
import { addProjectCommands } from './project'

interface WindowOptions {
  port?: number
  sample?: boolean
}

async function stop(workbench: Workbench): Promise<void> {
  const { path, items } = await workbench.project()
  workbench.close()
  if (path === null && items.length > 0)
    console.error('\nThe untitled project is kept; the start page lists it the next time you open Caudal.')
}

async function serve(project: string | undefined, { port = 0, sample }: WindowOptions): Promise<void> {
  const { startBrowserHost } = await import('../../browser/server')
  const workbench = startWorkbench(new Home(homeFolder()), stop)
  let host: BrowserHost | undefined
  try {
    host = await startBrowserHost(workbench, builtPaths.renderer, port)
    if (project !== undefined) await workbench.openProject(project, true)
    if (sample) await workbench.startSample()
  } catch (error) {
    host?.close()
    workbench.close()
    throw error
  }
  process.once('exit', host.close)
  // Nobody can reach the window without its address.
  process.stdout.once(
    'error',
    (error: Error) => isClosedPipe(error) || void stop(workbench).then(() => process.exit(1)),
  )
  console.log(`Open this address in a browser; Ctrl-C stops Caudal.\n${host.url}`)
}

const isProject = (path: string): boolean => /\.caudal$/i.test(path)

function refuseMissing(given: string[]): void {
  const missing = given.find((each) => !existsSync(launchPath(each, '.')))
  if (missing === undefined) return
  throw new Refusal(
    missing === given[0] && !isProject(missing)
      ? `"${missing}" is neither a command nor a file; check the path, or see "caudal --help".`
      : `There is no file "${missing}"; check the path.`,
  )
}

/** A project can be served to a browser instead. Logs cannot, and nobody would see the address from a desktop's menu. */
async function withoutDesktop(paths: string[], options: WindowOptions, { cause, remedy }: Obstacle): Promise<void> {
  const opening = `The desktop window cannot open because ${cause}`
  const lines = remedy ? `\n${remedy}` : ''
  if (!paths.every(isProject) || (isPackaged && !process.stdout.isTTY))
    throw new Refusal(`${opening}; use "caudal serve", or "caudal analyze" on a log.${lines}`)
  console.error(`${opening}, so Caudal serves it to a browser instead.${lines}`)
  await serve(paths[0], options)
}

async function openWindow(given: string[], options: WindowOptions): Promise<void> {
  const paths = given.map((each) => launchPath(each, '.'))
  // Where the window falls back to `serve`, that makes a project which does not exist yet.
  if (isPackaged || paths.length > 1 || !paths.every(isProject)) refuseMissing(given)
  if (paths.length > 1 && paths.some(isProject))
    throw new Refusal('One project can be open at a time; name a project by itself, or only logs.')
  const desktop = await findDesktop()
  if (typeof desktop !== 'string') return withoutDesktop(paths, options, desktop)
  refuseMissing(given)
  const outcome = await runDesktop(desktop, [...paths, ...(options.sample ? ['--sample'] : [])])
  if (typeof outcome !== 'number') return withoutDesktop(paths, options, outcome)
  process.exitCode = outcome
}

export function addWindowCommands(program: Command): void {
  addProjectCommands(program)

  const sampleOption = ['--sample', 'start by analysing the generated sample log'] as const
  program
    .command('serve')
    .description('serve the window to a browser on this machine, or through an SSH tunnel')
    .argument('[project]', 'a project to open, which is made if there is none')
    .option('--port <n>', 'the port on 127.0.0.1 (default: any free one)', wholeValue)
    .option(...sampleOption)
    .action(serve)

  program
    .argument('[files...]', 'open the desktop window, on these logs or this .caudal project if any are named')
    .option(...sampleOption)
    .action(openWindow)
}
