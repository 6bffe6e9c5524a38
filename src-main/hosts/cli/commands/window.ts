import { resolve } from 'node:path'
import type { Command } from 'commander'
import { Refusal } from '@shared/refusal'
import { homeFolder } from '../../../files/home-folder'
import { Home } from '../../../store/home'
import type { Workbench } from '../../../workbench/workbench'
import type { BrowserHost } from '../../browser/server'
import { builtPaths } from '../../built-paths'
import { openDesktop } from '../desktop'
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
    .argument('[project]', 'open the desktop window, on this .caudal project if one is named')
    .option(...sampleOption)
    .action(async (project: string | undefined, options: WindowOptions) => {
      if (project !== undefined && !project.endsWith('.caudal')) {
        throw new Refusal(
          `"${project}" is neither a command nor a .caudal project; see "caudal --help", or run "caudal analyze" on a log.`,
        )
      }
      const obstacle = await openDesktop([
        ...(project ? [resolve(project)] : []),
        ...(options.sample ? ['--sample'] : []),
      ])
      if (obstacle === null) return
      console.error(`The desktop window cannot open because ${obstacle}, so Caudal serves it to a browser instead.`)
      await serve(project, options)
    })
}
