/** Starts a workbench for one command, and closes it afterwards. */
import { existsSync, rmSync } from 'node:fs'
import type { ApiEvent } from '@shared/api'
import { whatHappened } from '@shared/lost-file'
import { Refusal } from '@shared/refusal'
import { isKind, type Item, type Kind, type StudyRequest } from '@shared/studies'
import { present } from '@shared/studies/present'
import { nodeEngine } from '../../jobs/node-engine'
import { Pool } from '../../jobs/pool'
import type { Home } from '../../store/home'
import { Workbench } from '../../workbench/workbench'
import { builtPaths } from '../built-paths'
import { openInTurn, type ProjectUse } from './open-in-turn'
import { printItem, wrapped, type PrintOptions } from './output'
import { exitOnSignals } from './signals'

export interface OutputOptions extends PrintOptions {
  project?: string
  /** Print progress even when standard error is not a terminal. */
  progress?: boolean
}

/** The launcher that re-executed this process cannot pass on a SIGKILL, so end when it is gone. */
function endWithLauncher(): void {
  const launcher = Number(process.env.CAUDAL_LAUNCHER_PID)
  if (process.ppid === launcher)
    setInterval(() => process.ppid !== launcher && process.kill(process.pid, 'SIGKILL'), 200).unref()
}

/** A workbench that closes, and ends its engines, on a signal. `stop` may do more than close it. */
export function startWorkbench(home?: Home, stop = (workbench: Workbench): unknown => workbench.close()): Workbench {
  const workbench = new Workbench(new Pool(nodeEngine(builtPaths.engine)), home)
  endWithLauncher()
  exitOnSignals(() => stop(workbench))
  return workbench
}

function progressPrinter(always: boolean): (event: ApiEvent) => void {
  const printed = new Set<string>()
  return (event) => {
    if (event.type === 'partial' && isKind(event.item, 'what-if') && process.stderr.isTTY)
      process.stderr.write(`\r\x1b[K${wrapped(`So far, from replay: ${present(event.item).findings[0]}`)}\n\n`)
    if (event.type !== 'job') return
    const { state, stage, fraction } = event.job
    const line = `${Math.round(100 * fraction)}% ${stage}`
    if (process.stderr.isTTY)
      process.stderr.write(`\r\x1b[K${state === 'running' ? line.slice(0, process.stderr.columns - 1) : ''}`)
    else if (always && !printed.has(stage)) console.error(line)
    printed.add(stage)
  }
}

/**
 * Runs `work` on the project named by --project, or on a temporary one. A refusal or a signal leaves no empty
 * project behind. If the project's file is lost on the way, `work` goes on in a temporary copy, so that it can print its
 * result, and the command fails afterwards.
 */
export async function withWorkbench<Value>(
  { project, progress = false }: OutputOptions,
  work: (workbench: Workbench) => Promise<Value>,
  use: ProjectUse = 'create',
): Promise<Value> {
  const isNew = project !== undefined && !existsSync(project)
  const close = async (workbench: Workbench): Promise<void> => {
    if (isNew) await workbench.checkFile().catch(() => {})
    const state = isNew ? await workbench.project() : null
    workbench.close()
    if (state?.path && state.items.length === 0) rmSync(state.path, { force: true })
  }
  const workbench = startWorkbench(undefined, close)
  workbench.subscribe(progressPrinter(progress))
  try {
    if (project !== undefined) await openInTurn(workbench, project, use)
    const value = await work(workbench)
    const lost = await workbench.checkFile()
    if (lost)
      throw new Refusal(
        `${whatHappened(lost)}, so this command's work is not saved in it; see to that, and run it again.`,
      )
    return value
  } finally {
    await close(workbench)
  }
}

/** The whole of a simple command: runs one study, saves it if there is a project, and prints it. */
export function runAndPrint<K extends Kind>(request: StudyRequest<K>, options: OutputOptions): Promise<Item<K>> {
  return withWorkbench(options, async (workbench) => {
    const item = await workbench.run({ save: options.project !== undefined, ...request })
    printItem(item, options, workbench.logNamesOf(item))
    return item
  })
}
