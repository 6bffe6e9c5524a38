/** Untitled projects have a file in the user's own folder, so that their work outlasts a crash. */
import { randomUUID } from 'node:crypto'
import { mkdirSync, readdirSync, statSync } from 'node:fs'
import { dirname, join } from 'node:path'
import type { RecentProject } from '@shared/api'
import { attempt } from '../files/attempt'
import { Project } from './project'
import { removeProjectFile } from './project-file'
import { isBusyRefusal } from './project-refusal'
import type { Safeguards } from './storage'

export class UntitledProjects {
  constructor(private readonly folder: string) {}

  newPath(): string {
    attempt(() => mkdirSync(this.folder, { recursive: true, mode: 0o700 }))
    return join(this.folder, `${randomUUID()}.caudal`)
  }

  /** Undefined if the folder cannot be written. */
  create(safeguards: Safeguards): Project | undefined {
    return attempt(() => new Project(this.newPath(), { create: true, safeguards }))
  }

  includes(path: string): boolean {
    return dirname(path) === this.folder
  }

  /** Refuses while the project is open anywhere. One that is too damaged to open is removed like any other. */
  remove(path: string): void {
    try {
      new Project(path, { verify: false }).close()
    } catch (error) {
      if (isBusyRefusal(error) || !path.endsWith('.caudal')) throw error
    }
    removeProjectFile(path)
  }

  /** Those that hold work and that no window has open, the latest first. */
  list(openPath: string | null): RecentProject[] {
    return (attempt(() => readdirSync(this.folder)) ?? [])
      .map((name) => join(this.folder, name))
      .filter((path) => path.endsWith('.caudal') && path !== openPath)
      .flatMap((path) => attempt(() => this.describe(path)) ?? [])
      .sort((a, b) => b.changedAt.localeCompare(a.changedAt))
  }

  /** Throws while another window has it open. An empty one, which a crash left, is removed. */
  private describe(path: string): RecentProject | undefined {
    const name = firstNameIn(path)
    if (name === undefined) return void removeProjectFile(path)
    const { mtime, size } = statSync(path)
    return { path, name, changedAt: mtime.toISOString(), bytes: size, untitled: true }
  }
}

/** Undefined for an empty project. One that cannot be read still holds traces, so it is listed, to be deleted. */
function firstNameIn(path: string): string | undefined {
  let project: Project | undefined
  try {
    project = new Project(path, { create: true, verify: false, timeout: 0 })
    return project.headers().at(0)?.name
  } catch (error) {
    if (isBusyRefusal(error)) throw error
    return 'cannot be read'
  } finally {
    project?.close()
  }
}
