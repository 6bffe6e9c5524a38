/**
 * Opens a project for a command. Commands on one project take turns, so a script may start several at once. A window may
 * keep a project for days, so a command does not wait for one.
 */
import { createHash } from 'node:crypto'
import { existsSync, realpathSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { attempt } from '../../files/attempt'
import { makeScratch, othersScratch } from '../../files/scratch'
import { isBusyRefusal } from '../../store/project-refusal'
import type { Workbench } from '../../workbench/workbench'

/** 'create' makes the project if there is none. Several commands may 'read' it at the same time. */
export type ProjectUse = 'create' | 'write' | 'read'

/** A command that has a project open puts an empty file of this name in a scratch folder. */
const markOf = (path: string): string => `holds-${createHash('sha256').update(realpathSync(path)).digest('hex')}`

const isHeldByCommand = (path: string): boolean =>
  attempt(() => othersScratch().some((folder) => existsSync(join(folder, markOf(path))))) ?? false

/** A command has no mark for a moment after it takes the lock, so one try without a mark proves nothing. */
const maxTriesWithoutMark = 3

export async function openInTurn(workbench: Workbench, path: string, use: ProjectUse): Promise<void> {
  let hasWaited = false
  for (let tries = 1; ; tries++) {
    try {
      await workbench.openProject(path, use === 'create', use !== 'read')
      return attempt(() => writeFileSync(join(makeScratch(), markOf(path)), ''))
    } catch (error) {
      if (!isBusyRefusal(error)) throw error
      if (isHeldByCommand(path)) {
        if (!hasWaited) console.error(`Waiting for another Caudal command to finish with "${path}".`)
        hasWaited = true
        tries = 0
      } else if (tries === maxTriesWithoutMark) throw error
      await sleep(100)
    }
  }
}
